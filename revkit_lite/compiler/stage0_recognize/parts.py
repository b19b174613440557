"""The parts of a word graph that compute one word from few others, each as a function by itself."""

import math
import random
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple, TypeAlias

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import WordGraph, WordNode, reduction_of, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.ir.word_values import column_of, columns_on

Cut: TypeAlias = frozenset[int]  # nodes, through which every way to the inputs leads
Point: TypeAlias = tuple[int, ...]  # a value for each leaf
Guess: TypeAlias = Callable[[WordBuilder, Sequence[Number]], Number]  # builds a word of the leaves

_MAX_LEAVES = 3  # as in a sum under a condition
_KEPT = 2  # cuts of each size and each merit; the work grows with the square of this
_POINTS = 24  # a wrong guess that passes so many is left to the prover


def cuts_of(
    nodes: Sequence[WordNode], readers: Mapping[int, int], is_a_leaf: Callable[[int], bool]
) -> list[list[Cut]]:
    """Return some cuts for each node that has readers. None of a node's cuts holds another.

    A word that one flag decides, such as a mask, is no leaf, since the flag says more.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> nodes = words_of(BooleanFunction.from_python(lambda x, y: (x + y) * x, [8, 8])).nodes
    >>> list(map(sorted, cuts_of(nodes, {1: 2, 2: 1, 3: 1, 4: 1}, lambda _: False)[-1]))
    [[1, 3], [1, 2]]
    """
    found, widths = list[list[Cut]](), [node.width for node in nodes]
    for index, node in enumerate(nodes):
        cuts = {Cut()} if node.operands and readers.get(index) and not is_a_leaf(index) else set()
        for operand in map(node_of, node.operands):
            if nodes[operand].operator is not Operator.CONSTANT:
                flags = [x for x in found[operand] if len(x) == 1 and nodes[min(x)].is_flag]
                below = found[operand] if flags else [Cut([operand]), *found[operand]]
                cuts = {both for a in cuts for b in below if len(both := a | b) <= _MAX_LEAVES}
        found.append(_likeliest(widths, cuts, readers))
    return found


def _likeliest(widths: Sequence[int], cuts: set[Cut], readers: Mapping[int, int]) -> list[Cut]:
    """Keep the nearest, the farthest, the narrowest, and those most read, as a loop's operands."""
    kept: list[Cut] = []
    for _, alike in groupby(sorted(cuts, key=lambda x: (len(x), sorted(-k for k in x))), len):
        own = [cut for cut in alike if not any(other < cut for other in kept)]
        most_read = sorted(own[_KEPT:], key=lambda cut: -math.prod(readers[leaf] for leaf in cut))
        narrowest = sorted(own, key=lambda cut: sum(widths[leaf] for leaf in cut))
        kept += dict.fromkeys(own[:_KEPT] + most_read[:_KEPT] + own[-1:] + narrowest[:1])
    return kept


def cone_above(nodes: Sequence[WordNode], root: int, cut: Cut, most: int) -> list[int] | None:
    """Return the nodes between a cut and its root in order, unless there are more than so many."""
    found, waiting = {root}, [root]
    while waiting and len(found) <= most:
        for operand in map(node_of, nodes[waiting.pop()].operands):
            if operand not in found and operand not in cut and nodes[operand].operands:
                found.add(operand)
                waiting.append(operand)
    return sorted(found) if len(found) <= most else None


def shape_of(
    nodes: Sequence[WordNode], cone: Sequence[int], leaves: Sequence[int], ranges: Sequence[Range]
) -> Hashable:
    """Return what equal parts share."""
    places = {k: place for place, k in enumerate([*leaves, *cone])}

    def operand(literal: int) -> Hashable:
        index = node_of(literal)
        return places.get(index, (nodes[index].low,)), is_negated(literal)

    steps = ((nodes[k].operator, nodes[k].detail, *map(operand, nodes[k].operands)) for k in cone)
    return *ranges, *steps


class Samples(NamedTuple):
    """Some points, and a part's value at each."""

    points: list[Point]
    values: list[int]


class Part:
    """The last node of a cone, as a function of leaves that take any values in their `ranges`."""

    def __init__(
        self,
        nodes: Sequence[WordNode],
        cone: list[int],
        leaves: list[int],
        ranges: list[Range],
        cost: int,
    ) -> None:
        self.cost = cost  # the estimate of all its nodes
        self.nodes, self.cone, self.leaves, self.ranges = nodes, cone, leaves, ranges
        self._offsets = [min(low, 0) for low, _ in ranges]  # since an input is unsigned
        self.widths = [max(high - min(low, 0), 1).bit_length() for low, high in ranges]
        self._starts = list(accumulate(self.widths, initial=0))
        steps = (nodes[index] for index in cone)  # a mask of low bits counts as a remainder
        self.operators = {
            Operator.REMAINDER if reduction_of(nodes, x) else x.operator for x in steps
        }

    def own(self, words: WordBuilder, leaves: Sequence[Number]) -> Number:
        """Build the part as it is spelt."""
        made = dict(zip(self.leaves, leaves, strict=True))
        return words.copied(self.nodes, [2 * self.cone[-1]], made)[0]

    @property
    def is_unsigned(self) -> bool:
        """Whether no leaf can be negative."""
        return not any(self._offsets)

    def leaves_in(self, words: WordBuilder) -> tuple[list[Number], Number]:
        """Return the leaves as inputs, and the flag that they are within their ranges."""
        inputs = zip(map(words.input, self._starts, self.widths), self._offsets, strict=True)
        leaves = [words.make(Operator.ADD, *pair) for pair in inputs]
        pairs = zip(leaves, self.ranges, strict=True)
        return leaves, words.all_of([words.is_within(leaf, *known) for leaf, known in pairs])

    def graph_of(self, guess: Guess) -> WordGraph:
        """Return the graph whose one output is a word of the leaves. Its width says nothing."""
        leaves, domain = self.leaves_in(words := WordBuilder())
        return words.graph(self.widths, [guess(words, leaves)], [1], words.literal(domain))

    def row_of(self, point: Point) -> int:
        """Return a point as the inputs of such a graph."""
        fields = zip(point, self._offsets, self._starts, strict=False)
        return sum(value - offset << start for value, offset, start in fields)

    def at(self, points: Sequence[Point]) -> list[int]:
        """Return the part's value at some points."""
        columns = dict(zip(self.leaves, map(list, zip(*points, strict=True)), strict=True))
        for index in word_cone(self.nodes, [2 * self.cone[-1]], columns):
            columns[index] = column_of(self.nodes[index], columns, range(len(points)))
        return columns[self.cone[-1]]

    def sampled(self, guessed: WordGraph) -> list[int]:
        """Return the value of a guess's graph at the points of the samples."""
        rows = list(map(self.row_of, self.samples.points))
        return columns_on(guessed.nodes, guessed.outputs, rows)[0]

    @cached_property
    def samples(self) -> Samples:
        """Points at the ends of the ranges, at random, and of all sizes."""
        points = list(zip(*map(_drawn, self.ranges, range(_MAX_LEAVES)), strict=True))
        return Samples(points, self.at(points))


@lru_cache(maxsize=1024)
def _drawn(known: Range, seed: int) -> list[int]:
    rng, (low, high), values = random.Random(seed), known, list(known)
    for _ in range(_POINTS // 4):
        small = rng.randint(0, high - low) >> rng.randint(0, (high - low).bit_length())
        values += rng.randint(low, high), rng.randint(low, high)
        values += low + small, rng.choice([low, high, high - small])
    return values
