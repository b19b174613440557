"""The passes by name."""

from typing import Literal

from revkit_lite.ir.ops import Op
from revkit_lite.passes.collapse import collapse, collapse_parts
from revkit_lite.passes.constants import propagate_constants
from revkit_lite.passes.context import Context, Pass
from revkit_lite.passes.factoring import factor
from revkit_lite.passes.garbage import drop_garbage
from revkit_lite.passes.linear_sections import linear_sections
from revkit_lite.passes.polarity import place_nots
from revkit_lite.passes.regions import regions
from revkit_lite.passes.resubstitution import resubstitute
from revkit_lite.passes.search import search
from revkit_lite.passes.templates import cancel, templates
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
]

# Moves of one search at effort 1: so many a gate up to a ceiling, and a few for every gate beyond.
_SHORT_STEPS_PER_GATE, _SHORT_STEPS = 400, 5000
_LONG_STEPS_PER_GATE = 4


def _search(ops: list[Op], context: Context) -> list[Op]:
    steps = min(_SHORT_STEPS_PER_GATE * len(ops), _SHORT_STEPS) + _LONG_STEPS_PER_GATE * len(ops)
    return search(ops, context, steps * context.effort)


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
}
