"""Replace the parts of a word graph by what they mean, where that is cheaper and is proved.

Small parts have the first pass, since what they become makes the proofs of larger ones short. It
goes from the inputs up, so that a remainder, once it is found, gives later parts their ranges. The
others go from the outputs down, so that a loop is taken whole before its rounds are looked at.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import NamedTuple

from revkit_lite.algebra.literals import node_of
from revkit_lite.analysis.simulation.word_rows import sample_rows
from revkit_lite.compiler.stage0_recognize.estimates import estimates
from revkit_lite.compiler.stage0_recognize.fields import whole_powers
from revkit_lite.compiler.stage0_recognize.guesses import guesses_at
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.meanings import Meaning, meanings_of
from revkit_lite.compiler.stage0_recognize.parts import Cut, Part, cone_above, cuts_of, shape_of
from revkit_lite.ir.assumptions import known_ranges, range_from
from revkit_lite.ir.errors import LimitError, wrong_result
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph, word_cone
from revkit_lite.ir.word_operators import NESTED, Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.ir.word_values import results_on, work_at

_PART_SIZES = (12, 2000, 30_000)  # the most nodes of a part, in one pass after another
_WORTH_IT = 0.8  # of a part's estimate. The planner sees through spellings that differ by less
_BITS_PER_AND = 8  # of a word, for each of which a guess must save an AND
# A step is a look at one node of a part. A small graph may be one long loop, and gets more of them.
_STEPS_PER_NODE, _STEPS_IF_SMALL, _MAX_STEPS = 25, 400_000, 600_000
_MAX_NODES = 100_000  # more would take ten seconds to cut into parts
_STEPS_OF_A_PART, _STEPS_OF_A_RUN = 60, 8  # for a new part, and for each of its nodes
_CHECKED_ROWS = 64  # on which the result is held to the graph that it came from


def recognized(words: WordGraph, judge: Judge, is_cautious: bool = False) -> WordGraph:
    """Return a graph of the same function on the same domain, or this very one.

    If it `is_cautious`, no part reaches behind a word that others read. In place, what lies behind
    such a word may have been overwritten.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.steering.meter import Meter
    >>> def ones(x):
    ...     return x and 1 + ones(x & x - 1)
    >>> words = recognized(words_of(BooleanFunction.from_python(ones, [20])), Judge(Meter()))
    >>> [node.operator.name for node in words.nodes if node.operands]
    ['BIT_COUNT']
    """
    if len(words.nodes) > _MAX_NODES or judge.is_spent:
        return words
    result = _Pass(words, judge, {}, is_cautious)
    with suppress(LimitError):
        for size in _PART_SIZES:
            if (better := result.after(size)) is not result.words:
                result = _Pass(better, judge, result.meanings, is_cautious)
            if len(better.nodes) <= size or judge.is_spent:
                break
    return _agreeing(words, result.words)


def with_residues(words: WordGraph, judge: Judge) -> WordGraph:
    """Do the same for each part that is affine in residues, whatever its cost as that.

    Such a step may work in place where its spelling does not, as `x + n * (x & 1) >> 1` does not.
    """
    with suppress(LimitError):
        if len(words.nodes) <= _MAX_NODES:
            return _agreeing(words, _ResiduePass(words, judge, {}, True).after(_PART_SIZES[1]))
    return words


def _agreeing(words: WordGraph, other: WordGraph) -> WordGraph:
    """Return the second graph, or raise unless it gives the results of the first on a sample."""
    rows = [] if other is words else sample_rows(words, _CHECKED_ROWS)
    if rows and results_on(words, rows) != results_on(other, rows):
        raise wrong_result("a function differs from what it was recognised as")
    return other


class _Option(NamedTuple):
    merit: int
    leaves: list[int]
    meaning: Meaning


class _Pass:
    def __init__(
        self,
        words: WordGraph,
        judge: Judge,
        meanings: dict[Hashable, list[Meaning]],
        is_cautious: bool = False,
    ) -> None:
        self.words, self._judge, self.meanings = words, judge, meanings
        self._size, self._steps, self._is_cautious = 0, 0, is_cautious
        self._ranges = known_ranges(words)
        self._costs = estimates(words, self._ranges)
        self._plain_ranges = known_ranges(words._replace(domain=1))
        self._confirmed: dict[int, bool] = {}  # the leaves whose ranges an assertion narrows
        live = word_cone(words.nodes, words.outputs)
        self._readers = Counter(node_of(x) for k in live for x in words.nodes[k].operands)
        self._readers.update(map(node_of, words.outputs))
        self._cuts = cuts_of(words.nodes, self._readers, self._is_a_leaf)
        self._powers = whole_powers(words)
        for root, base in self._powers.items():
            self._cuts[root] = [Cut([base])]

    def after(self, size: int) -> WordGraph:
        """Return the graph with the parts of up to so many nodes replaced, if any is."""
        self._size = size
        count = len(self.words.nodes)
        steps = _STEPS_IF_SMALL if count <= _PART_SIZES[1] else _STEPS_PER_NODE * count
        self._steps = min(steps, _MAX_STEPS)
        chosen = dict[int, _Option]()
        is_upwards, roots = size == _PART_SIZES[0], range(len(self._cuts))
        for root in roots if is_upwards else reversed(roots):
            if chosen and is_upwards:
                self._narrow(root, None)
            cuts = self._cuts[root] if self._readers[root] else ()
            options = (option for cut in cuts for option in self._options(root, cut))
            best_first = sorted(options, key=lambda option: -option.merit)
            if option := next(filter(self._is_proved, best_first), None):
                chosen[root] = option
                if is_upwards:
                    self._narrow(root, option.meaning.bounds)
                else:
                    self._readers.update(option.leaves)
                    self._release(root)
        return self._rebuilt(chosen) if chosen else self.words

    def _narrow(self, index: int, proved: Range | None) -> None:
        for ranges in (self._ranges, self._plain_ranges):
            low, high = proved or ranges[index]
            known = Range(max(low, ranges[index].low), min(high, ranges[index].high))
            ranges[index] = range_from(self.words.nodes, index, ranges, known)

    def _is_a_leaf(self, index: int) -> bool:
        """A remainder that does nothing gives a parameter the range of its type."""
        kind = self.words.nodes[index].operator
        is_a_type = kind is Operator.REMAINDER and not self._costs[index]
        return is_a_type or kind in NESTED or self._judge.is_spent

    def _options(self, root: int, cut: Cut) -> Iterator[_Option]:
        nodes = self.words.nodes
        is_a_table = nodes[root].operator is Operator.LOOKUP  # which is quickly seen
        if (self._steps < 0 and not is_a_table) or self._judge.is_spent:
            return
        cone = cone_above(nodes, root, cut, self._size)
        self._steps -= len(cone) if cone else self._size
        if not cone or not (cost := self._own_cost(cone)):
            return
        leaves = sorted(cut)
        ranges = [self._ranges[k] for k in leaves]
        if (shape := shape_of(nodes, cone, leaves, ranges)) not in self.meanings:
            steps = _STEPS_OF_A_PART + _STEPS_OF_A_RUN * sum(work_at(nodes, k) for k in cone)
            if root in self._powers:  # which is one look, however long the chain
                steps = 0
            elif steps > self._steps and len(cone) > 1:
                return
            self._steps -= steps
            part = Part(nodes, cone, leaves, ranges, sum(self._costs[k] for k in cone))
            self.meanings[shape] = list(meanings_of(part, guesses_at(part)))
        for meaning in self.meanings[shape]:
            if (merit := self._merit(meaning, cone, cost)) is not None:
                yield _Option(merit, leaves, meaning)

    def _merit(self, meaning: Meaning, cone: list[int], cost: int) -> int | None:
        """A guess that saves a few ANDs of a wide word would take a loop's end, and hide it."""
        saving, width = cost - meaning.cost, self._ranges[cone[-1]].size.bit_length()
        is_worth_it = meaning.cost < _WORTH_IT * cost and saving * _BITS_PER_AND >= width
        return saving if is_worth_it else None

    def _own_cost(self, cone: list[int]) -> int:
        """Return the estimate of the nodes that only the root needs."""
        lost, total = Counter[int](), 0
        for index in reversed(cone):
            if index == cone[-1] or lost[index] == self._readers[index]:
                total += self._costs[index]
                lost.update(map(node_of, self.words.nodes[index].operands))
            elif self._is_cautious and self._costs[index]:
                return 0
        return total

    def _is_proved(self, option: _Option) -> bool:
        return option.meaning.is_proved(self._judge) and all(map(self._is_in_range, option.leaves))

    def _is_in_range(self, leaf: int) -> bool:
        """What an assertion says of a leaf is proved too."""
        if self._ranges[leaf] != self._plain_ranges[leaf] and leaf not in self._confirmed:
            words, own = WordBuilder(), self.words
            word, domain = words.copied(own.nodes, [2 * leaf, own.domain], {})
            inside = words.is_within(word, *self._ranges[leaf])
            self._confirmed[leaf] = self._judge.accepts(words, own.parameters, domain, [inside])
        return self._confirmed.get(leaf, True)

    def _release(self, root: int) -> None:
        waiting = [root]
        while waiting:
            for operand in map(node_of, self.words.nodes[waiting.pop()].operands):
                self._readers[operand] -= 1
                if not self._readers[operand]:
                    waiting.append(operand)

    def _rebuilt(self, chosen: dict[int, _Option]) -> WordGraph:
        """The domain states the ranges that were relied on, since it may read a new word itself."""
        own, words, made = self.words, WordBuilder(), dict[int, Number]()
        inputs = (k for k, node in enumerate(own.nodes) if node.operator is Operator.INPUT)
        words.copied(own.nodes, [2 * k for k in inputs], made)
        for root, (_, leaves, meaning) in sorted(chosen.items()):
            given = words.copied(own.nodes, [2 * leaf for leaf in leaves], made)
            words.origin = own.nodes[root].origin
            word = meaning.guess(words, given)
            made[root] = words.make(Operator.AND, word, 1) if own.nodes[root].is_flag else word
        *outputs, domain = words.copied(own.nodes, [*own.outputs, own.domain], made)
        relied_on = (k for k, is_so in self._confirmed.items() if is_so and k in made)
        domain = words.all_of(
            [domain, *(words.is_within(made[k], *self._ranges[k]) for k in relied_on)]
        )
        graph = words.graph(own.parameters, outputs, own.output_widths, words.literal(domain))
        return graph._replace(asserts=own.asserts)


class _ResiduePass(_Pass):
    def _merit(self, meaning: Meaning, cone: list[int], cost: int) -> int | None:
        """The fewest leaves come first, and then the smallest part."""
        size = len(meaning.part.ranges) * self._size + len(cone)
        return -size if meaning.is_affine_in_residues else None
