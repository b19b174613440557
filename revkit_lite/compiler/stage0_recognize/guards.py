"""Find the conditions that can be told after the step that they guard, and so be erased there.

In `k * x % n if x < n else x`, the result is below n just if x was.
"""

from collections import defaultdict
from collections.abc import Iterator

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.analysis.simulation.word_rows import sample_rows
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.ir.word_builder import Number, negated
from revkit_lite.ir.word_graph import WordGraph, constant_at, tests_in, word_cone
from revkit_lite.ir.word_operators import Operator

_MAX_CONDITIONS = 64  # each guess at one runs the graph so far on all rows
_MAX_SWAPPED = 6  # tests, of which any may take the place of another, as special values do
_ROWS = 64


def with_relations(words: WordGraph, judge: Judge) -> WordGraph | None:
    """Return the graph with further outputs, each the XOR of two tests that are proved equal.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.steering.meter import Meter
    >>> step = BooleanFunction.from_python(lambda x: 7 * x % 1009 if x < 1009 else x, [32])
    >>> with_relations(words_of(step), Judge(Meter())).output_widths
    (32, 1)
    """
    selections = defaultdict[int, list[int]](list)  # by their condition
    for index in word_cone(words.nodes, words.outputs):
        if (node := words.nodes[index]).operator is Operator.SELECT:
            selections[node.operands[0] & ~1].append(index)
    if len(selections) > _MAX_CONDITIONS:
        return None
    every = sorted({test for flag in selections for test in tests_in(words.nodes, flag)})
    search = _Search(words, judge, every if len(every) <= _MAX_SWAPPED else [])
    for condition, group in selections.items():
        tests = tests_in(words.nodes, condition)
        unrelated = [test for test in tests if not search.relate(test, group)]
        if unrelated and len(tests) > 1:
            search.relate(condition, group)
    return search.graph() if search.relations else None


class _Search:
    def __init__(self, words: WordGraph, judge: Judge, others: list[int]) -> None:
        self._words, self._judge, self._builder = words, judge, Expander()
        self._made, self._others = dict[int, Number](), others
        for index, node in enumerate(words.nodes):
            if node.operator is Operator.SELECT:
                self._as_a_flip(index)
        *self._outputs, self._domain = self._copied(*words.outputs, words.domain)
        self._rows = sample_rows(words, _ROWS)
        self.relations: dict[int, Number] = {}  # by their test

    def _copied(self, *literals: int) -> list[Number]:
        return self._builder.copied(self._words.nodes, literals, self._made)

    def _as_a_flip(self, index: int) -> None:
        """`k if x == v else x` is x with some bits flipped under the flag, which can be undone."""
        nodes, make = self._words.nodes, self._builder.make
        flag, *sides = nodes[index].operands
        special, word = reversed(sides) if is_negated(flag) else sides
        test, new = nodes[node_of(flag)], constant_at(nodes, special)
        is_of_the_word = test.operator is Operator.EQUAL and test.operands[0] == word
        old = constant_at(nodes, test.operands[1]) if is_of_the_word else None
        if old is not None and new is not None:
            is_special, own = self._copied(flag & ~1, word)
            change = make(Operator.SELECT, is_special, old ^ new, 0)
            self._made[index] = make(Operator.XOR, own, change)

    def relate(self, test: int, selections: list[int]) -> bool:
        """Tell whether a test can be made after some selections, as it is or on other words."""
        builder, nodes = self._builder, self._words.nodes
        before = builder.truth(*self._copied(test))
        if test in self.relations:
            return True
        cone, is_untouched = word_cone(nodes, [test]), True
        for successors in self._successors(cone, selections):
            after, *others = map(
                builder.truth, builder.copied(nodes, [test, *self._others], successors)
            )
            is_untouched &= after == before
            guesses = dict.fromkeys([after, negated(after), *others])
            for guess in guesses if after != before else ():
                relation, parameters = (
                    builder.make(Operator.XOR, before, guess),
                    self._words.parameters,
                )
                if self._judge.accepts(
                    builder, parameters, self._domain, [negated(relation)], rows=self._rows
                ):
                    self.relations[test] = relation
                    return True
        return is_untouched

    def _successors(self, cone: list[int], selections: list[int]) -> Iterator[dict[int, Number]]:
        """Yield guesses at what takes the place of the words that a test reads."""
        words, made = self._words, self._made
        read = [k for k in cone[:-1] if words.nodes[k].operator is not Operator.CONSTANT]
        sides = ((x, k) for k in selections for x in words.nodes[k].operands[1:])
        if kept := {
            node_of(x): made[k] for x, k in sides if node_of(x) in read and not is_negated(x)
        }:
            yield dict(kept)
        inputs = [k for k, node in enumerate(words.nodes) if node.operator is Operator.INPUT]
        if words.parameters == words.output_widths and len(inputs) == len(self._outputs):
            yield dict(zip(inputs, self._outputs, strict=True))
        if not kept:
            nearest = [k for k in map(node_of, words.nodes[cone[-1]].operands) if k in read]
            yield from ({leaf: made[k]} for leaf in nearest for k in selections)

    def graph(self) -> WordGraph:
        words, builder, relations = self._words, self._builder, self.relations.values()
        outputs, widths = (
            [*self._outputs, *relations],
            [*words.output_widths, *[1] * len(relations)],
        )
        return builder.graph(words.parameters, outputs, widths, builder.literal(self._domain))
