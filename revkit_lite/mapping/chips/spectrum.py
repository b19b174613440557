"""Any diagonal gate as phases on parities, and the CX gates that visit those.

Welch, Greenbaum, Mostame and Aspuru-Guzik, "Efficient Quantum Circuits for Diagonal Unitaries
Without Ancillas". On n qubits that takes at most 2^n - 2 CX gates, and no T gates are counted.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import Cube, bits
from revkit_lite.algebra.polynomials import TURN
from revkit_lite.algebra.tables import butterflies
from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.natives import Native, is_multiple, phase_on

MAX_VARIABLES = 13  # each further one doubles the parities
Spectrum = dict[int, float]  # radians for each mask of qubits; those of mask 0 are global
_NOISE = 1e-13  # radians


def table_of(phases: Iterable[tuple[Cube, int]], count: int) -> NDArray[np.uint64]:
    """Return each row's angle, given angles on cubes. These are in exact units, and wrap."""
    table = np.zeros((2,) * count + (1,), np.uint64)  # the last axis keeps a row an array
    for (care, ones), angle in phases:
        rows = [ones >> x & 1 if care >> x & 1 else slice(None) for x in reversed(range(count))]
        table[tuple(rows)] += np.uint64(angle)
    return table.ravel()


def spectrum_of(table: NDArray[np.uint64]) -> Spectrum:
    """Return phases on few parities that add up to a table, but for whole turns.

    The whole turns are chosen in two ways: none in the table, or none in its polynomial.

    >>> spectrum = spectrum_of(table_of([((0b11, 0b11), TURN // 2)], 2))
    >>> {mask: round(angle / math.pi, 3) for mask, angle in spectrum.items()}
    {1: -0.5, 2: -0.5, 3: 0.5}
    """
    count, monomials = len(table).bit_length() - 1, butterflies(table.copy(), np.subtract)
    both = np.stack([monomials, table]).view(np.int64) * (math.tau / TURN)
    for variable in range(count):
        pairs = both.reshape(2, -1, 2, 1 << variable)
        low, high = pairs[:, :, 0], pairs[:, :, 1]
        high[0] += low[0]
        low[...], high[...] = (low + high) / 2, (low - high) / 2
    both *= -2  # a parity p has the sign 1 - 2p
    both[:, 0] = int(table[0]) * math.tau / TURN
    costly = np.abs(np.remainder(both + math.pi / 2, math.pi) - math.pi / 2) > _NOISE
    angles = both[costly.sum(axis=1).argmin()]
    masks = np.flatnonzero(np.abs(angles) > _NOISE)
    return dict(zip(masks.tolist(), angles[masks].tolist(), strict=True))


def toured(spectrum: Mapping[int, float], carrier: int | None = None) -> list[Native]:
    """Let the highest qubit of each parity, or else the `carrier`, visit them in Gray's order.

    >>> [gate.name for gate in toured({0b011: 0.1, 0b101: 0.2, 0b111: 0.3}, carrier=0)]
    ['cx', 'p', 'cx', 'p', 'cx', 'p', 'cx']
    """
    tours: dict[int, Spectrum] = defaultdict(dict)
    gates: list[Native] = []
    for mask, angle in spectrum.items():
        if mask.bit_count() < 2:
            gates += phase_on(bits(mask), angle)
        elif is_multiple(angle, math.pi):
            gates += [gate for qubit in bits(mask) for gate in phase_on((qubit,), angle)]
        else:
            qubit = mask.bit_length() - 1 if carrier is None else carrier
            tours[qubit][mask ^ 1 << qubit] = angle
    for qubit, barriers in tours.items():
        gates += _tour(qubit, barriers)
    return gates


def _tour(qubit: int, barriers: Spectrum) -> list[Native]:
    gates, held = list[Native](), 0
    if all(mask.bit_count() == 1 for mask in barriers):  # a ^ b = a + b - 2ab
        for mask in [mask for mask, angle in barriers.items() if is_multiple(angle, math.pi / 2)]:
            (other,), angle = bits(mask), barriers.pop(mask)
            gates += [*phase_on((other,), angle), *phase_on((qubit,), angle)]
            gates.append(Statement("cz", (other, qubit)))
    for mask in [*sorted(barriers, key=_gray_rank), 0]:
        gates += [Statement("cx", (other, qubit)) for other in bits(held ^ mask)]
        gates += phase_on((qubit,), barriers.get(mask, 0.0))
        held = mask
    return gates


def _gray_rank(mask: int) -> int:
    shift = 1
    while mask >> shift:
        mask, shift = mask ^ mask >> shift, 2 * shift
    return mask
