"""Polynomials in Boolean variables, with a monomial as the mask of its variables.

A `Sum` is an XOR of monomials. `Angles` gives each monomial an angle, and those add as numbers.
"""

from collections.abc import Iterable

Sum = set[int]
Angles = dict[int, int]

TURN = 1 << 64  # an angle is a whole number of 2^-64 turns, so sums of angles are exact
ONE = 0  # the monomial of no variable
MAX_TERMS = 20_000  # a product takes the square of this, so a larger one would not end soon


class TooManyTermsError(Exception):
    """A polynomial grew past what is worth following."""


def is_nonlinear(monomial: int) -> bool:
    """Tell whether a monomial has two variables or more: it survives losing its lowest."""
    return bool(monomial & monomial - 1)


def support(monomials: Iterable[int]) -> int:
    """Return the mask of the variables that occur."""
    mask = 0
    for monomial in monomials:
        mask |= monomial
    return mask


def product(factors: Iterable[Sum]) -> Sum:
    """Return the AND of several sums.

    >>> product([{0b01, 0b10}, {0b01}]) == {0b01, 0b11}  # (a ^ b)a = a ^ ab
    True
    """
    result = {ONE}
    for factor in factors:
        if len(result) * len(factor) > MAX_TERMS:
            raise TooManyTermsError
        terms, result = result, set()
        for first in terms:
            for second in factor:
                result ^= {first | second}
    return result


def substituted(value: Sum, variable: int, replacement: Sum) -> Sum:
    """Return `value` with the variable of mask `variable` replaced."""
    slope = {monomial ^ variable for monomial in value if monomial & variable}
    if not slope:
        return value
    return {monomial for monomial in value if not monomial & variable} ^ product(
        [slope, replacement]
    )


def add_angle(into: Angles, monomial: int, angle: int) -> None:
    """Add an angle to one monomial, in place."""
    if total := (into.get(monomial, 0) + angle) % TURN:
        into[monomial] = total
    else:
        into.pop(monomial, None)


def times_angle(value: Sum, angle: int) -> Angles:
    """Return `angle` times a sum's value, by u ^ v = u + v - 2uv.

    Each doubling brings the angle nearer to a whole turn, so a T gate gives terms up to cubic.

    >>> times_angle({0b01, 0b10}, TURN // 2) == {0b01: TURN // 2, 0b10: TURN // 2}
    True
    """
    result: Angles = {}
    live: Angles = {}  # the terms that one more doubling does not erase
    for monomial in value:
        for other, share in [(ONE, None), *live.items()]:
            term, change = other | monomial, angle if share is None else -2 * share
            add_angle(result, term, change)
            if 2 * result.get(term, 0) % TURN:
                live[term] = result[term]
            else:
                live.pop(term, None)
        if len(result) > MAX_TERMS:
            raise TooManyTermsError
    return result
