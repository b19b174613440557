"""The order in which a graph's ANDs are minimized."""

import random
from itertools import cycle, islice

from revkit_lite.algebra.literals import node_of
from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.ir.graph import Edit, Graph, GraphBuilder, VerbatimBuilder
from revkit_lite.ir.graph_walks import copy_nodes, leaves_as, moved
from revkit_lite.minimization.adder_trees import with_rebuilt_trees
from revkit_lite.minimization.editing import EditableGraph
from revkit_lite.minimization.merging import merged
from revkit_lite.minimization.rewriting import Rewriter, Tuning
from revkit_lite.steering.budgets import GRAPH_PLAIN, GraphBudget
from revkit_lite.steering.meter import Meter

# Small windows go first: they turn ANDs into XORs and adders before wider ones can blur those.
_OPENING = Tuning(leaves=3, divisors=8, selectors=8, pairs=1)
_NARROW = Tuning(leaves=6, divisors=24, selectors=20, pairs=2)
_WIDE = Tuning(leaves=10, divisors=60, selectors=40, pairs=3)
_WIDEST = Tuning(leaves=12, divisors=90, selectors=60, pairs=3, sideways=0.3)
_SIDEWAYS = Tuning(leaves=8, divisors=40, selectors=60, pairs=3, sideways=0.6)
_ROUND = (_WIDE, _SIDEWAYS, _WIDEST, _SIDEWAYS)


def with_xors(graph: Graph) -> Graph:
    """Return the graph with an XOR for each not(ab) and not(a'b'), the way that AIGs spell it."""
    builder, record = GraphBuilder(graph.inputs), VerbatimBuilder(graph.inputs, graph.nodes)
    made, edits = leaves_as(builder.inputs), []

    def as_xor(node: int) -> int | None:
        is_and, a, b = graph.nodes[node]
        kind, first, second = graph.nodes[node_of(a)]
        if (
            is_and
            and kind
            and a & b & 1
            and graph.nodes[node_of(b)] == (True, first ^ 1, second ^ 1)
        ):
            edits.append(Edit(node, record.xor(first, second), (node_of(first), node_of(second))))
            return builder.xor(*moved((first, second), made))
        return None

    copy_nodes(graph.nodes, graph.inner, made, builder.add, as_xor)
    result = builder.graph(moved(graph.outputs, made))
    return record.derived(graph, edits[::-1], result)  # from the top, while each cut is as it was


def minimized(
    graph: Graph, budget: GraphBudget = GRAPH_PLAIN, seed: int = 0, meter: Meter | None = None
) -> Graph:
    """Return a graph that is proved equal, with no more ANDs.

    >>> from revkit_lite.ir.expression import as_graph, parse
    >>> minimized(as_graph([parse("a & b | a & c | b & c")], "abc")).ands
    1
    """
    rng, barren = random.Random(seed), set[int]()
    meter = (meter or Meter()).part(budget.max_visits, budget.patience)

    def swept(before: Graph, tuning: Tuning) -> Graph:
        if meter.expired():
            return before
        editable = EditableGraph(before)
        rewriter = Rewriter(editable, tuning, rng, barren)
        for node in meter.in_time(before.inner):
            rewriter.improve(node)
        return confirm_rewrite(before, editable.frozen())

    if meter.expired():
        return graph
    graph = confirm_rewrite(graph, with_xors(graph))
    for rewrite, tuning in ((with_rebuilt_trees, _OPENING), (merged, _NARROW)):
        if meter.expired():
            return graph
        graph = swept(confirm_rewrite(graph, rewrite(graph, meter)), tuning)
    best = graph
    for tuning in islice(cycle(_ROUND), budget.sweeps):
        if meter.expired() or meter.is_spent() or len(graph.nodes) > meter.steps:
            break
        before = graph.ands
        if tuning is not _SIDEWAYS:
            graph = confirm_rewrite(graph, merged(graph, meter))
        graph = swept(graph, tuning)
        best = min(best, graph, key=lambda each: each.size)
        meter.spend(len(graph.nodes))
        meter.note(graph.ands < before)
        paid = before - graph.ands > before * budget.worthwhile
        if (budget.max_visits - meter.steps > budget.visits and not paid) or graph.ands < 2:
            break
    return best
