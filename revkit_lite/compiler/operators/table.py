"""The record of each word operator. Constants and inputs are leaves, which the stages know."""

from collections.abc import Sequence

from revkit_lite.compiler.operators import (
    accumulation,
    arithmetic,
    calls,
    comparisons,
    counts,
    division,
    fields,
    inverses,
    logic,
    lookups,
    powers,
    shifts,
)
from revkit_lite.compiler.operators.bit_blasting import BitBlaster
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.word_graph import WordNode
from revkit_lite.ir.word_operators import Operator


def blaster_of(nodes: Sequence[WordNode], inputs: int) -> BitBlaster:
    """Return what derives the bits of some words.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> words = WordBuilder()
    >>> total = words.make(Operator.ADD, words.input(0, 4), words.input(4, 4))
    >>> graph = words.graph([4, 4], [total], [5])
    >>> blaster_of(graph.nodes, 8).graph(graph).ands
    4
    """
    return BitBlaster(PRIMITIVES, inputs, nodes)


PRIMITIVES: dict[Operator, Primitive] = {
    Operator.ADD: arithmetic.ADD,
    Operator.SUBTRACT: arithmetic.SUBTRACT,
    Operator.MULTIPLY: arithmetic.MULTIPLY,
    Operator.SELECT: arithmetic.SELECT,
    Operator.ABSOLUTE: arithmetic.ABSOLUTE,
    Operator.QUOTIENT: division.QUOTIENT,
    Operator.REMAINDER: division.REMAINDER,
    Operator.POWER: powers.POWER,
    Operator.SCALE: powers.SCALE,
    Operator.AND: logic.AND,
    Operator.OR: logic.OR,
    Operator.XOR: logic.XOR,
    Operator.SHIFT_LEFT: shifts.SHIFT_LEFT,
    Operator.SHIFT_RIGHT: shifts.SHIFT_RIGHT,
    Operator.BIT_COUNT: counts.BIT_COUNT,
    Operator.BIT_LENGTH: counts.BIT_LENGTH,
    Operator.LOOKUP: lookups.LOOKUP,
    Operator.LESS: comparisons.LESS,
    Operator.EQUAL: comparisons.EQUAL,
    Operator.INVERSE: inverses.INVERSE,
    Operator.FIELD_PRODUCT: fields.FIELD_PRODUCT,
    Operator.CALL: calls.CALL,
    Operator.ACCUMULATE: accumulation.ACCUMULATE,
}
