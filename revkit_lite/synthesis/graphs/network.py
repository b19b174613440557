"""The method "network": choose a graph, minimize its ANDs, fit it on the lines, and emit it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import attrs

from revkit_lite.analysis.goal import CostGoal
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.graph_forms import by_halves, expanded
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.synthesis.graphs.blocks import Target, block_for
from revkit_lite.synthesis.graphs.collapsing import ConeCollapser
from revkit_lite.synthesis.graphs.emission import steps_of_schedule
from revkit_lite.synthesis.graphs.minimize import minimized
from revkit_lite.synthesis.graphs.ordering import narrowed
from revkit_lite.synthesis.graphs.schedule import Plan, Scheduler
from revkit_lite.synthesis.graphs.small_functions import MAX_INPUTS, small_graph
from revkit_lite.synthesis.graphs.stated_tables import from_cuts
from revkit_lite.synthesis.task import XorTask

MAX_TABLE_INPUTS, MAX_TABLE_BITS = 16, 1 << 19  # of a function that is also built afresh
_PROMISING = 1.6  # a fresh graph is minimized if it has at most this many times the fewest ANDs
_MAX_COMPARED_NODES = 6000  # a larger graph is scheduled only if it could take fewer Toffolis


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

    def improved(graph: Graph) -> Graph:
        return minimized(graph, task.effort, task.seed, task.goal.expired) if task.effort else graph

    stated = [from_cuts(graph) for graph in given if graph.cuts and task.effort]
    graphs = [*given, *stated, *map(improved, stated or given)]
    ranked = sorted(fresh, key=lambda graph: graph.size)
    fewest = min(graph.ands for graph in (*graphs, *fresh))
    graphs += [improved(graph) for graph in ranked[:2] if graph.ands <= _PROMISING * fewest + 2]
    graphs += [graph for graph in ranked if graph.ands <= 4 * fewest]
    return sorted(dict.fromkeys(graphs), key=lambda graph: graph.size)


def _targets(graph: Graph, task: XorTask) -> list[Target]:
    lines = range(task.inputs, task.inputs + task.outputs)
    return [
        Target(x >> 1, line, task.known.get(line) == 0)
        for x, line in zip(graph.outputs, lines, strict=True)
    ]


def lines_wanted(graph: Graph, task: XorTask, restores: bool) -> int:
    """Return how many clean lines let a graph go in one round."""
    return block_for(graph, _targets(graph, task), list(graph.inner), restores).lines


def _plan(graph: Graph, task: XorTask, restores: bool) -> tuple[Plan, Graph] | None:
    """Return a plan, and the graph in the numbering that the plan uses."""
    free = [line for line in task.spare if task.known.get(line) == 0]
    if len(free) < graph.ands and len(free) < lines_wanted(graph, task, restores):
        graph = narrowed(graph)
    scheduler = Scheduler(graph, ConeCollapser(graph, task), max(task.effort, 1))
    plan = scheduler.plan(_targets(graph, task), free, restores)
    return plan and (plan, graph)


def circuits(
    graphs: Sequence[Graph], task: XorTask, restores: bool, pinned: frozenset[int] = frozenset()
) -> Iterator[list[Step]]:
    """Yield the gates for each graph that fits, by rising number of Toffoli gates.

    Unless it `restores` all, only the outputs and the `pinned` inputs are safe from garbage.

    >>> from revkit_lite.ir.expression import as_graph, parse
    >>> task = XorTask(3, 1, 5, {3: 0, 4: 0}, CostGoal("toffoli", 5))
    >>> [step[1:] for step in next(circuits([as_graph([parse("a & b & ~c")], "abc")], task, True))]
    [((0, 1), 4), ((-3, 4), 3), ((0, 1), 4)]
    """
    plans: list[tuple[Plan, Graph]] = []
    for graph in graphs:
        beaten = any(plan.toffolis <= (1 + restores) * graph.ands for plan, _ in plans)
        if (beaten and len(graph.nodes) > _MAX_COMPARED_NODES) or (plans and task.goal.expired()):
            continue
        if planned := _plan(graph, task, restores):
            plans.append(planned)
    pinned = pinned.union(range(task.inputs, task.inputs + task.outputs))
    for plan, graph in sorted(plans, key=lambda pair: pair[0].toffolis):
        flips = [(NOT, (), task.inputs + j) for j, x in enumerate(graph.outputs) if x & 1]
        yield [*steps_of_schedule(graph, plan.schedule, pinned), *flips]


def too_few_lines(graph: Graph, task: XorTask, restores: bool) -> LimitError:
    """Return the error that says how many ancillas would do."""
    ports, most = task.inputs + task.outputs, lines_wanted(graph, task, restores)
    enough = len(task.spare)
    while (enough := min(max(2 * enough, enough + 2, most >> 6), most)) < most:
        check_limit("lines", ports + enough, MAX_LINES)
        known = {**task.known, **dict.fromkeys(range(ports, ports + enough), 0)}
        goal = CostGoal(task.goal.model, ports + enough)
        if _plan(graph, attrs.evolve(task, width=goal.width, known=known, goal=goal), restores):
            break
    check_limit("lines", ports + enough, MAX_LINES)
    return LimitError(
        f"the function's network does not fit in {len(task.spare)} ancillas; "
        f"{enough} ancillas would do, and with {most} nothing is computed twice"
    )
