"""Bitwise operators, which are selected bit by bit, as small tables."""

import operator
from collections.abc import Callable
from functools import partial

from revkit_lite.compiler.dataflow.bitwise import combined
from revkit_lite.compiler.dataflow.values import Cones, Conjuncts, Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.word_graph import WordNode


def _bitwise(
    gate: Callable[[int, int], int], a: BitWord, b: BitWord, high: int | None = None
) -> BitWord:
    width = max(len(a.bits), len(b.bits))
    bits = list(map(gate, a.extended(width), b.extended(width)))
    return BitWord.of_bits(a.builder, bits, None, high)


def and_(a: BitWord, b: BitWord) -> BitWord:
    """Return a & b."""
    return _bitwise(a.builder.and_, a, b, min((x.high for x in (a, b) if x.low >= 0), default=None))


def or_(a: BitWord, b: BitWord) -> BitWord:
    """Return a | b."""
    return _bitwise(a.builder.or_, a, b)


def xor(a: BitWord, b: BitWord) -> BitWord:
    """Return a ^ b."""
    return _bitwise(a.builder.xor, a, b)


def _by_cones(
    gate: Callable[[int, int], int], values: WordValues, node: WordNode, count: int
) -> Selected:
    a, b = node.operands
    if gate is operator.and_ and values.node(a).is_flag and values.node(b).is_flag:
        return Conjuncts(values.conjuncts(a) + values.conjuncts(b))
    pairs = zip(values.cones(a, count), values.cones(b, count), strict=True)
    return Cones([combined(values.dataflow, gate, *pair) for pair in pairs])


def _bit_by_bit(bits: Callable[..., BitWord], gate: Callable[[int, int], int]) -> Primitive:
    return Primitive(bits, selected=partial(_by_cones, gate), reach=lambda count, *_: count)


AND = _bit_by_bit(and_, operator.and_)._replace(terms=WordValues.reduced)
OR, XOR = _bit_by_bit(or_, operator.or_), _bit_by_bit(xor, operator.xor)
