"""Sum out path variables by tabulation, where no algebraic rule applies and few are involved.

The relative-phase Toffoli gate of three controls needs this: its H gates close only together.
"""

from typing import NamedTuple

import numpy as np

from revkit_lite.algebra.cubes import bits, gather_bits, scatter_bits
from revkit_lite.algebra.polynomials import TURN, Angles, Sum, support
from revkit_lite.algebra.tables import butterflies
from revkit_lite.lifting.operations import TOLERANCE, angle_of

MAX_VARIABLES = 14  # each further one doubles the table


class Summed(NamedTuple):
    """The phase that a sum leaves, and the values, in order, that it forces on path variables."""

    phase: Angles
    forced: list[tuple[int, Sum]]


def summed_out(terms: Angles, inner: int, paths: int) -> Summed | None:
    """Sum e^(i terms) over the variables `inner`, if that only fixes some of the other `paths`.

    >>> summed_out({0b011: TURN // 2, 0b101: TURN // 2}, 0b001, 0b101)  # y(x ^ z) forces z = x
    Summed(phase={}, forced=[(4, {2})])
    """
    outer = list(bits(support(terms) & ~inner))
    order = [*outer, *bits(inner)]
    if len(order) > MAX_VARIABLES:
        return None
    angles = np.zeros(1 << len(order), np.uint64)
    for monomial, angle in terms.items():
        angles[gather_bits(monomial, order)] = angle
    butterflies(angles, np.add)
    amplitudes = np.exp(angles * (2j * np.pi / TURN)).reshape(-1, 1 << len(outer)).sum(axis=0)
    sizes = np.abs(amplitudes)
    if ((sizes > TOLERANCE) & (sizes < sizes.max() - TOLERANCE)).any():
        return None
    forced = []
    for variable in [variable for variable in reversed(outer) if paths >> variable & 1]:
        halves = amplitudes.reshape(-1, 2, 1 << outer.index(variable))
        present = np.abs(halves) > TOLERANCE
        if not present.all(axis=1).any():
            outer.remove(variable)
            table = butterflies(present[:, 1].flatten(), np.bitwise_xor)
            value = {scatter_bits(row, outer) for row in np.flatnonzero(table).tolist()}
            forced.append((1 << variable, value))
            amplitudes = halves.sum(axis=1).ravel()
    if (np.abs(amplitudes) <= TOLERANCE).any():
        return None
    left = np.array([angle_of(radians) for radians in np.angle(amplitudes).tolist()], np.uint64)
    rest = butterflies(left, np.subtract).tolist()
    return Summed({scatter_bits(m, outer): angle for m, angle in enumerate(rest) if angle}, forced)
