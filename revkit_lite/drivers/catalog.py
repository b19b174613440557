"""The passes by name."""

from typing import Literal

from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.mapping.nct import lowered
from revkit_lite.passes import compound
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

# Moves of one search at effort 1: so many for each Toffoli gate's worth of price, since that is
# what there is to gain, up to a ceiling; and a few for every gate.
_STEPS_PER_TOFFOLI, _SHORT_STEPS = 36, 5000
_WIDE_GATE_FACTOR = 4  # gates of three controls or more have many more rewrites
_STEPS_PER_GATE = 4
_THOROUGH_STEPS_PER_GATE = 400
_CORRECTION_SLOWDOWN = 2  # a move takes this much longer if the objective is not a plain sum


def _search(ops: list[Op], context: PassContext) -> list[Op]:
    goal, wide = context.goal, [op for op in ops if num_controls(op) > 2]
    worth = goal.total(ops) + (_WIDE_GATE_FACTOR - 1) * goal.total(wide)
    worth /= max(goal.table_weight(min(2, context.width - 1)), goal.unit)
    steps = min(_STEPS_PER_TOFFOLI * worth, _SHORT_STEPS) + _STEPS_PER_GATE * len(ops)
    if context.effort > 1:
        steps = max(steps, min(_SHORT_STEPS, _THOROUGH_STEPS_PER_GATE * len(ops)))
    elif compound.correction(context):
        steps /= _CORRECTION_SLOWDOWN
    return search(ops, context, steps * context.effort)


def _ladders(ops: list[Op], context: PassContext) -> list[Op]:
    goal = context.goal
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
