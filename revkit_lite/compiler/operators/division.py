"""Quotients and remainders. Both lowerings take the signs off first, by the same two identities.

For a negative b, both operands change sign, and the remainder changes back. For a negative a,
a // b is ~(~a // b), and a % b is b + ~(~a % b).
"""

from functools import partial

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.arithmetic import absolute, add, negated_where, select, subtract
from revkit_lite.compiler.operators.bit_words import BitWord, check_nodes, constant
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.logic import and_, xor
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.compiler.operators.shifts import shift
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.ir.word_graph import WordNode, constant_at, range_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range

_NODES_PER_QUOTIENT = 3  # the fewest, for a bit of a division's step


def _long_division(value: BitWord, divisor: BitWord) -> tuple[BitWord, BitWord]:
    """Divide two words that are not negative, a bit of the quotient at a time."""
    builder, rest, quotient = value.builder, constant(value.builder, 0), []
    steps = value.high.bit_length() - divisor.low.bit_length()
    width = min(value.high, divisor.high).bit_length()
    check_nodes("a division", _NODES_PER_QUOTIENT * steps * width // 2)
    for bit in value.bits[-2::-1]:
        rest = BitWord.of_bits(builder, [bit, *rest.bits], 0, 2 * rest.high + 1)
        difference = subtract(rest, divisor)
        fits = FALSE if difference.high < 0 else difference.bits[-1] ^ 1
        kept = select(fits, difference, rest)
        rest = BitWord.of_bits(builder, kept.bits, 0, max(min(rest.high, divisor.high - 1), 0))
        quotient.append(fits)
    most = value.high // max(divisor.low, 1)
    return BitWord.of_bits(builder, [*quotient[::-1], FALSE], 0, most), rest


def divide(a: BitWord, b: BitWord) -> tuple[BitWord, BitWord]:
    """Return divmod(a, b)."""
    builder = a.builder
    if b.low == b.high and is_power_of_two(b.low):
        count = constant(builder, b.low.bit_length() - 1)
        return shift(a, count, left=False), and_(a, constant(builder, b.low - 1))
    if b.low < 0:
        sign, size = b.bits[-1], max(a.high, -a.low)
        low, high = (-a.high, -a.low) if sign == TRUE else (-size, size)
        quotient, rest = divide(negated_where(sign, a, low, high), absolute(b))
        return quotient, negated_where(sign, rest, -rest.high, rest.high if sign != TRUE else 0)
    if a.low >= 0:
        return _long_division(a, b)
    mask = BitWord.of_bits(builder, [a.bits[-1]])
    size_of_a = BitWord.of_bits(builder, xor(a, mask).bits, 0, max(a.high, ~a.low))
    quotient, rest = _long_division(size_of_a, b)
    rest = add(xor(rest, mask), and_(b, mask))
    return xor(quotient, mask), BitWord.of_bits(builder, rest.bits, 0, max(b.high - 1, 0))


def _once(part: int, a: BitWord, b: BitWord) -> BitWord:
    """A quotient and its remainder come from one division."""
    if b not in a.divisions:
        a.divisions[b] = divide(a, b)
    return a.divisions[b][part]


def divided(kind: Operator, words: Expander, a: Number, b: Number) -> Number:
    """Return a quotient or a remainder, by way of a positive divisor and no negative dividend."""
    make, is_quotient = words.make, kind is Operator.QUOTIENT
    if bounds(b).low < 0:
        sign = make(Operator.LESS, b, 0)
        result = divided(kind, words, words.negated_where(sign, a), words.absolute(b))
        return result if is_quotient else words.negated_where(sign, result)
    b, (low, high) = words.at_least_one(b), bounds(a)
    if low >= 0 or (isinstance(b, int) and is_power_of_two(b)):
        return make(kind, a, b)
    if isinstance(b, int):
        result = make(kind, make(Operator.ADD, a, -(low // b) * b), b)
        return make(Operator.ADD, result, low // b) if is_quotient else result
    sign = make(Operator.LESS, a, 0)
    mask = words.select(sign, -1, 0)
    size = words.narrowed(make(Operator.XOR, a, mask), 0, max(high, ~low))
    result = make(Operator.XOR, make(kind, size, b), mask)
    if is_quotient:
        return result
    rest = make(Operator.ADD, result, words.select(sign, b, 0))
    return words.narrowed(rest, 0, bounds(b).high - 1)


def _breach(dividend: Range, divisor: Range) -> str | None:
    if dividend.low < 0:
        return "has a dividend that can be negative"
    return "has a divisor that need not be positive" if divisor.low < 1 else None


def _selected(values: WordValues, node: WordNode, _: int) -> Selected:
    a, b = node.operands
    dividend, divisor = (range_at(values.nodes, literal) for literal in node.operands)
    value, size = constant_at(values.nodes, b) or 0, divisor.high.bit_length()
    steps, lines = (dividend.high // divisor.low).bit_length(), () if value else values.bits(b)
    both = values.dataflow.perform(operations.division, values.bits(a), lines, size, steps, value)
    return both[size:] if node.operator is Operator.QUOTIENT else both[:size]


def _bulk(_: WordNode, a: WordNode, b: WordNode) -> int:
    return max(a.width - b.low.bit_length(), 0) * b.width


quotient, remainder = partial(divided, Operator.QUOTIENT), partial(divided, Operator.REMAINDER)
QUOTIENT = Primitive(partial(_once, 0), quotient, _breach, _selected, bulk=_bulk)
REMAINDER = QUOTIENT._replace(bits=partial(_once, 1), expanded=remainder, terms=WordValues.reduced)
