"""The passes by name."""

from typing import Literal

from revkit_lite.passes.collapse import collapse, collapse_parts
from revkit_lite.passes.constants import propagate_constants
from revkit_lite.passes.context import Pass
from revkit_lite.passes.factoring import factor, reuse_products
from revkit_lite.passes.garbage import drop_garbage
from revkit_lite.passes.linear_sections import linear_sections
from revkit_lite.passes.opening import open_dear_gates
from revkit_lite.passes.polarity import place_nots
from revkit_lite.passes.regions import regions
from revkit_lite.passes.resubstitution import resubstitute
from revkit_lite.passes.resynthesis import resynthesize
from revkit_lite.passes.search_plan import planned_search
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
    "search": planned_search,
    "rank": lower_rank,
    "reuse": reuse_products,
    "network": resynthesize,
    "ladders": open_dear_gates,
}
