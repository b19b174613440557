"""The range of an operator's result, from those of its operands.

>>> of_product(Range(-2, 3), Range(0, 5))
Range(low=-10, high=15)
"""

from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.algebra.integers import width_for
from revkit_lite.ir.limits import MAX_WORD_BITS, check_limit


class Range(NamedTuple):
    """The least and the greatest value."""

    low: int
    high: int

    @property
    def size(self) -> int:
        """The greatest absolute value."""
        return max(self.high, -self.low)


def check_word_bits(count: int) -> None:
    """Raise unless a word may have so many bits."""
    check_limit("bits of a traced integer", count, MAX_WORD_BITS)


def spanning(values: Sequence[int]) -> Range:
    """Return the least range that holds some values."""
    return Range(min(values), max(values))


def of_product(a: Range, b: Range) -> Range:
    """a * b."""
    return spanning([x * y for x in a for y in b])


def of_quotient(a: Range, b: Range) -> Range:
    """a // b."""
    divisors = [y or 1 for y in (*b, -1, 1) if b.low <= y <= b.high]
    return spanning([x // y for x in a for y in divisors])


def of_residue(modulus: Range) -> Range:
    """Anything % modulus."""
    return Range(min(modulus.low + 1, 0), max(modulus.high - 1, 0))


def of_remainder(a: Range, b: Range) -> Range:
    """a % b."""
    low, high = of_residue(b)
    return Range(low, min(high, a.high) if a.low >= 0 else high)


def of_power(base: Range, exponent: Range, modulus: Range | None = None) -> Range:
    """pow(base, exponent, modulus)."""
    if modulus is not None:
        return of_residue(modulus)
    check_word_bits((base.size - 1).bit_length() * exponent.high)
    most = max(base.size, 1) ** max(exponent.high, 0)
    if exponent.low == exponent.high > 0 and exponent.low % 2 == 0 > base.low:
        return Range(0, most)
    return Range(-most if base.low < 0 else min(base.low, 1), most)


def of_left_shift(a: Range, count: Range) -> Range:
    """a << count."""
    check_word_bits(width_for(*a) + count.high)
    return spanning([x << max(k, 0) for x in a for k in count])


def of_and(a: Range, b: Range) -> Range:
    """a & b."""
    if min(a.low, b.low) >= 0:
        return Range(0, min(a.high, b.high & _ones(a) if b.low == b.high else b.high))
    return Range(0, a.high if a.low >= 0 else b.high) if max(a.low, b.low) >= 0 else _signed(a, b)


def of_or(a: Range, b: Range) -> Range:
    """a | b."""
    return Range(max(a.low, b.low), of_xor(a, b).high) if min(a.low, b.low) >= 0 else _signed(a, b)


def of_xor(a: Range, b: Range) -> Range:
    """a ^ b."""
    if min(a.low, b.low) >= 0:
        return Range(0, min(_ones(a) | _ones(b), a.high + b.high))
    return Range(~a.high, ~a.low) if b == (-1, -1) else _signed(a, b)


def _ones(a: Range) -> int:
    return (1 << a.high.bit_length()) - 1


def _signed(a: Range, b: Range) -> Range:
    top = 1 << max(width_for(*a), width_for(*b)) - 1
    return Range(-top, top - 1)
