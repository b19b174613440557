"""Which passes run, in what order."""

from collections.abc import Iterator

import attrs

from revkit_lite.drivers.catalog import PassName
from revkit_lite.drivers.run import PassRun, Recipe
from revkit_lite.ir.gate import PERES_KINDS
from revkit_lite.ir.ops import Op
from revkit_lite.passes.bounds import surplus
from revkit_lite.passes.collapse import whole_circuits
from revkit_lite.passes.polarity import without_nots
from revkit_lite.passes.resynthesis import graph_circuits
from revkit_lite.steering.budgets import PASSES_DEEP, Budget

_POLISH: tuple[PassName, ...] = ("templates", "polarity")
_LOCAL: tuple[PassName, ...] = ("linear", "windows3")
_TINY, _SMALL = 60, 80  # gates; up to here a raw circuit, and several starts, are worth a search
_LONG = 400  # gates; see `_is_long`
_PROMISING = 1.35  # a start is refined if its price is within this factor of the best
_LADDERS = 3  # ladders make a circuit at most about this much cheaper
_OUTCLASSED = 2.5  # once a fresh synthesis is so much cheaper, the input's structure is given up


def optimize(run: PassRun, budget: Budget) -> None:
    """Apply the pair rules, synthesize afresh, refine the best starts, and open dear gates."""
    if not budget.searches:
        _pair_rules(run)
        return
    plain = run.through(without_nots(run.best), "cancel") if _is_long(run, run.best) else []
    if not _is_long(run, plain):
        plain = _pair_rules(run)
    for start in _promising_starts(run, plain):
        _refine(run, start if _is_long(run, start) else run.through(start, "collapse_parts"))
    if budget.deep_rounds:
        run.context = attrs.evolve(run.context, budget=PASSES_DEEP)
        for start in _promising_starts(run, plain):
            _refine(run, start)
        for _ in range(budget.deep_rounds):
            _refine(run, run.through(run.best, "regions", "factoring", "cancel"))
    _open_gates(run, plain)


def light(run: PassRun, budget: Budget) -> None:
    """For a named synthesis method: pair rules, and a short search if the circuit is tiny."""
    _pair_rules(run)
    if budget.searches and len(run.best) <= _TINY:
        _refine(run, run.best)


def final(run: PassRun, budget: Budget) -> None:
    """For the best synthesized circuit: local improvement, with more steps if it is small."""
    _refine(run, run.best)
    if len(run.best) <= 2 * _SMALL:
        run.context = attrs.evolve(run.context, budget=PASSES_DEEP)
        _refine(run, run.best)
    _open_gates(run)
    if budget.deep_rounds:
        optimize(run, budget)


def in_place(run: PassRun, budget: Budget) -> None:
    """For a synthesized permutation: all but synthesizing the whole again."""
    _pair_rules(run)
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


def _pair_rules(run: PassRun) -> list[Op]:
    """Apply pair rules and polarities. Return the circuit before any rule added gates."""
    start = run.through(run.best, *_freedoms(run))
    plain = run.through(without_nots(start), "cancel")
    if len(start) <= _SMALL or run.context.kinds & PERES_KINDS:
        run.through(start, "cancel", *_POLISH)
    run.through(plain, *_POLISH, *_freedoms(run))
    return plain


def _promising_starts(run: PassRun, plain: list[Op]) -> list[list[Op]]:
    """Return the best circuit so far and those of synthesis, polished, as far as they promise."""
    if _is_tight(run):
        return [run.best]
    starts = [run.best, *_synthesized(run, plain)]
    if _is_long(run, plain):
        best = plain if run.best is plain else run.through(without_nots(run.best), "cancel")
        return [run.through(best, *_POLISH)]
    starts[1:] = [
        run.through(without_nots(ops), "cancel", *_POLISH, *_freedoms(run))
        for index, ops in enumerate(starts)
        if index and ops not in (plain, *starts[:index])
    ]
    starts.sort(key=run.price)
    keep = run.context.budget.starts if len(starts[0]) <= _SMALL else 1
    return [ops for ops in starts[:keep] if run.price(ops) <= _PROMISING * run.price(starts[0])]


def _synthesized(run: PassRun, plain: list[Op]) -> Iterator[list[Op]]:
    """Yield circuits from the whole table, from the graph, from tensors, and from regions."""
    context, before = run.context, run.price(run.best)
    for fresh in whole_circuits(plain, context):
        run.offer("collapse", fresh)
        yield fresh
    if lifted := min(graph_circuits(plain, context), key=run.price, default=None):
        run.offer("network", lifted)
        yield lifted
    if context.goal.objective.free_linear or len(plain) <= context.budget.rank_gates:
        yield run.through(plain, "rank")
    if len(plain) <= _SMALL or before <= _OUTCLASSED * run.price(run.best):
        regional = run.through(plain, "regions")
        yield run.through(regional, "factoring") if context.known else regional
        if context.known:
            yield run.through(plain, "factoring", "regions")


def _refine(run: PassRun, ops: list[Op]) -> None:
    """Improve a circuit locally, keeping its structure."""
    unreachable: list[PassName] = ["unreachable"] if run.context.known else []
    rank: list[PassName] = ["rank"] if run.context.goal.objective.free_linear else []
    ops = run.through(ops, *unreachable, *_freedoms(run), *rank, *_LOCAL, "search", *rank)
    if len(ops) <= _SMALL or not run.context.budget.shortcuts:
        ops = run.through(ops, "windows4", *_LOCAL, *unreachable)
    if not _is_long(run, ops):
        run.through(ops, *_POLISH, *_freedoms(run))


def _open_gates(run: PassRun, *others: list[Op]) -> None:
    """This comes last, since ladders hide the wide gates from other passes."""
    ceiling = _LADDERS * run.price(run.best)
    for before in [run.best, *(ops for ops in others if run.price(ops) <= ceiling)]:
        if (opened := run.through(before, "ladders")) is not before:
            run.through(opened, "cancel")
    if run.context.known:
        run.through(run.best, "reuse")


def _freedoms(run: PassRun) -> list[PassName]:
    """Return the passes that use constants and garbage, where the caller allowed that."""
    names: list[PassName] = ["garbage"] if run.context.garbage else []
    return ["constants", *names] if run.context.known else names


def _is_tight(run: PassRun) -> bool:
    """A shortcut: a fresh synthesis is left out if it could save one Toffoli gate at the most."""
    small = len(run.best) <= _SMALL and not run.context.goal.objective.free_linear
    return small and run.context.budget.shortcuts and not _freedoms(run) and surplus(run.best) <= 1


def _is_long(run: PassRun, ops: list[Op]) -> bool:
    """A shortcut: a long circuit gets the slow local passes just once, on its best start."""
    plain = not _freedoms(run) and not run.context.kinds & PERES_KINDS
    return len(ops) > _LONG and run.context.budget.shortcuts and plain
