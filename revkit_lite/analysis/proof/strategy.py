"""The order in which the provers are tried."""

import math
import time
from collections.abc import Sequence
from importlib.util import find_spec

import attrs

from revkit_lite.algebra.cubes import mask_of, scatter_bits
from revkit_lite.analysis.proof.aiming import aimed_at_steps
from revkit_lite.analysis.proof.diagrams import by_diagram
from revkit_lite.analysis.proof.graph import MiterGraph
from revkit_lite.analysis.proof.miter import Miter, by_enumeration, by_sampling
from revkit_lite.analysis.proof.pieces import (
    agreeing_pieces,
    anchored,
    shared_ends,
    without_repeats,
)
from revkit_lite.analysis.proof.sat import by_sat
from revkit_lite.analysis.proof.sparse import moves_row
from revkit_lite.analysis.proof.symbolic import by_polynomials
from revkit_lite.analysis.proof.unitary import MAX_UNITARY_LINES, NO_PROOF, by_unitary
from revkit_lite.analysis.simulation.sampling import Sample, joined, run_steps
from revkit_lite.ir.graph import varied_planes
from revkit_lite.ir.steps import Step, undo
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

EXHAUSTIVE_INPUTS = 26  # all rows then take seconds for a circuit of ordinary length
NO_SOLVER = 0.0  # a deadline that has always passed
_CHEAP_WORK = 1 << 26  # word operations: some tens of milliseconds
_RANDOM_ROWS, _DIRECTED_ROWS = 1 << 12, 1 << 14  # a refutation here saves a prover's whole time
_CHECK_RANDOM_ROWS, _CHECK_DIRECTED_ROWS = 1 << 11, 1 << 11  # fewer, since every call pays for them
_CHECK_INPUTS = 16  # up to here, all rows cost about as much as a sample
_GRAPH_SHARE, _GRAPH_SECONDS = 0.1, 5  # the graph succeeds soon or never; SAT gets the rest
_VARIED_ROWS = 1 << 10  # at each density, for gates that even rows seldom fire
_SUPERPOSED_ROWS = 8  # each is simulated by itself, with amplitudes
_DIAGRAM_STEPS = 300_000  # about a second


def decide(miter: Miter, deadline: float) -> Verdict:
    """Prove or refute a miter. The SAT solver and long exact unitaries are bound by `deadline`."""
    if miter.exhaustive_work <= _CHEAP_WORK:
        verdict = _exactly(miter, deadline)
        if verdict.status != "undecided":
            return verdict
    sample = _with_aimed_rows(miter.sample(_RANDOM_ROWS, _DIRECTED_ROWS), miter)
    verdict = by_sampling(miter, sample)
    if verdict.status == "undecided":
        verdict = _by_superpositions(miter, sample)
    if verdict.status == "undecided":
        verdict = _by_pieces(miter, deadline)
    return verdict


def spot_check(miter: Miter) -> Verdict:
    """Look for a difference in linear time: on every row if that is cheap, else on a sample."""
    if miter.free <= _CHECK_INPUTS or miter.exhaustive_work <= _CHEAP_WORK:
        return _exactly(miter, NO_PROOF)
    sample = miter.sample(_CHECK_RANDOM_ROWS, _CHECK_DIRECTED_ROWS)
    return by_sampling(miter, _with_aimed_rows(sample, miter))


def is_identity(steps: Sequence[Step]) -> bool:
    """Tell whether the steps are proved to do nothing, without the SAT solver."""
    miter, _ = Miter.on_support(without_repeats(steps), [])
    return decide(miter, NO_SOLVER).status == "proved"


def _exactly(miter: Miter, deadline: float) -> Verdict:
    verdict = by_enumeration(miter)
    return by_unitary(miter, deadline) if verdict.status == "undecided" else verdict


