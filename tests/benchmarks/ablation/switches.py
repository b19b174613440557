"""Each method, recipe and special case that can be turned off, and what then stands in for it."""

import inspect
import math
import textwrap
from pkgutil import resolve_name
from typing import NamedTuple
from unittest import mock

import revkit_lite as rk


def patched(target, change):
    """Replace `module:name`, `module:Class.name` or `module:table.key` by a function of itself."""
    module, _, path = target.partition(":")
    parent, _, name = path.rpartition(".")
    owner = resolve_name(f"revkit_lite.{module}:{parent}")
    if isinstance(owner, dict):
        return mock.patch.dict(owner, {name: change(owner[name])})
    return mock.patch.object(owner, name, change(getattr(owner, name)))


class Edit(NamedTuple):
    """Stands for a function with one change to its source, for a case that has no name."""

    old: str
    new: str

    def __call__(self, function):
        source, scope = textwrap.dedent(inspect.getsource(function)), {}
        if source.count(self.old) != 1:
            raise LookupError(f"{function.__name__} does not hold {self.old!r} once")
        source = "from __future__ import annotations\n" + source.replace(self.old, self.new)
        exec(source, function.__globals__, scope)
        return scope[function.__name__]


class Switch(NamedTuple):
    home: str  # the suite on which it most likely pays
    target: str
    stand_in: object
    caller: str = ""  # a function that is always on the way, if the target is none or is memoized
    is_shortcut: bool = False  # it is there to save time

    def off(self):
        is_edit = isinstance(self.stand_in, Edit)
        return patched(self.target, self.stand_in if is_edit else lambda _: self.stand_in)

    def watched(self, notify):
        def watching(function):
            def watcher(*arguments, **options):
                notify()
                return function(*arguments, **options)

            return watcher

        module = self.target.partition(":")[0]
        caller = self.caller if ":" in self.caller else f"{module}:{self.caller}"
        return patched(caller if self.caller else self.target, watching)


def unchanged(first, *_, **__):
    return first


def returning(value):
    return lambda *_, **__: value


def refuse(*_):
    raise rk.LimitError


def shortcut(*arguments):
    return Switch(*arguments, is_shortcut=True)


def in_recipes(**homes):
    return {
        f"pass {name}": Switch(home, f"drivers.catalog:PASSES.{name}", unchanged)
        for name, home in homes.items()
    }


NONE, NOTHING, NEVER = returning(None), returning(()), returning(False)
R, C = "drivers.recipes:", "passes.search_plan:"
M, Q, F = "minimization.", "synthesis.cubes.", "synthesis.functions.methods:"
G, T, P = "synthesis.graphs.", "synthesis.tables.", "synthesis.permutations."
MINIMIZED = G + "network:minimized"

