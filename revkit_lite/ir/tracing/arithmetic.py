"""Python's integer operators on symbolic words. A result that is constant comes back as an int."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.graph_forms import by_halves
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.tracing.logic import Logic, UntraceableError
from revkit_lite.ir.tracing.words import MAX_BITS, Word, width_for

Number = Word | int
INTEGERS = (Word, int, np.integer, np.bool_)
_MAX_TABLE_BITS = 16


def word(logic: Logic, value: Any) -> Word:
    """Return any integer as a word."""
    if isinstance(value, Word):
        return value
    if not isinstance(value, INTEGERS):
        raise UntraceableError(f"it mixes a traced integer with a {type(value).__name__}")
    value = int(value)
    return Word.of_bits(logic, [value >> i & 1 for i in range(width_for(value, value))])


def _plain(value: Word) -> Number:
    return value.low if value.low == value.high else value


def flag(logic: Logic, literal: int) -> Number:
    """Return a literal as the number 0 or 1."""
    return Word.of_bits(logic, [literal, FALSE]) if literal > TRUE else bool(literal)


def truth(logic: Logic, value: Any) -> int:
    """Return the literal of any value's truth."""
    return logic.settled(value.nonzero()) if isinstance(value, Word) else int(bool(value))


def select(logic: Logic, condition: int, one: Any, zero: Any) -> Any:
    """Return `one` where the condition holds, else `zero`: numbers, or sequences of them."""
    if condition <= TRUE or one is zero:
        return one if condition else zero
    if isinstance(one, tuple | list) and isinstance(zero, tuple | list) and len(one) == len(zero):
        parts = [select(logic, condition, *pair) for pair in zip(one, zero, strict=True)]
        return parts if isinstance(one, list) else tuple(parts)
    if not (isinstance(one, INTEGERS) and isinstance(zero, INTEGERS)):
        raise UntraceableError(
            f"the inputs choose between a {_kind(one)} and a {_kind(zero)}, which are not both "
            "integers, nor sequences of one length"
        )
    a, b = word(logic, one), word(logic, zero)
    low, high = min(a.low, b.low), max(a.high, b.high)
    pairs = zip(*(each.extended(width_for(low, high)) for each in (a, b)), strict=True)
    return _plain(Word.of_bits(logic, [logic.mux(condition, *pair) for pair in pairs], low, high))


def _kind(value: object) -> str:
    return "int" if isinstance(value, Word) else type(value).__name__


def _add(a: Word, b: Word) -> Word:
    return Word.sum(a.logic, [(a, 1), (b, 1)], 0, a.low + b.low, a.high + b.high)


def _subtract(a: Word, b: Word) -> Word:
    return Word.sum(a.logic, [(a, 1), (b, -1)], 0, a.low - b.high, a.high - b.low)


def _multiply(a: Word, b: Word) -> Word:
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    low = max(min(corners), 0) if a is b else min(corners)
    if a.low == a.high or b.low == b.high:
        term = (b, a.low) if a.low == a.high else (a, b.low)
        return Word.sum(a.logic, [term], 0, low, max(corners))
    check_limit("bits of a traced integer", width_for(low, max(corners)), MAX_BITS)
    terms = [
        (a.logic.and_(x, y), u * v) for x, u in a.weighted_bits() for y, v in b.weighted_bits()
    ]
    return Word.sum(a.logic, terms, 0, low, max(corners))


def _bitwise(name: str, a: Word, b: Word) -> Word:
    width = max(len(a.bits), len(b.bits))
    bits = list(map(getattr(a.logic, name), a.extended(width), b.extended(width)))
    bound = min((x.high for x in (a, b) if x.low >= 0 and name == "and_"), default=None)
    return Word.of_bits(a.logic, bits, None, bound)


def _less(a: Word, b: Word) -> int:
    if a.high < b.low or a.low >= b.high:
        return int(a.high < b.low)
    width, logic = max(len(a.bits), len(b.bits)), a.logic
    (*left, left_sign), (*right, right_sign) = a.extended(width), b.extended(width)
    borrow = FALSE
    for x, y in [*zip(left, right, strict=True), (right_sign, left_sign)]:
        p, q, r = sorted((x ^ 1, y, borrow))
        borrow = logic.majority(r, q, p) if p > TRUE else logic.and_(q ^ p, r ^ p) ^ p
    return borrow


