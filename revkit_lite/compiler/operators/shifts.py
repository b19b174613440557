"""Shifts. One by a variable count is a barrel shifter: a selection for each bit of the count."""

from functools import partial
from typing import NamedTuple

from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.arithmetic import multiply
from revkit_lite.compiler.operators.bit_words import BitWord, constant
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.word_builder import Number
from revkit_lite.ir.word_graph import WordNode, constant_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range, check_word_bits


class Shift(NamedTuple):
    """A word that is shifted by a variable amount, and then masked."""

    kind: Operator
    word: Number
    amount: Number
    mask: int = -1


def shift(value: BitWord, count: BitWord, left: bool) -> BitWord:
    """Return a word shifted, by one stage of multiplexers for each bit of the count."""
    builder = value.builder
    if left:
        check_word_bits(len(value.bits) + count.high)
        if count.low == count.high:
            return multiply(value, constant(builder, 1 << max(count.low, 0)))
    ends = [max(count.low, 0), max(count.high, 0)]
    corners = [x << k if left else x >> k for x in (value.low, value.high) for k in ends]
    bits = value.extended(len(value.bits) + (ends[1] if left else 0))
    for position, bit in enumerate(count.bits[:-1]):
        step = min(1 << position, len(bits))
        moved = [FALSE] * step + bits if left else bits[step:] + bits[-1:] * step
        bits = [builder.mux(bit, *pair) for pair in zip(moved, bits, strict=False)]
    return BitWord.of_bits(builder, bits, min(corners), max(corners))


def _expanded(kind: Operator, words: Expander, number: Number, count: Number) -> Number:
    if isinstance(count, int):
        return words.make(kind, number, max(count, 0))
    result = number
    for position, bit in enumerate(words.bits(count)):
        result = words.select(bit, words.make(kind, result, 1 << position), result)
    return words.note(result, Shift(kind, number, count))


def _dropped(values: WordValues, node: WordNode, count: int) -> Selected:
    word, by = node.operands
    dropped = min(constant_at(values.nodes, by) or 0, values.node(word).width)
    return values.bits(word, dropped + count)[dropped:]


def _breach(_: Range, count: Range) -> str | None:
    return (
        None if 0 <= count.low == count.high else "shifts by a count that is negative or not fixed"
    )


SHIFT_LEFT = Primitive(partial(shift, left=True), partial(_expanded, Operator.SHIFT_LEFT))
SHIFT_RIGHT = Primitive(
    partial(shift, left=False),
    partial(_expanded, Operator.SHIFT_RIGHT),
    _breach,
    _dropped,
    reach=lambda count, _, by: count + by.low if by.low else 0,
)
