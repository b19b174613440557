"""Sums, products, selections and absolute values: the operators that polynomials are made of."""

from functools import partial

from revkit_lite.algebra.integers import width_for
from revkit_lite.compiler.dataflow import operations
from revkit_lite.compiler.dataflow.polynomials import Polynomial, plus
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord, check_nodes, constant, varying
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.word_graph import WordNode, constant_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import check_word_bits

_NODES_PER_PRODUCT = 5  # the fewest, for a partial product with its full adder


def select(condition: int, one: BitWord, zero: BitWord) -> BitWord:
    """Return `one` where the condition holds, else `zero`.

    A sum under a condition becomes a sum of conditional terms, which all share one tree of adders.
    """
    builder, low, high = one.builder, min(one.low, zero.low), max(one.high, zero.high)
    if condition <= TRUE or one is zero:
        return one if condition else zero
    for total, base, adds in ((one, zero, condition), (zero, one, condition ^ 1)):
        if addend := total.addend_over(base):
            return add(base, select(adds, addend, constant(builder, 0)))
    pairs = zip(*(each.extended(width_for(low, high)) for each in (one, zero)), strict=True)
    return BitWord.of_bits(builder, [builder.mux(condition, *pair) for pair in pairs], low, high)


def add(a: BitWord, b: BitWord) -> BitWord:
    """Return a + b."""
    return BitWord.sum(a.builder, [(a, 1), (b, 1)], 0, a.low + b.low, a.high + b.high)


def subtract(a: BitWord, b: BitWord) -> BitWord:
    """Return a - b."""
    return BitWord.sum(a.builder, [(a, 1), (b, -1)], 0, a.low - b.high, a.high - b.low)


def multiply(a: BitWord, b: BitWord) -> BitWord:
    """Return a * b, as the sum of its partial products."""
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    low = max(min(corners), 0) if a is b else min(corners)
    if a.low == a.high or b.low == b.high:
        term = (b, a.low) if a.low == a.high else (a, b.low)
        return BitWord.sum(a.builder, [term], 0, low, max(corners))
    check_word_bits(width_for(low, max(corners)))
    products = varying(a) * varying(b) // (2 if a.bits == b.bits else 1)
    check_nodes("a product", _NODES_PER_PRODUCT * products)
    terms = [
        (a.builder.and_(x, y), u * v) for x, u in a.weighted_bits() for y, v in b.weighted_bits()
    ]
    return BitWord.sum(a.builder, terms, 0, low, max(corners))


def negated_where(sign: int, value: BitWord, low: int, high: int) -> BitWord:
    """To negate is to flip every bit and add 1."""
    flipped = BitWord.of_bits(value.builder, [value.builder.xor(bit, sign) for bit in value.bits])
    return BitWord.sum(value.builder, [(flipped, 1), (sign, 1)], 0, low, high)


def absolute(value: BitWord) -> BitWord:
    """Return abs(value)."""
    if value.low >= 0:
        return value
    return negated_where(value.bits[-1], value, 0, max(value.high, -value.low))


def _sum_terms(sign: int, values: WordValues, node: WordNode, ring: int) -> Polynomial:
    a, b = (values.polynomial(literal, ring) for literal in node.operands)
    return plus(a, b, sign)


def _product_terms(values: WordValues, node: WordNode, ring: int) -> Polynomial:
    """A product with an inverse that nothing else reads is one modular division."""
    arithmetic = values.arithmetic
    for residue, other in (node.operands, node.operands[::-1]):
        factor = values.node(other)
        if factor.operator is Operator.INVERSE and values.is_private(other):
            unit, modulus = factor.operands
            if constant_at(values.nodes, modulus) == ring:
                bits = arithmetic.bits(values.polynomial(residue, ring), ring)
                word = values.dataflow.perform(operations.ratio, bits, values.bits(unit), ring)
                return arithmetic.of_bits(word, 0, ring - 1)
    return arithmetic.times(*(values.polynomial(literal, ring) for literal in node.operands))


def _selection_terms(values: WordValues, node: WordNode, ring: int) -> Polynomial:
    flag, *sides = node.operands
    one, zero = (values.polynomial(literal, ring) for literal in sides)
    chosen = values.arithmetic.select(values.bits(flag, 1)[0], one, zero, ring)
    side = values.node(sides[0])
    is_a_word = side.low >= 0 and not values.is_private(sides[0])  # and not just congruent terms
    if is_a_word and node.high < side.high and constant_at(values.nodes, sides[1]) == 0:
        values.arithmetic.bound(chosen, node.high)
    return chosen


def _selection(values: WordValues, node: WordNode, count: int) -> Selected:
    flag, *sides = node.operands
    (chooses,), one, zero = values.bits(flag), *(values.bits(x, count) for x in sides)
    if len(node.detail) == len(sides):
        return values.dataflow.perform(operations.merge, chooses, one, zero, *node.detail)
    return values.dataflow.select(chooses, one, zero)


ADD = Primitive(add, terms=partial(_sum_terms, 1))
SUBTRACT = Primitive(subtract, terms=partial(_sum_terms, -1))
MULTIPLY = Primitive(
    multiply,
    terms=_product_terms,
    bulk=lambda _, a, b: a.width * (b.low.bit_count() - 1 if b.low == b.high else b.width),
)
SELECT = Primitive(
    lambda flag, one, zero: select(flag.bits[0], one, zero),
    lambda words, flag, one, zero: words.select(words.truth(flag), one, zero),
    selected=_selection,
    terms=_selection_terms,
)
ABSOLUTE = Primitive(absolute, Expander.absolute)
