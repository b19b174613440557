"""The passes by name."""

from typing import Literal

from revkit_lite.analysis.costs import counts_toffolis
from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.mapping.nct import lowered
from revkit_lite.passes import compound
from revkit_lite.passes.bounds import surplus
from revkit_lite.passes.collapse import collapse, collapse_parts
from revkit_lite.passes.constants import propagate_constants
from revkit_lite.passes.context import Pass, PassContext
from revkit_lite.passes.factoring import factor
from revkit_lite.passes.garbage import drop_garbage
from revkit_lite.passes.linear_sections import linear_sections
from revkit_lite.passes.polarity import place_nots
from revkit_lite.passes.regions import regions
from revkit_lite.passes.resubstitution import resubstitute
from revkit_lite.passes.resynthesis import resynthesize
from revkit_lite.passes.reuse import reuse_products
from revkit_lite.passes.search import search
from revkit_lite.passes.templates import cancel, templates
from revkit_lite.passes.tensor_rank import lower_rank
from revkit_lite.passes.windows import four_line_windows, three_line_windows

PassName = Literal[
    "identities",
    "cancel",
    "templates",
    "polarity",
    "regions",
    "factoring",
    "windows3",
    "windows4",
    "linear",
    "collapse",
    "collapse_parts",
    "constants",
    "unreachable",
    "garbage",
    "search",
    "rank",
    "reuse",
    "network",
    "ladders",
]

# Moves of one search at effort 1: so many for each Toffoli gate's worth of price that may be saved,
# up to a ceiling; and a few for every gate.
_STEPS_PER_TOFFOLI, _SHORT_STEPS = 40, 4000
_WIDE_GATE_FACTOR = 3  # gates of three controls or more have many more rewrites
_TIGHT_SHARE = 0.2  # of the price may be saved if the nonlinear gates are at their bound
_STEPS_PER_GATE, _STEPS_PER_SHORT_GATE = 1, 22
_THOROUGH_STEPS, _THOROUGH_STEPS_PER_GATE = 4000, 200
_CORRECTION_SLOWDOWN = 2  # a move takes this much longer if the objective is not a plain sum
_FREE_CNOT_FACTOR = 6
_BOUNDED_GATES = 200
# A short circuit is searched again, so many times at most, while that saves this share.
_REPEATS, _PAYS = 5, 0.015


def _search_steps(ops: list[Op], context: PassContext) -> float:
    """Return the moves for a first search, before the effort multiplies them."""
    goal, wide = context.goal, [op for op in ops if num_controls(op) > 2]
    worth = goal.total(ops) + (_WIDE_GATE_FACTOR - 1) * goal.total(wide)
    worth /= max(goal.table_weight(min(2, context.width - 1)), goal.unit)
    short, free = len(ops) <= _BOUNDED_GATES, context.known or context.garbage
    if short and not free and not counts_toffolis(goal.model):
        nonlinear = sum(num_controls(op) > 1 for op in ops)
        worth *= max(_TIGHT_SHARE, (surplus(ops) / (nonlinear + 1)) ** 2)
    steps = min(
        _STEPS_PER_TOFFOLI * worth, _SHORT_STEPS if short else _SHORT_STEPS / 3
    ) + _STEPS_PER_GATE * len(ops)
    if short:
        steps += _STEPS_PER_SHORT_GATE * min(max(len(ops) - 4, 0), 40)
    if context.effort > 1:
        steps = max(
            4 * _STEPS_PER_GATE * len(ops),
            steps,
            min(_THOROUGH_STEPS, _THOROUGH_STEPS_PER_GATE * len(ops)),
        )
    elif counts_toffolis(goal.model):  # CNOT gates are free, so the search can go far
        steps *= _FREE_CNOT_FACTOR
    elif compound.correction(context):
        steps /= _CORRECTION_SLOWDOWN
    return steps


def _search(ops: list[Op], context: PassContext) -> list[Op]:
    goal, steps = context.goal, _search_steps(ops, context)
    for _ in range(_REPEATS if len(ops) <= _BOUNDED_GATES else 1):
        before, ops = ops, search(ops, context, steps * context.effort)
        if goal.total(ops) >= (1 - _PAYS) * goal.total(before):
            break
        steps = max(steps, _SHORT_STEPS / 3) if len(ops) > 12 else steps
    return ops


def _ladders(ops: list[Op], context: PassContext) -> list[Op]:
    goal, sizes = context.goal, set(map(num_controls, ops)) - {0, 1, 2}
    least = {c: (2 * c - 3 if context.known else 4 * c - 8) * goal.weight(2) for c in sizes}
    if all(goal.weight(controls, True) <= price for controls, price in least.items()):
        return ops
    return lowered(ops, context.width, context.known, lambda op, new: goal.total(new) < goal[op])


# "identities" works on whole gates, so it is not among these.
PASSES: dict[PassName, Pass] = {
    "cancel": cancel,
    "templates": templates,
    "polarity": place_nots,
    "regions": regions,
    "factoring": factor,
    "windows3": three_line_windows,
    "windows4": four_line_windows,
    "linear": linear_sections,
    "collapse": collapse,
    "collapse_parts": collapse_parts,
    "constants": propagate_constants,
    "unreachable": resubstitute,
    "garbage": drop_garbage,
    "search": _search,
    "rank": lower_rank,
    "reuse": reuse_products,
    "network": resynthesize,
    "ladders": _ladders,
}
