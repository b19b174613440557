"""Use the rows that constants make unreachable: fire each gate by the cheapest controls that
agree with its own on every reachable row."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from revkit_lite.algebra.cubes import cube_of
from revkit_lite.algebra.tables import firing_rows
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.analysis.values import MAX_TABLE_INPUTS
from revkit_lite.ir.ops import Op, cnot_op, num_controls
from revkit_lite.passes.context import PassContext

_MAX_LINES = 256  # each line is tried as a control of each gate
_MAX_PAIRED_LINES = 32  # up to here, two lines and a product are tried together
_MAX_RUN = 6  # gates that one may replace; a longer run seldom can be


def resubstitute(ops: list[Op], context: PassContext) -> list[Op]:
    """Rewrite each short run on one target, or else its gates one by one."""
    width, goal = context.width, context.goal
    free = width - len(context.known)
    if not context.known or free > MAX_TABLE_INPUTS or width > _MAX_LINES:
        return ops
    if width * len(ops) << max(free, 12) > context.budget.simulated_bits:
        return ops
    sample = every_row_given(context.known, width)
    planes, full = sample.planes, sample.full
    result: list[Op] = []
    for target, grouped in groupby(ops, key=lambda op: op[0]):
        goal.meter.poll()
        run, change = [], 0
        for op in grouped:
            rows = firing_rows(op[1], op[2], planes, full)
            change ^= rows
            cheap = num_controls(op) < 2 and 0 < rows < full
            run += (
                [op]
                if cheap
                else min([[op], *_candidates(rows, target, planes, full)], key=goal.total)
            )
        if 1 < len(run) <= _MAX_RUN or not change:
            run = min([run, *_candidates(change, target, planes, full)], key=goal.total)
        planes[target] ^= change
        result += run
    return result


def _candidates(rows: int, target: int, planes: Sequence[int], full: int) -> Iterator[list[Op]]:
    """Yield ways to flip `target` on `rows`: a product, an XOR of lines, or one of each."""
    if not rows:
        yield []
        return
    literals = {plane ^ full: ~line for line, plane in enumerate(planes) if line != target}
    literals |= {plane: line for line, plane in enumerate(planes) if line != target}
    if product := _product(rows, target, literals, full):
        yield [product]
    for line, plane in enumerate(planes):
        if line == target or plane in (0, full):
            continue
        if rows ^ plane in literals:
            yield [cnot_op(line, target), (target, *cube_of([literals[rows ^ plane]]))]
        elif len(planes) <= _MAX_PAIRED_LINES:
            if product := _product(rows ^ plane, target, literals, full):
                yield [cnot_op(line, target), product]
            for other in range(line):
                third = literals.get(rows ^ plane ^ planes[other])
                if third is not None and other != target:
                    yield [
                        cnot_op(line, target),
                        cnot_op(other, target),
                        (target, *cube_of([third])),
                    ]


def _product(rows: int, target: int, literals: dict[int, int], full: int) -> Op | None:
    """Find few literals whose product is exactly `rows`, greedily."""
    implied = [plane for plane in literals if plane & rows == rows]
    chosen, covered = [], full
    while covered != rows:
        plane = min(implied, key=lambda plane: (plane & covered).bit_count(), default=full)
        if plane & covered == covered or not rows:
            return None
        chosen.append(literals[plane])
        covered &= plane
    return (target, *cube_of(chosen))