SWITCHES = {
    "free inputs": Switch("marks", "passes.collapse:_from_free_inputs", NOTHING),
    "collapse by fewest toffolis": Switch("toffolis", "passes.collapse:fewest_toffolis", NONE),
    "held factors": Switch("ancillas", "passes.factoring:_held", NONE),
    "borrowed factors": Switch("optimize", "passes.factoring:_borrowed", NONE),
    "window moves": Switch("optimize", "passes.search:_Annealer._window", NONE),
    "idle gate moves": Switch("marks", "passes.search:_Annealer._idle_gate", NONE),
    "not gates for polarity": Switch("optimize", "passes.polarity:_cheaper_flips", NOTHING),
    "unnoticed gates": Switch("marks", "passes.garbage:without_unnoticed", unchanged),
    "paired lines": Switch("marks", "passes.resubstitution:_MAX_PAIRED_LINES", 0, "_candidates"),
    "greedy cnots": Switch("linear", P + "linear:_greedy", lambda _, circuit: circuit),
    "thinned cnots": Switch("linear", "passes.linear_sections:thinned_circuit", NONE),
    "convolutions": Switch("arithmetic", "passes.tensor_rank:as_convolution", NONE),
    "flips": Switch("arithmetic", "passes.tensor_rank:flipped", unchanged),
    "rebuilt adder trees": Switch("netlists", M + "minimize:with_rebuilt_trees", unchanged),
    "xors of aigs": Switch("netlists", M + "minimize:with_xors", unchanged),
    "merged nodes": Switch("netlists", M + "minimize:merged", unchanged),
    "stated tables": Switch("luts", G + "network:from_cuts", unchanged),
    "unreachable rows of tables": Switch("luts", M + "stated_tables:_WINDOW_TABLES", 0, "_rebuilt"),
    "descent in tables": Switch("luts", M + "stated_tables:_ROUNDS", 0, "_rebuilt"),
    "split of six inputs": Switch("luts", M + "small_functions:_split", NONE, MINIMIZED),
    "lightened products": Switch(
        "luts", M + "small_functions:_lightened", lambda a, b, *_: (a, b), MINIMIZED
    ),
    "refactoring": Switch("netlists", M + "rewriting:Rewriter._refactored", NONE),
    "one and": Switch("netlists", M + "rewriting:Rewriter._one_and", NONE),
    "narrowed order": Switch("few lines", G + "network:narrowed", unchanged),
    "eager order": Switch("few lines", G + "ordering:_eager", lambda _, order: list(order)),
    "deepest first": Switch("few lines", G + "ordering:_deepest_first", lambda g, _: list(g.inner)),
    "checkpoints": Switch("few lines", G + "schedule:good_cuts", NOTHING),
    "early gathering": Switch(
        "netlists", G + "emission:_RoundWriter._compute_xor", Edit("growth <= 0", "False")
    ),
    "direct ands": Switch("luts", G + "blocks:_above_last_ands", NOTHING),
    "method others": Switch("synthesize", F + "by_other_means", NOTHING),
    "method esop": Switch("synthesize", F + "NAMED.esop", NOTHING),
    "method cube_reorder": Switch("spare lines", F + "NAMED.cube_reorder", NOTHING),
    "method homogeneous": Switch("synthesize", F + "NAMED.homogeneous", NOTHING),
    "thinned homogeneous parts": Switch("synthesize", F + "thinned", returning(([], ()))),
    "thinned tables": Switch("synthesize", T + "xor_into:thinned", lambda forms, *_: ([], forms)),
    "mixed outputs of tables": Switch(
        "synthesize", T + "xor_into:mixed_outputs", lambda c, *_: ([], c)
    ),
    "mixed outputs of cubes": Switch("synthesize", Q + "esop:mixed_outputs", returning(([], []))),
    "outputs as clean lines": Switch("synthesize", Q + "esop:_RESERVES", (), "_in_phases"),
    "separate kronecker forms": Switch("synthesize", Q + "kronecker:separate_form", NONE),
    "nearest tour": Switch("in place", T + "rank:_nearest_first", unchanged),
    "low rank order": Switch("synthesize", T + "rank:low_rank_order", lambda _, n: list(range(n))),
    "joint colourings": Switch("in place", P + "decomposition:_MANY_CYCLES", 64, "stages_of"),
    "fewest toffolis": Switch("sboxes", P + "fewest_toffolis:fewest_toffolis", NONE),
    "arranged for cx": Switch("plug-in", "drivers.lowering:arranged_for_cx", unchanged),
    "held products": Switch("arithmetic", "drivers.forms:with_held_products", unchanged),
    "todd": Switch("arithmetic", "mapping.clifford_t.reducing:reduced", unchanged),
    "multiplexed": Switch("plug-in", "drivers.natives:multiplexed_within", NONE),
    "wrapped circuits": Switch("grover", "transpiler.regrouping:_unwrapped", unchanged),
    "spelt signs": Switch("grover", "transpiler.regrouping:_with_signs", unchanged),
    "lasting order": Switch("mapping", "mapping.nct:_LOOKAHEAD", 0, "lasting_order"),
    "every realization": Switch(
        "mapping", "mapping.realizations:_MAX_ENUMERATED_CONTROLS", 0, "_facing"
    ),
    "lifted v gates": Switch(
        "v gates", "drivers.ncv_circuits:lifted_start", lambda gates, _: ([], gates)
    ),
    "guarded cubes": Switch(
        "spare lines",
        Q + "shared_cubes:_CubeSharer._plan",
        Edit("mode == _CLEAN and helpers < enough", "False"),
        Q + "esop:shared_cubes",
    ),
    "swapped cubes": Switch(
        "synthesize",
        Q + "shared_cubes:_CubeSharer._plan",
        Edit("node.uniform", "False"),
        Q + "esop:shared_cubes",
    ),
    "or of cubes": Switch("tight fits", F + "or_of_cubes", refuse),
    "walks on a control": Switch(
        "cx", "mapping.clifford_t.roles:_save_cx", Edit("shared and pays_alone(position)", "False")
    ),
    "shortened walks": Switch("cx", "mapping.clifford_t.roles:_save_cx", NONE),
    "cancelled cliffords": Switch("cx", "mapping.clifford_t.lowering:cancelled", unchanged),
    "outputs as covers": Switch(
        "tight fits", G + "ordering:_renumbered", Edit("covers.get(node)", "None")
    ),
    "by operands": Switch("few lines", G + "schedule:Scheduler._by_operands", NONE),
    "drifting basis": Switch(
        "arithmetic",
        "passes.tensor_rank:product_circuit",
        Edit("min(undone, drifting + cnot_circuit(lines), key=len)", "undone"),
    ),
    "facing ladders": Switch(
        "mapping",
        "mapping.nct:lowered",
        Edit("width - count - 1 >= count - 2", "False"),
        "lasting_order",
    ),
    "wished completions": Switch(
        "unused states",
        P + "unused_states:_wishes",
        Edit("yield rows ^ images_of(tables, width)", "pass"),
    ),
    "graphs of lifted tables": Switch(
        "marks", "passes.resynthesis:_MAX_TABLE_INPUTS", -1, "_graphs"
    ),
    "trouble ahead": Switch("optimize", "passes.polarity:_trouble", returning(0)),
    "thinned completions": Switch("unused states", P + "unused_states:_thinned", unchanged),
    "ladders on the input": Switch("wide gates", R + "_LADDERS", 0, "passes.opening:nct.lowered"),
    "absorbed cubes": Switch("tight fits", Q + "complement:_ABSORPTION_CUBES", 0, "_absorbed"),
    "opposite literals": Switch(
        "wide covers",
        Q + "cube_tree:_grow",
        Edit("previous is not None and ~previous in holders", "False"),
    ),
    "wide walks": Switch("tight fits", F + "middle_rank", returning(math.inf)),
    "further selectors": Switch(
        "luts", M + "rewriting:Rewriter._selectors", Edit("room and self._tuning.sideways", "False")
    ),
    "xors at hand": shortcut(
        "few lines", G + "schedule:_crossing", Edit("not is_and and", "False and")
    ),
    "largest groups first": Switch(
        "tight fits",
        G + "schedule:Scheduler._candidates",
        Edit("if len(targets) > 1:  #", "if False:  #"),
    ),
    "transposed tour": Switch(
        "synthesize", T + "walk:_Walker._cut", Edit("other_price < price", "False")
    ),
    "inputs changed in place": Switch(
        "marks", "passes.collapse:_from_free_inputs", Edit("not (moved and written)", "True")
    ),
    "method network": Switch("spare lines", "drivers.synthesize:_Maker._network", refuse),
    "recipe final": Switch("synthesize", R + "final", NONE),
    "recipe of raw circuits": Switch("synthesize", R + "_TINY", 0, "_pair_rules"),
    "factoring first": Switch(
        "ancillas", R + "_synthesized", Edit("if context.known:", "if False:")
    ),
    "mixing flips": Switch(
        "structured", "synthesis.tensors.flips:_MIXING_SHARE", 0, "passes.tensor_rank:flipped"
    ),
    "independent terms": Switch("structured", "passes.tensor_rank:_independent", list),
    "mixed tour": Switch("structured", T + "rank:_mix", lambda _, __, total, *___: total),
    "polarity of products": Switch(
        "structured", M + "small_functions:_graph", Edit("key=weight", "key=lambda _: 0"), MINIMIZED
    ),
    "whole collapse": Switch("optimize", R + "whole_circuits", NOTHING),
    "whole network": Switch("marks", R + "graph_circuits", NOTHING),
    "repeated search": Switch("optimize", C + "_REPEATS", 1, "_search_steps"),
    "steps for wide gates": Switch("optimize", C + "_WIDE_GATE_FACTOR", 1, "_search_steps"),
    "steps for free cnots": Switch("toffolis", C + "_FREE_CNOT_FACTOR", 1, "_search_steps"),
    "further rounds": Switch("effort 2", R + "optimize", Edit("range(budget.deep_rounds)", "()")),
    "tight": shortcut("tiny", R + "_is_tight", NEVER),
    "long": shortcut("optimize", R + "_is_long", NEVER),
    "outclassed input": shortcut("optimize", R + "_OUTCLASSED", math.inf, "_synthesized"),
    **in_recipes(
        cancel="optimize",
        templates="optimize",
        factoring="ancillas",
        polarity="optimize",
        regions="optimize",
        windows3="optimize",
        windows4="optimize",
        linear="linear",
        collapse_parts="optimize",
        constants="marks",
        unreachable="marks",
        garbage="marks",
        search="optimize",
        rank="arithmetic",
        reuse="ancillas",
        ladders="ancillas",
    ),
}
