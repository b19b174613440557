"""The question that every prover answers, and the two ways to ask it by simulation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.tables import variable_tables
from revkit_lite.analysis.simulation import bitplanes
from revkit_lite.analysis.simulation.sampling import Sample, directed_sample, run_steps
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.steps import NOT, Step, renumbered, support_of
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

# Up to this many free inputs, Python's integers beat the cost of compiling numpy calls.
_INTEGER_INPUTS = 14
_EVERY_ROW = "every input was simulated"
_NON_BOOLEAN = "V gates leave a control or an output that is not Boolean"


@attrs.frozen
class Miter:
    """Do two step sequences agree on the observed lines, whenever the constants hold?"""

    left: Sequence[Step]
    right: Sequence[Step]
    constants: tuple[int | None, ...]
    observed: tuple[int, ...]

    @classmethod
    def on_support(cls, left: Sequence[Step], right: Sequence[Step]) -> tuple[Miter, list[int]]:
        """Ask for full equality on just the lines that the steps touch, and return those too."""
        lines = support_of([*left, *right])
        free, every = (None,) * len(lines), tuple(range(len(lines)))
        return cls(renumbered(left, lines), renumbered(right, lines), free, every), lines

    @property
    def width(self) -> int:
        """How many lines there are."""
        return len(self.constants)

    @property
    def free(self) -> int:
        """How many lines are not constant."""
        return self.constants.count(None)

    @property
    def has_v(self) -> bool:
        """Whether either side has a V gate."""
        return any(step[0] != NOT for steps in (self.left, self.right) for step in steps)

    @property
    def exhaustive_work(self) -> int:
        """The word operations that `by_enumeration` needs."""
        operations = sum(len(step[1]) for steps in (self.left, self.right) for step in steps)
        return (operations + 4 * self.width) << max(self.free - bitplanes.WORD_BITS, 0)

    def sample(self, random_rows: int, directed_rows: int) -> Sample:
        """Return rows that respect the constants and fire the wide gates of both sides."""
        return directed_sample((self.left, self.right), self.constants, random_rows, directed_rows)


def against_graph(
    steps: Sequence[Step],
    graph: Graph,
    constants: tuple[int | None, ...],
    outputs: range,
    restored: Sequence[int],
    oracle: bool = False,
) -> Miter:
    """Evaluate the graph on a fresh line for each node, and let both sides end with its outputs.

    For an `oracle`, those are XORed into what the output lines held.
    """
    wanted, results, end = _evaluating(graph, len(constants))
    copies = range(end, end + len(outputs))
    wanted += [(NOT, (x,), line) for x, line in zip(results, copies, strict=True)]
    copying: list[Step] = [(NOT, (x,), line) for x, line in zip(outputs, copies, strict=True)]
    return Miter(
        wanted + (copying if oracle else []),
        [*steps, *copying],
        constants + (0,) * (copies.stop - len(constants)),
        (*copies, *restored),
    )


def within(miter: Miter, domain: Graph) -> Miter:
    """Ask only about the rows on which a graph of the first lines gives 1."""
    first, (inside,), flag = _evaluating(domain, miter.width)
    first.append((NOT, (inside,), flag))
    masked = range(flag + 1, flag + 1 + len(miter.observed))
    last = [(NOT, (flag, x), line) for x, line in zip(miter.observed, masked, strict=True)]
    constants = miter.constants + (0,) * (masked.stop - miter.width)
    left, right = ([*first, *steps, *last] for steps in (miter.left, miter.right))
    return Miter(left, right, constants, tuple(masked))


def _evaluating(graph: Graph, width: int) -> tuple[list[Step], list[int], int]:
    """Return steps on fresh lines from `width` on, the outputs as controls, and the next line."""
    end = width + 1 + len(graph.inner)
    lines = [width, *range(graph.inputs), *range(width + 1, end)]

    def control(literal: int) -> int:
        return ~lines[node_of(literal)] if is_negated(literal) else lines[node_of(literal)]

    steps: list[Step] = []
    for node in graph.inner:
        is_and, left, right = graph.nodes[node]
        products = [(left, right)] if is_and else [(left,), (right,)]
        steps += [(NOT, tuple(map(control, product)), lines[node]) for product in products]
    return steps, list(map(control, graph.outputs)), end


def every_row_given(known: Mapping[int, int], width: int) -> Sample:
    """Return every row on which the `known` lines have their values."""
    return every_row([known.get(line) for line in range(width)])


def every_row(constants: Sequence[int | None]) -> Sample:
    """Return all assignments of the lines that are not constant."""
    count = constants.count(None)
    return Sample(list(variable_tables(count)), 1 << count).on_lines(constants)


def _compare(miter: Miter, sample: Sample) -> tuple[int, int]:
    """Return the rows that surely differ, and those that are not Boolean."""
    (left, left_bad), (right, right_bad) = (run_steps(s, sample) for s in (miter.left, miter.right))
    differing = 0
    for line in miter.observed:
        differing |= left[line] ^ right[line]
    return differing & ~(left_bad | right_bad), left_bad | right_bad


def by_sampling(miter: Miter, sample: Sample) -> Verdict:
    """Refute on the sample's rows, or leave undecided."""
    differing, _ = _compare(miter, sample)
    return refuted(sample.row(differing)) if differing else undecided("sampled rows agree")


def by_enumeration(miter: Miter) -> Verdict:
    """Simulate every input. Only rows that are not Boolean leave this undecided."""
    if miter.free <= _INTEGER_INPUTS:
        sample = every_row(miter.constants)
        differing, non_boolean = _compare(miter, sample)
        if differing:
            return refuted(sample.row(differing & -differing))
        return undecided(_NON_BOOLEAN) if non_boolean else proved(_EVERY_ROW)
    words = bitplanes.exhaustive_words(miter.constants)
    left, right = (bitplanes.Kernel(s, miter.width, words) for s in (miter.left, miter.right))
    observed, verdict = list(miter.observed), proved(_EVERY_ROW)
    for block in bitplanes.exhaustive_blocks(miter.constants, words):
        for program in (left, right):
            np.copyto(program.planes, block)
            program.run()
        left.planes ^= right.planes
        unknown = left.non_boolean | right.non_boolean
        rows = np.bitwise_or.reduce(left.planes[observed], axis=0) & ~unknown
        if rows.any():
            return refuted(bitplanes.row_value(block, bitplanes.first_row(rows)))
        if unknown.any():
            verdict = undecided(_NON_BOOLEAN)
    return verdict
