"""The guesses that fit a part's samples, each with its cost and its proof."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import attrs

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.analysis.simulation.word_rows import rows_near_ties
from revkit_lite.compiler.stage0_recognize.estimates import estimates
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.parts import Guess, Part
from revkit_lite.ir.assumptions import known_ranges
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_graph import WordGraph, constant_at, reduction_of, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range


@attrs.define(eq=False, slots=False)
class Meaning:
    """A guess that fits the samples of a part."""

    part: Part
    guess: Guess
    graph: WordGraph
    is_right: bool | None = None  # until the prover is asked

    @property
    def bounds(self) -> Range:
        """The range of the guess."""
        (literal,) = self.graph.outputs
        return Range(0, 1) if is_negated(literal) else known_ranges(self.graph)[node_of(literal)]

    @cached_property
    def cost(self) -> int:
        """About how many ANDs it takes."""
        costs = estimates(self.graph)
        return sum(costs[k] for k in word_cone(self.graph.nodes, self.graph.outputs))

    @cached_property
    def is_affine_in_residues(self) -> bool:
        """Whether it is affine for a modulus that its leaves are below."""
        nodes = self.graph.nodes
        last = nodes[node_of(self.graph.outputs[0])]
        factors = (node.operands[1] for node in nodes if node.operator is Operator.MULTIPLY)
        is_affine = all(constant_at(nodes, factor) is not None for factor in factors)
        is_on_residues = all(0 <= low <= high <= last.high for low, high in self.part.ranges)
        return is_affine and is_on_residues and bool(reduction_of(nodes, last))

    def is_proved(self, judge: Judge) -> bool:
        """Ask the prover, once. It first gets the rows at which the part's tests are tied."""
        if self.is_right is None:
            part, words = self.part, WordBuilder()
            leaves, domain = part.leaves_in(words)
            pair = self.guess(words, leaves), part.own(words, leaves)
            rows = rows_near_ties(part.graph_of(part.own))
            rows = [*map(part.row_of, part.samples.points), *rows]
            self.is_right = judge.accepts(words, part.widths, domain, equal=[pair], rows=rows)
        return self.is_right


def meanings_of(part: Part, guesses: Iterable[Guess]) -> Iterator[Meaning]:
    """Yield them. A part that is the same on all samples tests for a rare event, and has none."""
    values = part.samples.values
    for guess in guesses if len(set(values)) > 1 else ():
        if part.sampled(graph := part.graph_of(guess)) == values:
            yield Meaning(part, guess, graph)
