"""Which passes run, in what order, at each effort."""

import attrs

from revkit_lite.analysis.costs import counts_toffolis
from revkit_lite.drivers.catalog import PassName
from revkit_lite.drivers.run import PassRun
from revkit_lite.ir.ops import Op
from revkit_lite.passes.bounds import surplus
from revkit_lite.passes.collapse import whole_circuits
from revkit_lite.passes.polarity import without_nots
from revkit_lite.passes.resynthesis import graph_circuits

_POLISH: tuple[PassName, ...] = ("templates", "polarity")
_LOCAL: tuple[PassName, ...] = ("linear", "windows3")
_SMALL = 80  # gates; up to here, several starting points are each worth a search
# A starting point is followed up if its price is within this factor of the best.
_PROMISING = 1.35
# Once a fresh synthesis is this much cheaper, the structure of the input is not worth keeping.
_OUTCLASSED = 2.5
_LADDER_GAIN = 3  # ladders make a circuit at most about this much cheaper
_HOPEFUL = 2.2  # a starting point is polished if its raw price is within this factor of the best
_TINY, _LONG, _HUGE = 60, 400, 4000
_THOROUGH_EFFORT = 4.0
_THOROUGH_ROUNDS = 3


def _freedoms(run: PassRun) -> list[PassName]:
    """Return the passes that use constants and garbage, where the caller allowed that."""
    names: list[PassName] = ["garbage"] if run.context.garbage else []
    return ["constants", *names] if run.context.known else names


def quick(run: PassRun) -> list[Op]:
    """Effort 0: pair rules and polarities. Return the circuit before any rule added gates."""
    start = run.through(run.best, *_freedoms(run))
    plain = run.through(without_nots(start), "cancel")
    if len(start) <= _SMALL or run.context.kinds - {"fredkin"}:
        run.through(start, "cancel", *_POLISH)
    run.through(plain, *_POLISH, *_freedoms(run))
    return plain


def refine(run: PassRun, ops: list[Op]) -> None:
    """Improve a circuit locally, keeping its structure."""
    unreachable: list[PassName] = ["unreachable"] if run.context.known else []
    rank: list[PassName] = ["rank"] if counts_toffolis(run.context.goal.model) else []
    ops = run.through(ops, *unreachable, *_freedoms(run), *rank, *_LOCAL, "search", *rank)
    if _is_long(run, ops):
        return
    if len(ops) <= _SMALL or run.context.effort > 1:
        ops = run.through(ops, "windows4", *_LOCAL, *unreachable)
    run.through(ops, *_POLISH, *_freedoms(run))


def _with_ladders(run: PassRun, *others: list[Op]) -> None:
    """Last of all, since it hides the wide gates from other passes: open those that are dear."""
    for before in (run.best, *others):
        if (opened := run.through(before, "ladders")) is not before:
            run.through(opened, "cancel")
    if run.context.known:
        run.through(run.best, "reuse")


def _restructured(run: PassRun, plain: list[Op]) -> list[list[Op]]:
    """Return the promising circuits among those that synthesis and factoring make."""
    context, starts = run.context, [run.best]
    if _is_tight(run):
        return starts
    for fresh in whole_circuits(plain, context):
        run.offer("collapse", fresh)
        starts.append(fresh)
    if lifted := list(graph_circuits(plain, context)):
        starts.append(min(lifted, key=run.price))
        run.offer("network", starts[-1])
    if counts_toffolis(context.goal.model) or len(plain) <= _SMALL * context.effort**2:
        starts.append(run.through(plain, "rank"))
    if len(plain) <= _SMALL or run.price(starts[0]) <= _OUTCLASSED * run.price(run.best):
        starts.append(run.through(plain, "regions"))
        if not _is_huge(run, starts[-1]):
            starts[-1] = run.through(starts[-1], "factoring")
        if context.known:
            starts.append(run.through(plain, "factoring", "regions"))
    if _is_long(run, plain):
        best = plain if run.best is plain else run.through(without_nots(run.best), "cancel")
        return [run.through(best, *_POLISH)]
    ceiling = _HOPEFUL * run.price(run.best)
    distinct = [ops for i, ops in enumerate(starts) if i and ops not in (plain, *starts[:i])]
    starts[1:] = [
        run.through(without_nots(ops), "cancel", *_POLISH, *_freedoms(run))
        for ops in distinct
        if run.price(ops) <= ceiling
    ]
    starts.sort(key=run.price)
    keep = (2 if context.effort <= 1 else 4) if len(starts[0]) <= _SMALL else 1
    return [ops for ops in starts[:keep] if run.price(ops) <= _PROMISING * run.price(starts[0])]


