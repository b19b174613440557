"""How many moves the annealing search gets on a circuit."""

from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.passes import compound
from revkit_lite.passes.bounds import surplus
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.search import search

# Moves of one search: so many for each Toffoli gate's worth of price that may be saved,
# up to a ceiling; and a few for every gate.
_STEPS_PER_TOFFOLI, _SHORT_STEPS, _LONG_STEPS = 40, 4000, 4000 / 3
_WIDE_GATE_FACTOR = 3  # gates of three controls or more have many more rewrites
_TIGHT_SHARE = 0.2  # of the price may be saved if the nonlinear gates are at their bound
_STEPS_PER_SHORT_GATE, _THOROUGH_STEPS_PER_GATE = 22, 4  # short circuits can afford more
_CORRECTION_SLOWDOWN = 2  # a move takes this much longer if the objective is not a plain sum
_FREE_CNOT_FACTOR = 6  # where CNOT gates are free, the search can go far
_BOUNDED_GATES = 200  # up to here, a circuit is short
# A short circuit is searched again, so many times at most, while that saves this share.
_REPEATS, _PAYS = 5, 0.015


def _search_steps(ops: list[Op], context: PassContext) -> float:
    """Return the moves for a first search, before the budget multiplies them."""
    goal, wide = context.goal, [op for op in ops if num_controls(op) > 2]
    worth = goal.total(ops) + (_WIDE_GATE_FACTOR - 1) * goal.total(wide)
    worth /= max(goal.table_weight(min(2, context.width - 1)), goal.unit)
    short, free = len(ops) <= _BOUNDED_GATES, context.known or context.garbage
    if short and not free and not goal.objective.free_linear:
        nonlinear = sum(num_controls(op) > 1 for op in ops)
        worth *= max(_TIGHT_SHARE, (surplus(ops) / (nonlinear + 1)) ** 2)
    most = _SHORT_STEPS if short else _LONG_STEPS
    steps = min(_STEPS_PER_TOFFOLI * worth, most) + len(ops)
    if short:
        steps += _STEPS_PER_SHORT_GATE * min(max(len(ops) - 4, 0), 40)
    if floor := context.budget.search_floor:
        steps = max(steps, _THOROUGH_STEPS_PER_GATE * len(ops), min(_SHORT_STEPS, floor * len(ops)))
    elif goal.objective.free_linear:
        steps *= _FREE_CNOT_FACTOR
    elif compound.correction(context):
        steps /= _CORRECTION_SLOWDOWN
    return steps


def planned_search(ops: list[Op], context: PassContext) -> list[Op]:
    """Search a circuit, and a short one again for as long as that pays."""
    if not context.budget.search_rounds:
        return ops
    goal, steps = context.goal, _search_steps(ops, context)
    for _ in range(_REPEATS if len(ops) <= _BOUNDED_GATES else 1):
        before, ops = ops, search(ops, context, steps * context.budget.search_rounds)
        if goal.total(ops) >= (1 - _PAYS) * goal.total(before):
            break
        steps = max(steps, _LONG_STEPS) if len(ops) > 12 else steps
    return ops
