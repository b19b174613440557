"""Balance a graph for few layers of ANDs.

Häner and Soeken, "Lowering the T-depth of Quantum Circuits by Reducing the Multiplicative Depth of
Logic Networks". Each node's earliest time is found over its cuts. Then, from the outputs down, only
those nodes are rebuilt that would be late otherwise. A round shortens a chain by a constant factor.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.ir.graph import FALSE, Edit, Graph, GraphBuilder, VerbatimBuilder
from revkit_lite.ir.graph_walks import copy_nodes, leaves_as, moved
from revkit_lite.minimization.shallow_tables import earliest, extended, shallow_graph
from revkit_lite.steering.meter import Meter

_MAX_CONE = 32  # nodes above a cut
_OVERSHOOT = 2  # leaves beyond the size, since those that are opened next may meet again
_EARLY = 4  # a leaf that is so many layers before the deadline counts as no earlier


class _TimedCut(NamedTuple):
    leaves: tuple[int, ...]  # nodes
    table: int
    time: int


def times_of(graph: Graph) -> list[int]:
    """Return the layers of ANDs up to each node."""
    return extended([0] * (graph.inputs + 1), graph.nodes)


def layers_of(graph: Graph) -> int:
    """Return the most ANDs on a path to an output."""
    times = times_of(graph)
    return max(times[node_of(literal)] for literal in graph.outputs)


def _cuts(graph: Graph, root: int, times: Sequence[int], size: int) -> Iterator[_TimedCut]:
    """Open the latest leaves again and again, and yield each cut that is earlier than the last."""
    nodes, cone, leaves = graph.nodes, [root], set(graph.operands(root))
    best = max(times[leaf] for leaf in leaves) + graph.is_and(root)
    while len(cone) < _MAX_CONE:
        latest = max(times[leaf] for leaf in leaves)
        if not latest:
            return
        node = max(leaf for leaf in leaves if times[leaf] == latest)
        leaves = leaves.union(graph.operands(node)) - {node}
        cone.append(node)
        while inner := [x for x in leaves if x > graph.inputs and leaves >= set(graph.operands(x))]:
            leaves.remove(node := max(inner))
            cone.append(node)
        if len(leaves) > size + _OVERSHOOT:
            return
        order = sorted(leaves, key=lambda leaf: (times[leaf], leaf))
        if times[order[-1]] >= best or len(leaves) > size:
            continue
        values, full = (
            dict(zip(order, variable_tables(len(order)), strict=True)),
            full_table(len(order)),
        )
        for node in sorted(set(cone) - leaves):
            is_and, left, right = nodes[node]
            a, b = plane_of(values, left, full), plane_of(values, right, full)
            values[node] = a & b if is_and else a ^ b
        if (time := earliest(values[root], [times[leaf] for leaf in order])) < best:
            yield _TimedCut(tuple(order), values[root], best := time)


class _CutChoice(NamedTuple):
    leaves: tuple[int, ...]
    graph: Graph


class Balancer:
    """The earliest time of each node, over cuts of some size.

    >>> builder = GraphBuilder(8)
    >>> chain = builder.graph([builder.all_of(builder.inputs)])
    >>> balancer = Balancer(chain, 8, Meter())
    >>> layers_of(chain), balancer.layers, layers_of(balancer.balanced(balancer.layers))
    (7, 3, 3)
    """

    def __init__(self, graph: Graph, size: int, meter: Meter) -> None:
        self._graph, self._times = graph, [0] * (graph.inputs + 1)
        self._cuts: dict[int, list[_TimedCut]] = {}
        for node in graph.inner:
            cuts = [] if meter.expired() else list(_cuts(graph, node, self._times, size))
            self._cuts[node] = cuts
            self._times.append(cuts[-1].time if cuts else self._as_it_is(node))
        self.layers = max(self._times[node_of(literal)] for literal in graph.outputs)

    def _as_it_is(self, node: int) -> int:
        return max(self._times[x] for x in self._graph.operands(node)) + self._graph.is_and(node)

    def _choice(self, node: int, deadline: int) -> _CutChoice:
        options = []
        for leaves, table, time in self._cuts[node]:
            if time <= deadline:
                # Tables that differ in very early leaves only are built once, if they stay in time.
                for start in (max(deadline - _EARLY, 0), 0):
                    arrivals = tuple(max(self._times[leaf] - start, 0) for leaf in leaves)
                    if earliest(table, arrivals) <= deadline - start:
                        break
                options.append(_CutChoice(leaves, shallow_graph(table, arrivals, deadline - start)))
        return min(options, key=lambda option: option.graph.ands)

    def _choices(self, layers: int) -> dict[int, _CutChoice | None]:
        """Return the nodes that are needed, from the top, each with its cut unless it stays."""
        graph, choices = self._graph, dict[int, _CutChoice | None]()
        deadlines = dict.fromkeys((node_of(literal) for literal in graph.outputs), layers)
        for node in reversed(graph.inner):
            if (deadline := deadlines.get(node)) is None:
                continue
            if self._as_it_is(node) <= deadline:
                choices[node] = None
                delays = dict.fromkeys(graph.operands(node), int(graph.is_and(node)))
            else:
                leaves, part = choices[node] = self._choice(node, deadline)
                delays = {leaves[index]: delay for index, delay in _delays(part).items()}
            for leaf, delay in delays.items():
                deadlines[leaf] = min(deadlines.get(leaf, layers), deadline - delay)
        return choices

    def balanced(self, layers: int) -> Graph:
        """Return a graph that is proved equal, of at most so many layers, if that can be done."""
        graph, choices = self._graph, self._choices(max(layers, self.layers))
        builder, record = GraphBuilder(graph.inputs), VerbatimBuilder(graph.inputs, graph.nodes)
        made, edits = leaves_as(builder.inputs), []

        def rebuilt(node: int) -> int | None:
            if (choice := choices[node]) is None:
                return None
            leaves, part = choice
            (recorded,) = record.embed(part, [2 * leaf for leaf in leaves])
            edits.append(Edit(node, recorded, leaves))
            (literal,) = builder.embed(part, [made.get(leaf, FALSE) for leaf in leaves])
            return literal

        copy_nodes(graph.nodes, reversed(choices), made, builder.add, rebuilt)
        result = builder.graph(moved(graph.outputs, made))
        return confirm_rewrite(graph, record.derived(graph, edits[::-1], result))


def _delays(graph: Graph) -> dict[int, int]:
    """Return the most ANDs between each input that matters and the one output."""
    delays = {node_of(literal): 0 for literal in graph.outputs}
    for node in reversed(graph.inner):
        for operand in graph.operands(node):
            delays[operand] = max(delays.get(operand, 0), delays[node] + graph.is_and(node))
    return {node - 1: delay for node, delay in delays.items() if 0 < node <= graph.inputs}