def _is_plain(run: PassRun) -> bool:
    """Tell whether this is effort 1, with no constants or garbage to use."""
    return run.context.effort <= 1 and not _freedoms(run)


def _is_tight(run: PassRun) -> bool:
    """Tell whether a fresh synthesis is hopeless, since it could save one gate at the most."""
    small = len(run.best) <= _SMALL and not counts_toffolis(run.context.goal.model)
    return small and _is_plain(run) and surplus(run.best) <= 1


def _is_long(run: PassRun, ops: list[Op]) -> bool:
    """Of a long circuit only the best starting point is polished, after all are known."""
    return len(ops) > _LONG and _is_plain(run) and not run.context.kinds - {"fredkin"}


def _is_huge(run: PassRun, ops: list[Op]) -> bool:
    """In a huge circuit, the passes that scan from every gate and seldom gain are left out."""
    return len(ops) > _HUGE and _is_plain(run)


def _standard_rounds(run: PassRun) -> list[Op]:
    long = _is_long(run, run.best)
    if not long or not _is_long(run, plain := run.through(without_nots(run.best), "cancel")):
        plain = quick(run)
    for ops in _restructured(run, plain):
        refine(run, ops if _is_huge(run, ops) else run.through(ops, "collapse_parts"))
    return plain


def standard(run: PassRun) -> None:
    """Effort 1: also synthesis of regions and of the whole, exact windows, and a short search."""
    plain = _standard_rounds(run)
    if run.price(plain) <= _LADDER_GAIN * run.price(run.best):
        _with_ladders(run, plain)
    else:
        _with_ladders(run)


def thorough(run: PassRun) -> None:
    """Effort 2: effort 1, then rounds of the same with larger budgets."""
    plain = _standard_rounds(run)
    run.context = attrs.evolve(run.context, effort=_THOROUGH_EFFORT)
    for ops in _restructured(run, plain):
        refine(run, ops)
    for _ in range(_THOROUGH_ROUNDS):
        refine(run, run.through(run.best, "regions", "factoring", "cancel"))
    _with_ladders(run, plain)


def light(run: PassRun) -> None:
    """For a named synthesis method: pair rules, and a short search if the circuit is tiny."""
    quick(run)
    if len(run.best) <= _TINY:
        refine(run, run.best)


def final(run: PassRun) -> None:
    """For the best synthesized circuit: local improvement, with more steps if it is small."""
    refine(run, run.best)
    if len(run.best) <= 2 * _SMALL:
        run.context = attrs.evolve(run.context, effort=_THOROUGH_EFFORT)
        refine(run, run.best)
    _with_ladders(run)


def in_place(run: PassRun) -> None:
    """For a synthesized permutation: all of effort 1 but synthesizing the whole again."""
    quick(run)
    run.through(run.best, "regions")
    final(run)


def final_thorough(run: PassRun) -> None:
    """The same at effort 2."""
    final(run)
    thorough(run)


def in_place_thorough(run: PassRun) -> None:
    """The same at effort 2."""
    in_place(run)
    thorough(run)


IN_PLACE = {0: quick, 1: in_place, 2: in_place_thorough}
FINISHES = {1: final, 2: final_thorough}
RECIPES = {0: quick, 1: standard, 2: thorough}
