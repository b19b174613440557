"""Comparisons. Each is selected as an AND of flags, which a test around it can join."""

from collections.abc import Callable
from functools import partial

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.graph import Bits, padded
from revkit_lite.compiler.dataflow.values import Conjuncts, Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.compiler.operators.logic import xor
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_graph import WordNode


def _less_bit(a: BitWord, b: BitWord) -> int:
    """Return the literal of a < b, which is the borrow of a - b."""
    if a.high < b.low or a.low >= b.high:
        return int(a.high < b.low)
    width, builder = max(len(a.bits), len(b.bits)), a.builder
    (*left, left_sign), (*right, right_sign) = a.extended(width), b.extended(width)
    borrow = FALSE
    for x, y in [*zip(left, right, strict=True), (right_sign, left_sign)]:
        p, q, r = sorted((x ^ 1, y, borrow))
        borrow = builder.majority(r, q, p) if p > TRUE else builder.and_(q ^ p, r ^ p) ^ p
    return borrow


def _equal_bit(a: BitWord, b: BitWord) -> int:
    """Return the literal of a == b."""
    if a.high < b.low or a.low > b.high:
        return FALSE
    return a.builder.any_of(xor(a, b).bits) ^ 1


def _as_flag(test: Callable[[BitWord, BitWord], int], a: BitWord, b: BitWord) -> BitWord:
    return BitWord.unsigned(a.builder, [test(a, b)])


def _comparable(values: WordValues, node: WordNode) -> list[Bits]:
    """Return unsigned words that compare as the operands do."""
    nodes = list(map(values.node, node.operands))
    if all(each.low >= 0 for each in nodes):
        return list(map(values.bits, node.operands))
    width = max(each.width + (each.low >= 0) for each in nodes)
    words = (values.bits(literal, width) for literal in node.operands)
    return [(*body, sign ^ 1) for *body, sign in words]


def _equal(values: WordValues, node: WordNode, _: int) -> Selected:
    x, y = _comparable(values, node)
    width = max(len(x), len(y))
    return Conjuncts([z ^ 1 for z in map(values.dataflow.xor, padded(x, width), padded(y, width))])


def _less(values: WordValues, node: WordNode, _: int) -> Selected:
    x, y = _comparable(values, node)
    if max(y) > TRUE:
        return Conjuncts([*values.dataflow.perform(operations.less, x, y)])
    value = sum(bit << position for position, bit in enumerate(y))
    if not value or value >> len(x):
        return Conjuncts([TRUE if value else FALSE])
    if is_power_of_two(value):
        return Conjuncts([bit ^ 1 for bit in x[value.bit_length() - 1 :]])
    return Conjuncts([*values.dataflow.perform(operations.below, x, value)])


LESS = Primitive(partial(_as_flag, _less_bit), selected=_less)
EQUAL = Primitive(partial(_as_flag, _equal_bit), selected=_equal)
