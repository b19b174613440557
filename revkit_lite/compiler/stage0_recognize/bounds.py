"""Find the bounds on its parameters that a function's assertions imply, but do not spell."""

from revkit_lite.analysis.simulation.word_rows import sample_rows
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.ir.assumptions import known_ranges
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph, conjuncts, constant_at, word_cone
from revkit_lite.ir.word_operators import Operator

_MAX_NODES = 40  # of an assertion; a longer one is about a result, and not about the parameters
_ROWS = 32


def with_bounds(words: WordGraph, judge: Judge) -> WordGraph:
    """Return a graph whose domain also states each such bound that is proved, or this very one.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.steering.meter import Meter
    >>> def add(x, y):
    ...     assert max(x, y) < 1000
    ...     return x + y
    >>> words = words_of(BooleanFunction.from_python(add, [32, 32], assume_assertions=True))
    >>> known_ranges(bounded := with_bounds(words, Judge(Meter())))[bounded.outputs[0] // 2]
    Range(low=0, high=1998)
    """
    if not (guesses := _guesses(words) if words.asserts else []):
        return words
    builder, made, facts = WordBuilder(), dict[int, Number](), dict[int, Number]()
    *outputs, domain = builder.copied(words.nodes, [*words.outputs, words.domain], made)
    rows = sample_rows(words, _ROWS)
    for bound, index in guesses:
        fact = builder.make(Operator.LESS, made[index], bound)
        if index not in facts and judge.accepts(
            builder, words.parameters, domain, [fact], rows=rows
        ):
            facts[index] = fact
    flag = builder.literal(builder.all_of([*facts.values(), domain]))
    bounded = builder.graph(words.parameters, outputs, words.output_widths, flag)
    return bounded._replace(asserts=True) if facts else words


def _guesses(words: WordGraph) -> list[tuple[int, int]]:
    """Return each constant that an assertion compares with, the least first, with each input."""
    nodes, ranges, found = words.nodes, known_ranges(words), set[tuple[int, int]]()
    for flag in conjuncts(nodes, words.domain):
        if len(cone := word_cone(nodes, [flag])) <= _MAX_NODES:
            tests = (nodes[k] for k in cone if nodes[k].operator is Operator.LESS)
            bounds = set(filter(None, (constant_at(nodes, test.operands[1]) for test in tests)))
            inputs = [k for k in cone if nodes[k].operator is Operator.INPUT]
            found |= {(x, k) for x in bounds for k in inputs if ranges[k].low < x <= ranges[k].high}
    return sorted(found)
