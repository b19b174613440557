"""The range of an operator's result, from those of its operands."""

from collections.abc import Sequence

from revkit_lite.algebra.integers import width_for
from revkit_lite.ir.limits import MAX_WORD_BITS, check_limit
from revkit_lite.ir.word_graph import Operator, Range


def check_word_bits(count: int) -> None:
    """Raise unless a word may have so many bits."""
    check_limit("bits of a traced integer", count, MAX_WORD_BITS)


def range_of(kind: Operator, operands: Sequence[Range], detail: Sequence[int]) -> Range:
    """Return a range that holds the result for all operands within theirs.

    >>> range_of(Operator.MULTIPLY, [Range(-2, 3), Range(0, 5)], ())
    Range(low=-10, high=15)
    """
    match kind, operands:
        case Operator.INPUT, _:
            _, width = detail
            return Range(0, (1 << width) - 1)
        case Operator.ADD, [a, b]:
            return Range(a.low + b.low, a.high + b.high)
        case Operator.SUBTRACT, [a, b]:
            return Range(a.low - b.high, a.high - b.low)
        case Operator.MULTIPLY, [a, b]:
            return _spanning([x * y for x in a for y in b])
        case Operator.QUOTIENT, [a, b]:
            divisors = [y or 1 for y in (*b, -1, 1) if b.low <= y <= b.high]
            return _spanning([x // y for x in a for y in divisors])
        case Operator.REMAINDER, [a, b]:
            low, high = _residues(b)
            return Range(low, min(high, a.high) if a.low >= 0 else high)
        case (Operator.INVERSE, [_, modulus]) | (Operator.POWER, [_, _, modulus]):
            return _residues(modulus)
        case Operator.POWER, [base, exponent]:
            check_word_bits((base.size - 1).bit_length() * exponent.high)
            most = max(base.size, 1) ** max(exponent.high, 0)
            return Range(-most if base.low < 0 else min(base.low, 1), most)
        case Operator.AND | Operator.OR | Operator.XOR, [a, b]:
            return _bitwise(kind, a, b)
        case Operator.SHIFT_LEFT, [a, count]:
            check_word_bits(width_for(*a) + count.high)
            return _spanning([x << max(k, 0) for x in a for k in count])
        case Operator.SHIFT_RIGHT, [a, count]:
            return _spanning([x >> max(k, 0) for x in a for k in count])
        case Operator.ABSOLUTE, [a]:
            return Range(0, a.size)
        case Operator.BIT_COUNT | Operator.BIT_LENGTH, [a]:
            return Range(0, a.size.bit_length())
        case Operator.LOOKUP, _:
            return _spanning(detail)
        case Operator.SELECT, [_, one, zero]:
            return _spanning([*one, *zero])
        case Operator.LESS, [a, b]:
            return Range(int(a.high < b.low), int(a.low < b.high))
        case Operator.EQUAL, [a, b]:
            return Range(0, int(a.low <= b.high and b.low <= a.high))
    raise TypeError(f"{kind} does not take {len(operands)} operands")


def _spanning(values: Sequence[int]) -> Range:
    return Range(min(values), max(values))


def _residues(modulus: Range) -> Range:
    return Range(min(modulus.low + 1, 0), max(modulus.high - 1, 0))


def _bitwise(kind: Operator, a: Range, b: Range) -> Range:
    if min(a.low, b.low) >= 0:
        ones_a, ones_b = ((1 << each.high.bit_length()) - 1 for each in (a, b))
        if kind is Operator.AND:
            return Range(0, min(a.high, b.high & ones_a if b.low == b.high else b.high))
        low = max(a.low, b.low) if kind is Operator.OR else 0
        return Range(low, min(ones_a | ones_b, a.high + b.high))
    if kind is Operator.AND and max(a.low, b.low) >= 0:
        return Range(0, a.high if a.low >= 0 else b.high)
    if kind is Operator.XOR and b == (-1, -1):
        return Range(~a.high, ~a.low)
    top = 1 << max(width_for(*a), width_for(*b)) - 1
    return Range(-top, top - 1)
