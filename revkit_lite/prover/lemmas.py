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
    """The binary GCD of a unit x and an odd modulus of n bits ends within 2n - 3 rounds.

    Its odd numbers are A = 2a + 1 and B = 2b + 1, from the modulus and x or its negation. A round
    takes the larger, A, to whichever of (A + B) / 2 and (A - B) / 2 is odd. That at least halves
    (A - B) B, which starts below 2^(2n - 2) and is even. While it is not 0, A is at most 1 more.

    The same steps on residues u and v keep u x = A y and v x = B y, so both end as y / x. They are
    held with the offset `low` added.

    >>> from types import SimpleNamespace
    >>> all(binary_gcd(SimpleNamespace(x=5, y=1, modulus=13)).conclusions)
    True
    """
    modulus, size = r.modulus, r.modulus.bit_length()
    low, is_even = ((1 << size) - modulus) // 2, r.x & 1 ^ 1
    a, b = modulus >> 1, where(is_even, (modulus >> 1) - (r.x >> 1), r.x >> 1)
    u, v = low, where(is_even & (r.y > 0), modulus - r.y, r.y) + low
    conclusions = [b >= 0, b < 1 << size - 1, v >= low, v < low + modulus]
    for left in reversed(range(2 * size - 3)):  # rounds after this one
        total = where((b ^ a) & 1, a - b, a + b) if left else a  # since b is 0 by then
        bound = 1 << min(left, size - 1)
        conclusions += [total >= 0, total < 2 * bound, b < bound]
        subtracts, a = total & 1, total >> 1
        u = (u - where(subtracts, v, (1 << size) - 1 - v)) % modulus + low
        u = where((u ^ low) & 1, u + (low + modulus), u + low) >> 1
        conclusions += [u >= low, u < low + modulus]
        if left:
            swaps = a < b
            a, b = where(swaps, b, a), where(swaps, a, b)
            u, v = where(swaps, v, u), where(swaps, u, v)
    conclusions += [u == v, v + -low == r.y * inverse(r.x, modulus) % modulus]
    hypotheses = [modulus % 2, r.x < modulus, r.y < modulus, is_unit(r.x, modulus)]
    return Implication(hypotheses, conclusions)


LEMMAS: dict[str, Callable[[Any], Implication]] = {"binary GCD": binary_gcd}
