"""The form "add", as a function in place: x, y to x, y + f(x)."""

from collections.abc import Sequence
from itertools import accumulate

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.types import Type, scalars_of, value_count
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph, constant_at
from revkit_lite.ir.word_operators import Operator


def as_a_call(callee: Callee) -> WordGraph:
    """Return the words of a function that only calls a routine."""
    builder, sizes = WordBuilder(), [kind.bits for kind in callee.parameters]
    arguments = map(builder.input, accumulate(sizes, initial=0), sizes)
    result = builder.make(Operator.CALL, *arguments, detail=(callee,))
    return builder.graph(sizes, [result], [callee.width])


def adding(words: WordGraph, outputs: Type) -> WordGraph:
    """Return the words that add a function's results to further inputs of their types.

    >>> from revkit_lite.ir.types import Mod
    >>> from revkit_lite.ir.word_values import results_on
    >>> builder = WordBuilder()
    >>> results_on(adding(builder.graph([2], [builder.input(0, 2)], [3]), Mod(5)), [3 | 4 << 2])
    [11]
    """
    builder = WordBuilder()
    make, kinds = builder.make, list(scalars_of(outputs))
    sizes = [*words.parameters, *(kind.bits for kind in kinds)]
    given = list(map(builder.input, accumulate(sizes, initial=0), sizes))
    x, y = given[: len(words.parameters)], given[len(words.parameters) :]
    domain, *results = builder.embed(words, x, [words.domain, *words.outputs])
    addends = regrouped(builder, results, words.output_widths, sizes[len(x) :])
    sums = []
    for old, addend, kind in zip(y, addends, kinds, strict=True):
        domain = make(Operator.AND, domain, make(Operator.LESS, old, value_count(kind)))
        sums.append(_added_above(builder, old, addend, value_count(kind)))
    return builder.graph(sizes, [*x, *sums], sizes, builder.literal(domain))


def _added(builder: WordBuilder, old: Number, addend: Number, modulus: int) -> Number:
    """What is accumulated on a total of the same width is accumulated on the old value too."""
    literal = builder.literal(addend)
    node = builder.nodes[node_of(literal)]
    if (
        node.operator is Operator.ACCUMULATE
        and node.high + 1 == modulus
        and not is_negated(literal)
    ):
        start, *factors = map(builder.number, node.operands)
        start, builder.origin = _added(builder, old, start, modulus), node.origin
        return builder.make(node.operator, start, *factors, detail=node.detail)
    return builder.make(Operator.REMAINDER, builder.make(Operator.ADD, old, addend), modulus)


def _added_above(builder: WordBuilder, old: Number, addend: Number, modulus: int) -> Number:
    """A total that is shifted up leaves the low bits alone, and a product's top half adds some."""
    node, make = builder.nodes[node_of(builder.literal(addend))], builder.make
    if node.operator is Operator.SHIFT_RIGHT and is_power_of_two(modulus):
        (whole, count), inner = (
            map(builder.number, node.operands),
            builder.nodes[node_of(node.operands[0])],
        )
        is_of_words = all(constant_at(builder.nodes, each) is None for each in inner.operands)
        if inner.operator is Operator.MULTIPLY and is_of_words and isinstance(count, int):
            total = make(Operator.ADD, make(Operator.SHIFT_LEFT, old, count), whole)
            return make(Operator.REMAINDER, make(Operator.SHIFT_RIGHT, total, count), modulus)
    if node.operator is Operator.MULTIPLY:
        total, unit = map(builder.number, node.operands)
        is_a_total = builder.nodes[node_of(node.operands[0])].operator is Operator.ACCUMULATE
        if is_a_total and isinstance(unit, int) and unit > 0 == modulus % unit:
            above = _added(builder, make(Operator.QUOTIENT, old, unit), total, modulus // unit)
            above = make(Operator.MULTIPLY, above, unit)
            return make(Operator.ADD, make(Operator.REMAINDER, old, unit), above)
    return _added(builder, old, addend, modulus)


def regrouped(
    builder: WordBuilder, words: list[Number], widths: Sequence[int], wanted: list[int]
) -> list[Number]:
    """Return the same bits as words of other widths."""
    if list(widths) == wanted:
        return words
    make = builder.make
    whole: Number = 0
    for word, start in zip(words, accumulate(widths, initial=0), strict=False):
        whole = make(Operator.OR, whole, make(Operator.SHIFT_LEFT, word, start))
    fields = zip(accumulate(wanted, initial=0), wanted, strict=False)
    return [make(Operator.AND, make(Operator.SHIFT_RIGHT, whole, at), 2**n - 1) for at, n in fields]
