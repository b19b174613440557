"""Recognize a sum that is made by phases between a Fourier transform and its inverse.

Draper, "Addition on a Quantum Computer". After the transform, the phase is linear in the register
as a number. When the path of its lowest line closes, that line would be flipped by some products.
Adding those to the whole register does the same, and also takes their carries out of the phase.
Left there, each carry would become a polynomial of up to 2^n terms.
"""

from collections.abc import Mapping
from typing import NamedTuple

from revkit_lite.algebra.polynomials import TURN, Angles, support
from revkit_lite.lifting.operations import HALF, QUARTER, is_negligible, is_rounded

MIN_LINES = 3  # the path sum does a shorter one as quickly


class Addition(NamedTuple):
    """A register's variables, lowest first, and 1 or -1 for each monomial that is added to it.

    `change` is what that does to the phase.
    """

    register: list[int]
    addends: dict[int, int]
    change: Angles


def addition_at(
    closing: int, phase: Angles, hosts: Mapping[int, int], paths: int
) -> Addition | None:
    """Return the addition that a path shows. `hosts` has the variable that each was opened on.

    >>> hosts = {8 << k: 1 << k for k in range(3)}
    >>> phase = {8 << k | 1 << i: HALF >> k - i for k in range(3) for i in range(k + 1)}
    >>> phase |= {8 << k: TURN - (HALF >> k) for k in range(3)}
    >>> addition_at(8, phase, hosts, 0b111000)[:2]
    ([1, 2, 4], {0: -1})
    """
    low = hosts.get(closing, 0)
    units = {m ^ low: angle for m, angle in phase.items() if m & low}  # by path, if all is well
    if units.get(closing) != HALF or not all(p & paths and p.bit_count() == 1 for p in units):
        return None
    top = min(units, key=lambda path: _lowest(units[path]))
    by_angle = {phase.get(top | host): host for host in hosts.values()}
    size = (TURN // _lowest(units[top])).bit_length() - 1
    register = [by_angle.get((units[top] << k) % TURN, 0) for k in range(size)]
    linear = {
        p | x: (unit << k) % TURN for p, unit in units.items() for k, x in enumerate(register)
    }
    held = support(register)
    if size < MIN_LINES or not all(register) or register[0] != low:
        return None
    if {m: a for m, a in phase.items() if m & held} != {m: a for m, a in linear.items() if a}:
        return None
    following = next((path for path, unit in units.items() if _lowest(unit) == QUARTER), top)
    addends, change = {}, {}
    for term, angle in phase.items():
        if term & closing and not term & held:
            monomial, error = term ^ closing, (angle + QUARTER) % HALF - QUARTER
            if monomial & paths or (error and not (is_rounded(angle) and is_negligible(error))):
                return None
            change[term] = -angle
            if (angle - error) % TURN:
                # Either sign serves this line. One of them leaves nothing to add on the next.
                is_up = (phase.get(following | monomial, 0) < HALF) == (units[following] < HALF)
                addends[monomial] = sign = 1 if is_up else -1
                change |= {p | monomial: -sign * unit for p, unit in units.items() if p != closing}
    return Addition(register, addends, change)


def _lowest(angle: int) -> int:
    return angle & -angle
