"""Counts of bits: the ones in a word, and its length."""

from functools import partial

from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.graph import padded
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.arithmetic import absolute
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.word_builder import Number
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range


def bit_count(value: BitWord) -> BitWord:
    """Return value.bit_count()."""
    bits = [bit for bit in absolute(value).bits if bit != FALSE]
    return BitWord.sum(value.builder, [(bit, 1) for bit in bits], 0, 0, len(bits))


def bit_length(value: BitWord) -> BitWord:
    """Return value.bit_length()."""
    builder, bits, seen, terms = value.builder, absolute(value).bits[:-1], FALSE, []
    for position in reversed(range(len(bits))):
        before, seen = seen, builder.or_(seen, bits[position])
        terms.append((builder.xor(before, seen), position + 1))  # at most one of them holds
    digits = range(len(bits).bit_length() + 1)
    columns = [builder.parity(x for x, length in terms if length >> i & 1) for i in digits]
    return BitWord.of_bits(builder, columns, 0, len(bits))


def _expanded(kind: Operator, words: Expander, number: Number) -> Number:
    total: Number = 0
    counts: Number = 0
    for bit in reversed(words.bits(words.absolute(number))):
        counts = bit if kind is Operator.BIT_COUNT else words.make(Operator.OR, counts, bit)
        total = words.make(Operator.ADD, total, counts)
    return total


def _selected(values: WordValues, node: WordNode, count: int) -> Selected:
    bits = tuple(bit for bit in values.bits(node.operands[0]) if bit != FALSE)
    if min(count, len(bits)) <= 1:
        return padded([values.dataflow.xor_of(bits)], count)
    return padded(
        values.dataflow.perform(operations.weight, bits, min(count, len(bits).bit_length())), count
    )


def _breach(word: Range) -> str | None:
    return "counts the ones of what can be negative" if word.low < 0 else None


BIT_COUNT = Primitive(bit_count, partial(_expanded, Operator.BIT_COUNT), _breach, _selected)
BIT_LENGTH = Primitive(bit_length, partial(_expanded, Operator.BIT_LENGTH))