def _as_a_whole(miter: Miter, deadline: float) -> Verdict:
    if miter.has_v and miter.width <= MAX_UNITARY_LINES:
        return _exactly(miter, deadline)
    if miter.exhaustive_work > _CHEAP_WORK:
        if not without_repeats([*miter.left, *undo(miter.right)]):
            return proved("the circuits hold the same commuting gates")
        sample = _with_varied_rows(miter.sample(_RANDOM_ROWS // 4, _DIRECTED_ROWS), miter)
        verdict = by_sampling(miter, sample)
        if verdict.status == "undecided":
            verdict = by_polynomials(miter)
        if verdict.status != "undecided":
            return verdict
        graph = MiterGraph(miter, sample, None, _graph_deadline(deadline))
        if not graph.unproved and not graph.must_be_false:
            return proved("every output was reduced to the same node")
        if miter.free > EXHAUSTIVE_INPUTS:
            if deadline != NO_SOLVER:
                verdict = by_diagram(miter, _DIAGRAM_STEPS)
            return by_sat(miter, sample, deadline) if verdict.status == "undecided" else verdict
    return _exactly(miter, deadline)


def _graph_deadline(deadline: float) -> float:
    """Where the solver is at hand, it gets most of the time, and builds the graph again."""
    if deadline == NO_SOLVER or not find_spec("pysat"):
        return math.inf
    now = time.monotonic()
    return now + max(_GRAPH_SHARE * (deadline - now), _GRAPH_SECONDS)


def _with_varied_rows(sample: Sample, miter: Miter) -> Sample:
    """Add sparse and dense rows, which tell apart the rare signals of deep arithmetic."""
    planes, full = varied_planes(miter.free, _VARIED_ROWS)
    return joined([sample, Sample(planes, full.bit_length()).on_lines(miter.constants)])


def _with_aimed_rows(sample: Sample, miter: Miter) -> Sample:
    """Narrow gates can hold a rare value only on lines that start constant."""
    if miter.free == miter.width or miter.has_v:
        return sample
    return joined([sample, aimed_at_steps((miter.left, miter.right), miter.constants)])


def _by_pieces(miter: Miter, deadline: float) -> Verdict:
    """Prove each differing stretch equal on its own support, or else fall back on the whole."""
    head, tail = shared_ends(miter.left, miter.right)
    left, right = (anchored(steps[head : len(steps) - tail]) for steps in (miter.left, miter.right))
    inner, _ = Miter.on_support(left, right)
    sample = inner.sample(_RANDOM_ROWS // 4, _DIRECTED_ROWS)
    restricted = miter.free < miter.width or len(miter.observed) < miter.width
    if restricted and by_sampling(inner, sample).status == "refuted":
        return _as_a_whole(miter, deadline)
    # The solver's time is kept for the whole, unless full equality is what was asked.
    piece_deadline = NO_SOLVER if restricted else deadline
    for ours, theirs in agreeing_pieces(inner.left, inner.right, sample):
        piece, lines = Miter.on_support(left[ours], right[theirs])
        verdict = _as_a_whole(piece, piece_deadline)
        if verdict.status == "undecided" and piece.has_v:
            verdict = _as_a_whole(_closed(piece), piece_deadline)
        if verdict.counterexample is not None:
            prefix = [*miter.left[:head], *left[: ours.start]]
            verdict = _traced_back(miter, prefix, verdict.counterexample, lines)
        elif verdict.status == "undecided" and not (restricted or miter.has_v) and piece == inner:
            return verdict  # the one piece is all that differs
        if verdict.status != "proved":
            return verdict if verdict.status == "refuted" else _as_a_whole(miter, deadline)
    return proved("each differing stretch was proved equal on its own lines")


def _by_superpositions(miter: Miter, sample: Sample) -> Verdict:
    """Refute by the exact state, on a few rows where just one side is not Boolean."""
    if miter.has_v and len(miter.observed) == miter.width:
        rows = run_steps(miter.left, sample)[1] ^ run_steps(miter.right, sample)[1]
        _, tail = shared_ends(miter.left, miter.right)
        left, right = (steps[: len(steps) - tail] for steps in (miter.left, miter.right))
        both = [*left, *undo(right)] if rows else []
        for _ in range(min(rows.bit_count(), _SUPERPOSED_ROWS)):
            if moves_row(both, sample.row(rows)):
                return refuted(sample.row(rows))
            rows ^= 1 << rows.bit_length() - 1
    return undecided("sampled rows agree")


def _closed(piece: Miter) -> Miter:
    """Undo one side after the other, which closes V gates that both leave open."""
    return attrs.evolve(piece, left=[*piece.left, *undo(piece.right)], right=[])


def _traced_back(miter: Miter, prefix: Sequence[Step], row: int, lines: list[int]) -> Verdict:
    """Refute the whole miter from an input on which one piece differs, if that carries over."""
    row = scatter_bits(row, lines)
    start, _ = run_steps(undo(prefix), Sample([row >> i & 1 for i in range(miter.width)], 1))
    allowed = all(c in (None, bit) for c, bit in zip(miter.constants, start, strict=True))
    if allowed and by_sampling(miter, Sample(start, 1)).status == "refuted":
        return refuted(mask_of(line for line, bit in enumerate(start) if bit))
    return undecided("a stretch differs, but the whole may not")
