"""Open wide gates into ladders: those that are dear, or all of them before Clifford+T."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from revkit_lite.analysis.objectives import toffoli
from revkit_lite.analysis.values import simplified
from revkit_lite.ir.ops import Op, num_controls, ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, support_of
from revkit_lite.mapping import nct
from revkit_lite.mapping.holding import with_held_products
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


def openings(
    steps: Sequence[Step], constants: Sequence[int | None], measure: bool, compares: bool
) -> Iterator[list[Step]]:
    """Yield the steps with at most two controls each, and with products held where that pays."""
    steps = simplified(steps, constants) if constants.count(None) < len(constants) else steps
    used = set(support_of(steps))
    spare = [line for line, value in enumerate(constants) if value is not None and line not in used]
    most = max((len(controls) for _, controls, _ in steps), default=0)
    # A ladder needs just one clean line. Erasing by measurement needs one for each product.
    rungs = spare[: max(min(most - 2, len(spare) - measure), most > 2)]
    width = max(used.union(rungs), default=0) + 1 if spare else len(constants)
    known = {x: value for x, value in enumerate(constants[:width]) if value is not None}
    known = {line: value for line, value in known.items() if line in used or line in rungs}
    narrow = simplified(_with_ladders(steps, width, known) if most > 2 else steps, constants)
    free = spare[len(rungs) :]
    if free and len(held := with_held_products(narrow, constants, free, measure)) > len(narrow):
        yield simplified(held, constants)
        if measure or not compares:
            return
    yield narrow


def _with_ladders(steps: Sequence[Step], width: int, known: dict[int, int]) -> list[Step]:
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
