"""Open wide gates into ladders: those that are dear, or all of them before Clifford+T."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.ops import Op, num_controls, ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, most_controls, support_of
from revkit_lite.mapping import nct
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.templates import cancel
from revkit_lite.steering.goal import CostGoal


def open_dear_gates(ops: list[Op], context: PassContext) -> list[Op]:
    """Replace each wide gate that costs more than its ladder.

    >>> context = PassContext(CostGoal("toffoli", 7), {6: 0})
    >>> len(open_dear_gates([(5, 0b11111, 0b11111)], context))
    7
    """
    goal, sizes = context.goal, set(map(num_controls, ops)) - {0, 1, 2}
    least = {c: (2 * c - 3 if context.known else 4 * c - 8) * goal.weight(2) for c in sizes}
    if all(goal.weight(controls, True) <= price for controls, price in least.items()):
        return ops
    return nct.lowered(ops, goal.width, context.known, lambda op, new: goal.total(new) < goal[op])


class Opened(NamedTuple):
    """Steps of at most two controls, and the constant lines that they leave alone."""

    steps: list[Step]
    spare: list[int]


def spare_lines(steps: Sequence[Step], constants: Sequence[int | None]) -> list[int]:
    """Return the constant lines that no step touches."""
    lines = {line for line, value in enumerate(constants) if value is not None}
    return sorted(lines.difference(support_of(steps))) if lines else []


def with_ladders(steps: list[Step], constants: Sequence[int | None], kept: int) -> Opened:
    """Open all wide gates, on constant lines. Beyond the first of those, leave `kept` spare."""
    if constants.count(None) < len(constants):
        steps = Tags(constants).followed(steps).steps
    spare, most = spare_lines(steps, constants), most_controls(steps)
    if most <= 2:
        return Opened(steps, spare)
    rungs = spare[: max(min(most - 2, len(spare) - kept), 1)]
    width = max([*support_of(steps), *rungs]) + 1 if spare else len(constants)
    known = {x: value for x, value in enumerate(constants[:width]) if value is not None}
    for line in spare[len(rungs) :]:
        known.pop(line, None)
    return Opened(_on_lines(steps, width, known), spare[len(rungs) :])


def _on_lines(steps: Sequence[Step], width: int, known: dict[int, int]) -> list[Step]:
    """Open the wide gates, and cancel what neighbouring ladders share."""
    result: list[Step] = []
    context = PassContext(CostGoal(toffoli.OBJECTIVE, width, max_controls=2))
    targets = {target for _, _, target in steps}
    unchanged = {line: value for line, value in known.items() if line not in targets}
    for plain, stretch in groupby(steps, key=lambda step: step[0] == NOT):
        if plain:
            ops = nct.lowered(ops_of_steps(stretch), width, known)
            result += steps_of_ops(cancel(ops, context))
        else:
            result += stretch
        known = unchanged
    return result
