"""Drop and simplify the gates that only garbage outputs depend on."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.ops import Op, run_ops
from revkit_lite.passes.context import PassContext
from revkit_lite.steering.goal import CostGoal

_MAX_TABLE_INPUTS = 12  # all rows are simulated for each gate that might go
_MAX_TRIED_GATES = 150  # each trial simulates the rest of the circuit


def live_ops(ops: Sequence[Op], garbage: int) -> list[Op]:
    """Return the ops whose target reaches an output that matters."""
    kept = []
    for op in reversed(ops):
        if not garbage >> op[0] & 1:
            kept.append(op)
            garbage &= ~op[1]
    return kept[::-1]


def drop_garbage(ops: list[Op], context: PassContext) -> list[Op]:
    """Drop dead gates; in a small circuit, also each gate and control that no output notices."""
    if not context.garbage:
        return ops
    ops = live_ops(ops, context.garbage)
    width = context.width
    if width - len(context.known) > _MAX_TABLE_INPUTS:
        return ops
    sample = every_row_given(context.known, width)
    observed = [line for line in range(width) if not context.garbage >> line & 1]
    return live_ops(without_unnoticed(ops, sample, observed, context.goal), context.garbage)


def without_unnoticed(
    ops: list[Op], sample: Sample, observed: Sequence[int], goal: CostGoal
) -> list[Op]:
    """Drop each gate and control that no observed line notices on the rows of `sample`."""
    if len(ops) > _MAX_TRIED_GATES:
        return ops
    planes, full = sample.planes, sample.full
    wanted = run_ops(ops, planes, full)
    result: list[Op] = []
    for position, op in enumerate(ops):
        goal.meter.poll()
        best = [op]
        target, care, ones = op
        for option in [[], *([(target, care ^ 1 << i, ones & ~(1 << i))] for i in bits(care))]:
            if goal.total(option) < goal.total(best):
                outputs = run_ops(option + ops[position + 1 :], planes, full)
                best = option if all(outputs[i] == wanted[i] for i in observed) else best
        result += best
        planes = run_ops(best, planes, full)
    return result
