"""The form "add", as a function in place: x, y to x, y + f(x)."""

from collections.abc import Sequence
from itertools import accumulate

from revkit_lite.ir.callees import Callee
from revkit_lite.ir.types import Type, scalars_of, value_count
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph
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
        sums.append(make(Operator.REMAINDER, make(Operator.ADD, old, addend), value_count(kind)))
    return builder.graph(sizes, [*x, *sums], sizes, builder.literal(domain))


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
