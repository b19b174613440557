"""The values that a word can have on the rows where some flags hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.runs import Run, merged, runs_of
from revkit_lite.ir.assumptions import implied_flags, ranges_given
from revkit_lite.ir.word_graph import WordNode, conjuncts, word_cone
from revkit_lite.ir.word_operators import meaning
from revkit_lite.ir.word_ranges import Range

_OPEN_RUNS = 8  # of one flag; one that changes more often is no bound on a range
_MAX_STEPS = 60  # from a word to a flag; ranges say nothing after more


class Domain:
    """It may hold more values than occur, and never fewer.

    >>> from revkit_lite.tracing.state.words import WordRecorder
    >>> words = WordRecorder([40])
    >>> x = words.input(0, 40)
    >>> is_far = words.less(words.absolute(words.subtract(x, 100)), 10) ^ 1
    >>> [run[:2] for run in Domain(words.nodes, is_far, words.less(x, 999)).runs(x.literal)]
    [(0, 90), (110, 998)]
    """

    def __init__(self, nodes: Sequence[WordNode], *flags: int) -> None:
        self.nodes, self._flags = nodes, flags
        truths = implied_flags(nodes, *flags)
        self._assumed = ranges_given(nodes, truths)
        self._tests = [flag for flag in sorted(truths) if conjuncts(nodes, flag) == [flag]]
        self._ranges: dict[int, Range] = {}
        self._runs: dict[int, list[Run]] = {}

    def given(self, flag: int) -> Domain:
        """Return the part on which a further flag holds."""
        return Domain(self.nodes, *self._flags, flag)

    def range(self, literal: int) -> Range:
        """Return a word's range, from those of its operands."""
        for index in word_cone(self.nodes, [literal], self._ranges):
            node = self.nodes[index]
            low, high = self._assumed.get(index, (node.low, node.high))
            own = self._derived(node, {}) if node.operands else Range(low, high)
            self._ranges[index] = Range(*sorted([max(low, own.low), min(high, own.high)]))
        return self._at(literal, {})

    def runs(self, literal: int) -> list[Run]:
        """Return a word's values, without those on which some flag is sure to fail."""
        if literal not in self._runs:
            runs = [Run(*self.range(literal))]
            for flag in () if is_negated(literal) else self._tests:
                steps = self._steps(node_of(literal), flag)
                if 0 < len(steps) <= _MAX_STEPS:
                    self.range(flag)
                    values_on = partial(self._values, node_of(literal), steps, flag)
                    found = runs_of(values_on, runs, _OPEN_RUNS)
                    runs = merged(Run(low, high) for low, high, holds in found if holds != 0)
            self._runs[literal] = runs
        return self._runs[literal]

    def _steps(self, start: int, flag: int) -> list[int]:
        """Return the nodes on the ways from one node to a flag."""
        reached = {start}
        for index in word_cone(self.nodes, [flag], range(start + 1)):
            if not reached.isdisjoint(map(node_of, self.nodes[index].operands)):
                reached.add(index)
        return sorted(reached - {start})

    def _values(
        self, start: int, steps: Sequence[int], flag: int, runs: Iterable[Run]
    ) -> Iterator[int | None]:
        for run in runs:
            known = {start: Range(run.low, run.high)}
            for index in steps:
                known[index] = self._derived(self.nodes[index], known)
            low, high = self._at(flag, known)
            yield low if low == high else None

    def _at(self, literal: int, known: dict[int, Range]) -> Range:
        low, high = known.get(node_of(literal)) or self._ranges[node_of(literal)]
        return Range(1 - high, 1 - low) if is_negated(literal) else Range(low, high)

    def _derived(self, node: WordNode, known: dict[int, Range]) -> Range:
        operands = [self._at(literal, known) for literal in node.operands]
        if all(low == high for low, high in operands):
            low = high = meaning(node.operator, node.detail)(*(low for low, _ in operands))
        else:
            low, high = node.operator.given(node.detail, node.operator.range_of)(*operands)
        return Range(*(min(max(end, node.low), node.high) for end in (low, high)))
