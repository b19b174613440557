"""Lemmas that are too long to find. Each is trusted, and tested on every case at small widths.

A lemma takes a block's record, and runs on integers and on symbols alike.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from revkit_lite.ir.contracts import inverse, is_unit, where


class Implication(NamedTuple):
    """Where all hypotheses hold, so do all conclusions."""

    hypotheses: list[Any]
    conclusions: list[Any]


def binary_gcd(r: Any) -> Implication:
    """The binary GCD of a unit x and an odd modulus of n bits ends within 2n - 1 rounds.

    Of its numbers a and 2b + 1, the product at least halves in each round until a is 0. The same
    steps on (y, 0), modulo the modulus, keep u x = a y and v x = (2b + 1) y. So v ends as y / x.

    >>> from types import SimpleNamespace
    >>> all(binary_gcd(SimpleNamespace(x=5, y=1, modulus=13)).conclusions)
    True
    """
    modulus, size = r.modulus, r.modulus.bit_length()
    a, b, u, v, conclusions = r.x, modulus >> 1, r.y, 0, []
    for left in reversed(range(2 * size - 1)):  # rounds after this one
        is_odd, a = a & 1, a >> 1
        swaps = is_odd & (a < b)
        a, b = where(swaps, b, a), where(swaps, a, b)
        a = where(is_odd, a + -b, a)
        conclusions += [b < 1 << min(max(left - 1, 0), size), a >= 0, a < 1 << min(left, size)]
        u, v = where(swaps, v, u), where(swaps, u, v)
        if left:
            u = (modulus + 1) // 2 * (where(is_odd, u + -v, u) % modulus) % modulus
    conclusions += [u == where(is_odd, v, 0), v == r.y * inverse(r.x, modulus) % modulus]
    hypotheses = [modulus % 2, r.x < modulus, r.y < modulus, is_unit(r.x, modulus)]
    return Implication(hypotheses, conclusions)


LEMMAS: dict[str, Callable[[Any], Implication]] = {"binary GCD": binary_gcd}
