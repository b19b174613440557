"""The method "network": choose a graph, minimize its ANDs, fit it on the lines, and emit it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from revkit_lite.algebra.integers import narrowing
from revkit_lite.algebra.literals import node_of
from revkit_lite.analysis.proof.following import confirm_emission
from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.constructions.expansions import by_halves, expanded
from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.patches import Patch, opened
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.minimization.minimize import minimized
from revkit_lite.minimization.small_functions import MAX_INPUTS, small_graph
from revkit_lite.minimization.stated_tables import from_cuts
from revkit_lite.steering.meter import CutOffError
from revkit_lite.synthesis.graphs.blocks import Target, block_for
from revkit_lite.synthesis.graphs.collapsing import ConeCollapser
from revkit_lite.synthesis.graphs.emission import steps_of_schedule
from revkit_lite.synthesis.graphs.ordering import narrowed
from revkit_lite.synthesis.graphs.schedule import PricedSchedule, Scheduler
from revkit_lite.synthesis.task import XorTask

MAX_TABLE_INPUTS, MAX_TABLE_BITS = 16, 1 << 19  # of a function that is also built afresh
_PROMISING = 1.6  # a fresh graph is minimized if it has at most this many times the fewest ANDs
_MAX_COMPARED_NODES = 6000  # a larger graph is scheduled only if it could take fewer Toffolis
# The search for the fewest ancillas starts this far below a line for each AND, and ends this near.
_FIRST_HALVINGS, _TOLERANCE = 6, 0.1


def table_graphs(tables: Sequence[int], inputs: int) -> list[Graph]:
    """Return graphs for tables: by expansions, and by the monomials of two halves of each size."""

    def built(make: Callable[..., list[int]], *arguments: int) -> Graph:
        builder = GraphBuilder(inputs)
        return builder.graph(make(builder, tables, builder.inputs, *arguments))

    balanced = min((inputs + (len(tables) - 1).bit_length() + 1) // 2, inputs)
    graphs = [built(by_halves, low) for low in range(max(balanced - 3, 0), balanced + 1)]
    if inputs <= MAX_INPUTS:
        builder = GraphBuilder(inputs)
        parts = [builder.embed(small_graph(table, inputs), builder.inputs)[0] for table in tables]
        graphs.append(builder.graph(parts))
    return [built(expanded), *graphs] if inputs <= 2 * MAX_INPUTS else graphs


def candidates(given: Sequence[Graph], fresh: Sequence[Graph], task: XorTask) -> list[Graph]:
    """Return the graphs that are worth scheduling, the smallest first.

    The unminimized ones stay: they have fewer XORs, and often need fewer lines.
    """
    budget = task.graphs
    task.goal.meter.begin("minimizing a graph")

    def improved(graph: Graph) -> Graph:
        return minimized(graph, budget, task.seed, task.goal.meter) if budget.sweeps else graph

    stated = [confirm_rewrite(g, from_cuts(g)) for g in given if g.cuts and budget.sweeps]
    graphs = [*given, *stated, *map(improved, stated or given)]
    ranked = sorted(fresh, key=lambda graph: graph.size)
    fewest = min(graph.ands for graph in (*graphs, *fresh))
    graphs += [improved(graph) for graph in ranked[:2] if graph.ands <= _PROMISING * fewest + 2]
    graphs += [graph for graph in ranked if graph.ands <= 4 * fewest]
    return sorted(dict.fromkeys(graphs), key=lambda graph: graph.size)


def _targets(graph: Graph, task: XorTask) -> list[Target]:
    lines = range(task.inputs, task.inputs + task.outputs)
    return [
        Target(node_of(x), line, task.known.get(line) == 0)
        for x, line in zip(graph.outputs, lines, strict=True)
    ]


def lines_wanted(graph: Graph, task: XorTask, restores: bool) -> int:
    """Return how many clean lines let a graph go in one round."""
    return block_for(graph, _targets(graph, task), list(graph.inner), restores).lines


class _Planned(NamedTuple):
    """A plan for a graph, and that graph in the numbering that the plan uses."""

    plan: PricedSchedule
    graph: Graph
    renumbered: Graph


def _plan(given: Graph, task: XorTask, restores: bool) -> _Planned | None:
    graph, meter = given, task.goal.meter
    meter.begin("fitting a network on its lines")
    free = [line for line in task.spare if task.known.get(line) == 0]
    if len(free) < graph.ands and len(free) < lines_wanted(graph, task, restores):
        graph = narrowed(graph, meter)
    scheduler = Scheduler(graph, ConeCollapser(graph, task), task.graphs, meter)
    plan = scheduler.plan(_targets(graph, task), free, restores)
    return plan and _Planned(plan, given, graph)


class Emitted(NamedTuple):
    """Gates, and the graph that they were checked against. Only a patch may have been sampled."""

    steps: list[Step]
    graph: Graph
    has_patches: bool


def circuits(
    graphs: Sequence[Graph], task: XorTask, restores: bool, pinned: frozenset[int] = frozenset()
) -> Iterator[Emitted]:
    """Yield proved gates for each graph that fits, by rising number of Toffoli gates.

    Unless it `restores` all, only the outputs and the `pinned` inputs are safe from garbage.

    >>> from revkit_lite.steering.goal import CostGoal
    >>> from revkit_lite.ir.expression import as_graph, parse
    >>> task = XorTask(3, 1, 5, {3: 0, 4: 0}, CostGoal("toffoli", 5))
    >>> emitted = next(circuits([as_graph([parse("a & b & ~c")], "abc")], task, True))
    >>> [(controls, target) for _, controls, target in emitted.steps]
    [((0, 1), 4), ((-3, 4), 3), ((0, 1), 4)]
    """
    plans: list[_Planned] = []
    for graph in graphs:
        beaten = any(each.plan.toffolis <= (1 + restores) * graph.ands for each in plans)
        late = plans and task.goal.meter.expired()
        if late or (beaten and len(graph.nodes) > _MAX_COMPARED_NODES):
            continue
        try:
            plans += filter(None, [_plan(graph, task, restores)])
        except CutOffError:
            if not plans:
                raise
    outputs = range(task.inputs, task.inputs + task.outputs)
    constants = [task.known.get(line) for line in range(task.width)]
    for plan, graph, renumbered in sorted(plans, key=lambda each: each.plan.toffolis):
        parts = steps_of_schedule(renumbered, plan.schedule, pinned.union(outputs))
        parts += [
            (NOT, (), line) for line, x in zip(outputs, renumbered.outputs, strict=True) if x & 1
        ]
        confirm_emission(graph, parts, constants, range(task.width) if restores else pinned)
        yield Emitted(opened(parts), graph, any(isinstance(part, Patch) for part in parts))


def fewest_ancillas(
    graphs: Sequence[Graph], task_with: Callable[[int], XorTask], restores: bool
) -> int:
    """Return a number of ancillas on which a plan was found, the least but for a few percent.

    `task_with` gives the task for a number of ancillas. The search starts from the graphs alone,
    so every refusal of one function names the same figure, unless it is cut off.
    """
    bare = task_with(0)
    tried = [graphs[0], *(g for g in graphs[1:] if len(g.nodes) <= _MAX_COMPARED_NODES)]

    def fits(ancillas: int) -> bool:
        check_limit("lines", bare.width + ancillas, MAX_LINES)
        return any(_plan(graph, task_with(ancillas), restores) for graph in tried)

    most = lines_wanted(graphs[0], bare, restores)
    too_few, enough = 0, min(max(most >> _FIRST_HALVINGS, 2), most)
    try:
        while enough < most and not fits(enough):
            too_few, enough = enough, min(2 * enough, most)
    except CutOffError:
        return most
    check_limit("lines", bare.width + enough, MAX_LINES)
    with suppress(CutOffError):
        for fewer in narrowing(fits, too_few, enough, _TOLERANCE):
            enough = fewer
    return enough
