"""Which passes run, in what order."""

import attrs

from revkit_lite.drivers.catalog import PassName
from revkit_lite.drivers.run import PassRun, Recipe
from revkit_lite.ir.ops import Op
from revkit_lite.passes.bounds import surplus
from revkit_lite.passes.collapse import whole_circuits
from revkit_lite.passes.polarity import without_nots
from revkit_lite.passes.resynthesis import graph_circuits
from revkit_lite.steering.budgets import PASSES_DEEP, Budget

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


def _freedoms(run: PassRun) -> list[PassName]:
    """Return the passes that use constants and garbage, where the caller allowed that."""
    names: list[PassName] = ["garbage"] if run.context.garbage else []
    return ["constants", *names] if run.context.known else names


def quick(run: PassRun) -> list[Op]:
    """Apply pair rules and polarities. Return the circuit before any rule added gates."""
    start = run.through(run.best, *_freedoms(run))
    plain = run.through(without_nots(start), "cancel")
    if len(start) <= _SMALL or run.context.kinds - {"fredkin"}:
        run.through(start, "cancel", *_POLISH)
    run.through(plain, *_POLISH, *_freedoms(run))
    return plain


def refine(run: PassRun, ops: list[Op]) -> None:
    """Improve a circuit locally, keeping its structure."""
    unreachable: list[PassName] = ["unreachable"] if run.context.known else []
    rank: list[PassName] = ["rank"] if run.context.goal.objective.free_linear else []
    ops = run.through(ops, *unreachable, *_freedoms(run), *rank, *_LOCAL, "search", *rank)
    if _is_long(run, ops):
        return
    if len(ops) <= _SMALL or not run.context.budget.shortcuts:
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
    if context.goal.objective.free_linear or len(plain) <= context.budget.small_gates:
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
    keep = context.budget.starts if len(starts[0]) <= _SMALL else 1
    return [ops for ops in starts[:keep] if run.price(ops) <= _PROMISING * run.price(starts[0])]


def _is_plain(run: PassRun) -> bool:
    """Tell whether this is effort 1, with no constants or garbage to use."""
    return run.context.budget.shortcuts and not _freedoms(run)


def _is_tight(run: PassRun) -> bool:
    """Tell whether a fresh synthesis is hopeless, since it could save one gate at the most."""
    small = len(run.best) <= _SMALL and not run.context.goal.objective.free_linear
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


def _deep_rounds(run: PassRun, plain: list[Op], rounds: int) -> None:
    run.context = attrs.evolve(run.context, budget=PASSES_DEEP)
    for ops in _restructured(run, plain):
        refine(run, ops)
    for _ in range(rounds):
        refine(run, run.through(run.best, "regions", "factoring", "cancel"))


def optimize(run: PassRun, budget: Budget) -> None:
    """Pair rules; then synthesis of regions and of the whole, exact windows, and a search."""
    if not budget.searches:
        quick(run)
        return
    plain = _standard_rounds(run)
    if budget.deep_rounds:
        _deep_rounds(run, plain, budget.deep_rounds)
    hopeful = budget.deep_rounds or run.price(plain) <= _LADDER_GAIN * run.price(run.best)
    _with_ladders(run, *([plain] if hopeful else []))


def light(run: PassRun, budget: Budget) -> None:
    """For a named synthesis method: pair rules, and a short search if the circuit is tiny."""
    quick(run)
    if budget.searches and len(run.best) <= _TINY:
        refine(run, run.best)


def final(run: PassRun, budget: Budget) -> None:
    """For the best synthesized circuit: local improvement, with more steps if it is small."""
    refine(run, run.best)
    if len(run.best) <= 2 * _SMALL:
        run.context = attrs.evolve(run.context, budget=PASSES_DEEP)
        refine(run, run.best)
    _with_ladders(run)
    if budget.deep_rounds:
        optimize(run, budget)


def in_place(run: PassRun, budget: Budget) -> None:
    """For a synthesized permutation: all but synthesizing the whole again."""
    quick(run)
    if budget.searches:
        run.through(run.best, "regions")
        final(run, budget)


def after_opening(run: PassRun, budget: Budget) -> None:
    """For ladders of Toffoli gates, whose neighbouring halves often cancel."""
    if budget.deep_rounds:
        optimize(run, budget._replace(deep_rounds=0))
    else:
        run.through(run.best, "cancel" if budget.searches else "polarity")


def single(name: PassName) -> Recipe:
    """Return the recipe of one pass."""
    return lambda run, _: run.through(run.best, name)