def _equal(a: Word, b: Word) -> int:
    if a.high < b.low or a.low > b.high:
        return FALSE
    return _bitwise("xor", a, b).nonzero() ^ 1


def _comparison(test: Callable[[Word, Word], int], swap: bool, negate: bool) -> Any:
    def compare(a: Word, b: Word) -> Word:
        return Word.of_bits(a.logic, [(test(b, a) if swap else test(a, b)) ^ negate, FALSE])

    return compare


def _shift(left: bool, value: Word, count: Word) -> Word:
    logic = value.logic
    logic.forbid(count.bits[-1], "a shift count is negative")
    if left:
        check_limit("bits of a traced integer", len(value.bits) + count.high, MAX_BITS)
        if count.low == count.high:
            return _multiply(value, word(logic, 1 << max(count.low, 0)))
    ends = [max(count.low, 0), max(count.high, 0)]
    corners = [x << k if left else x >> k for x in (value.low, value.high) for k in ends]
    bits = value.extended(len(value.bits) + ends[1] * left)
    for position, bit in enumerate(count.bits[:-1]):
        step = min(1 << position, len(bits))
        moved = [FALSE] * step + bits if left else bits[step:] + bits[-1:] * step
        bits = [logic.mux(bit, *pair) for pair in zip(moved, bits, strict=False)]
    return Word.of_bits(logic, bits, min(corners), max(corners))


def absolute(value: Word) -> Word:
    """Return the size of a word: its bits flipped by its sign, plus that sign."""
    if value.low >= 0:
        return value
    sign = value.bits[-1]
    flipped = Word.of_bits(value.logic, [value.logic.xor(bit, sign) for bit in value.bits])
    return Word.sum(value.logic, [(flipped, 1), (sign, 1)], 0, 0, max(value.high, -value.low))


def _long_division(value: Word, divisor: Word) -> tuple[Word, Word]:
    """Divide two words that are not negative, a bit of the quotient at a time."""
    logic, rest, quotient = value.logic, word(value.logic, 0), []
    for bit in value.bits[-2::-1]:
        rest = Word.of_bits(logic, [bit, *rest.bits], 0, 2 * rest.high + 1)
        difference = _subtract(rest, divisor)
        fits = FALSE if difference.high < 0 else difference.bits[-1] ^ 1
        kept = word(logic, select(logic, fits, difference, rest))
        rest = Word.of_bits(logic, kept.bits, 0, min(rest.high, divisor.high - 1))
        quotient.append(fits)
    most = value.high // max(divisor.low, 1)
    return Word.of_bits(logic, [*quotient[::-1], FALSE], 0, most), rest


def _divmod(a: Word, b: Word) -> tuple[Word, Word]:
    logic = a.logic
    logic.forbid(b.nonzero() ^ 1, "it divides by zero")
    if b.low == b.high and b.low > 0 and b.low.bit_count() == 1:
        count = b.low.bit_length() - 1
        return _shift(False, a, word(logic, count)), _bitwise("and_", a, word(logic, b.low - 1))
    sign: Any = flag(logic, b.bits[-1])
    if b.low < 0:  # both change sign, and the remainder changes back
        quotient, rest = _divmod(word(logic, (a ^ -sign) + sign), absolute(b))
        return quotient, word(logic, (rest ^ -sign) + sign)
    # For a negative a, a // b is ~(~a // b), and a % b is b + ~(~a % b).
    mask = word(logic, -flag(logic, a.bits[-1]))  # type: ignore[operator]
    size = Word.of_bits(logic, _bitwise("xor", a, mask).bits, 0, max(a.high, ~a.low))
    quotient, rest = _long_division(size, b)
    if a.low >= 0:
        return quotient, rest
    rest = _add(_bitwise("xor", rest, mask), _bitwise("and_", b, mask))
    return _bitwise("xor", quotient, mask), Word.of_bits(logic, rest.bits, 0, b.high - 1)


def power(logic: Logic, base: Any, exponent: Any, modulus: Any = None) -> Any:
    """Return `pow(base, exponent, modulus)`, by squaring."""
    count, result = word(logic, exponent), 1
    logic.forbid(count.bits[-1], "an exponent is negative")
    if modulus is None:
        size = max(abs(word(logic, base).low), abs(word(logic, base).high))
        check_limit("bits of a traced integer", (size - 1).bit_length() * count.high, MAX_BITS)

    def reduced(value: Any) -> Any:
        return value if modulus is None else value % modulus

    for position, bit in enumerate(count.bits[:-1]):
        base = reduced(base * base if position else base)
        result = reduced(result * select(logic, bit, base, 1))
    return reduced(result)


def lookup(logic: Logic, table: Sequence[Any], index: Word) -> Any:
    """Return `table[index]`. A negative index counts from the end."""
    size = len(table)
    outside = _less(index, word(logic, -size)), _less(index, word(logic, size)) ^ 1
    logic.forbid(logic.or_(*outside), f"an index is outside a table of {size} entries")
    if index.low < 0:
        index = _add(index, word(logic, select(logic, index.bits[-1], size, 0)))
    leaves = index.bits[:-1][: (size - 1).bit_length()]
    check_limit("bits of an index", len(leaves), _MAX_TABLE_BITS)
    rows = [table[min(row, size - 1)] for row in range(1 << len(leaves))]
    if all(isinstance(row, INTEGERS[1:]) for row in rows):
        low, high = int(min(rows)), int(max(rows))
        columns = [
            sum((int(value) >> bit & 1) << row for row, value in enumerate(rows))
            for bit in range(width_for(low, high))
        ]
        half = min((len(leaves) + (len(columns) - 1).bit_length()) // 2, len(leaves))
        return _plain(Word.of_bits(logic, by_halves(logic, columns, leaves, half), low, high))
    rows = [row.tolist() if isinstance(row, np.ndarray) else row for row in rows]
    for leaf in leaves:
        rows = [select(logic, leaf, *pair) for pair in zip(rows[1::2], rows[::2], strict=True)]
    return rows[0]


def _bit_count(value: Word) -> Word:
    bits = [bit for bit in absolute(value).bits if bit != FALSE]
    return Word.sum(value.logic, [(bit, 1) for bit in bits], 0, 0, len(bits))


def _bit_length(value: Word) -> Word:
    bits, seen, terms = absolute(value).bits[:-1], FALSE, []
    for position in reversed(range(len(bits))):
        before, seen = seen, value.logic.or_(seen, bits[position])
        terms.append((value.logic.xor(before, seen), position + 1))  # at most one of them holds
    digits = range(len(bits).bit_length() + 1)
    columns = [value.logic.parity(x for x, length in terms if length >> i & 1) for i in digits]
    return Word.of_bits(value.logic, columns, 0, len(bits))


def _binary(method: Callable[[Word, Word], Any], swapped: bool) -> Callable[[Word, Any], Any]:
    def apply(own: Word, other: Any) -> Any:
        if not isinstance(other, INTEGERS) and not isinstance(other, float):
            return NotImplemented
        pair = own, word(own.logic, other)
        result = method(*(pair[::-1] if swapped else pair))
        return _plain(result) if isinstance(result, Word) else result

    return apply


_ARITHMETIC: dict[str, Callable[[Word, Word], Any]] = {
    "add": _add,
    "sub": _subtract,
    "mul": _multiply,
    "and": partial(_bitwise, "and_"),
    "or": partial(_bitwise, "or_"),
    "xor": partial(_bitwise, "xor"),
    "lshift": partial(_shift, True),
    "rshift": partial(_shift, False),
    "floordiv": lambda a, b: _divmod(a, b)[0],
    "mod": lambda a, b: _divmod(a, b)[1],
    "divmod": lambda a, b: tuple(map(_plain, _divmod(a, b))),
    "pow": lambda a, b: power(a.logic, _plain(a), b),
}
_COMPARISONS = {
    "lt": (_less, False, False),
    "gt": (_less, True, False),
    "ge": (_less, False, True),
    "le": (_less, True, True),
    "eq": (_equal, False, False),
    "ne": (_equal, False, True),
}
_METHODS: dict[str, Any] = {
    **{f"__{name}__": _binary(method, False) for name, method in _ARITHMETIC.items()},
    **{f"__r{name}__": _binary(method, True) for name, method in _ARITHMETIC.items()},
    **{f"__{name}__": _binary(_comparison(*how), False) for name, how in _COMPARISONS.items()},
    "__abs__": absolute,
    "bit_count": _bit_count,
    "bit_length": _bit_length,
}
_METHODS |= {"__neg__": lambda x: 0 - x, "__invert__": lambda x: x ^ -1, "__pos__": lambda x: x}
for _name, _method in _METHODS.items():
    setattr(Word, _name, _method)
