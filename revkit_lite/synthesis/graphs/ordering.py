"""Number a graph's nodes so that few values are live at once, which makes checkpoints small."""

from collections.abc import Container, Sequence
from itertools import accumulate

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import Graph, VerbatimBuilder
from revkit_lite.ir.graph_walks import cone_of, copy_nodes, leaves_as, moved
from revkit_lite.steering.meter import Meter


def last_readers(graph: Graph, order: Sequence[int], placed: Container[int]) -> dict[int, int]:
    """Return the position of the last reader of each node that would need a line at a cut.

    `placed` nodes get a line anyway, and an XOR of nodes outside `order` needs none.
    """
    last: dict[int, int] = {}
    for position, node in enumerate(order):
        is_and, left, right = graph.nodes[node]
        operands = [operand for operand in (node_of(left), node_of(right)) if operand in last]
        for operand in operands:
            last[operand] = position
        if (is_and or operands) and node not in placed:
            last[node] = position
    return last


def cut_widths(order: Sequence[int], last: dict[int, int]) -> list[int]:
    """Return how many values cross a cut before each position."""
    changes = [0] * (len(order) + 1)
    for position, node in enumerate(order):
        if node in last:
            changes[position + 1] += 1
            changes[last[node] + 1] -= 1
    return list(accumulate(changes))


def narrowed(graph: Graph, meter: Meter | None = None) -> Graph:
    """Return the graph in the narrowest of three orders: as it is, deepest first, and by levels.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(8)
    >>> products = [builder.and_(*builder.inputs[k : k + 2]) for k in range(7)]
    >>> graph = narrowed(builder.graph([builder.parity(products)]))
    >>> max(cut_widths(graph.inner, last_readers(graph, graph.inner, ())))
    2
    """
    levels = [0] * len(graph.nodes)
    for node in graph.inner:
        is_and, left, right = graph.nodes[node]
        levels[node] = is_and + max(levels[node_of(left)], levels[node_of(right)])
    starts = graph.inner, _deepest_first(graph, levels), sorted(graph.inner, key=levels.__getitem__)
    outputs = {node_of(literal) for literal in graph.outputs}
    orders = []
    for start in starts:
        (meter or Meter()).check_cutoff()
        orders.append(_eager(graph, start))
    best = min(orders, key=lambda x: sum(cut_widths(x, last_readers(graph, x, outputs))))
    return _renumbered(graph, best)


def _renumbered(graph: Graph, order: Sequence[int]) -> Graph:
    """Where an output is u ^ input, let others read u as output ^ input: it stays at hand."""
    first, outputs = graph.inputs + 1, {node_of(literal) for literal in graph.outputs}
    covers = {
        node_of(right): node
        for node in order
        for is_and, left, right in [graph.nodes[node]]
        if node in outputs and not is_and and node_of(left) < first <= node_of(right)
    }
    copy = VerbatimBuilder(graph.inputs)
    made = leaves_as(copy.inputs)
    for node in (node for node in order if node not in made):
        copy_nodes(graph.nodes, [node], made, copy.add)
        if (output := covers.get(node)) and node not in outputs:
            _, port, _ = graph.nodes[output]
            made[output] = copy.xor(port, made[node])
            made[node] = copy.xor(port, made[output])
    return Graph(graph.inputs, tuple(copy.nodes), tuple(moved(graph.outputs, made)))


def _deepest_first(graph: Graph, levels: list[int]) -> list[int]:
    """The walk of a cone takes the right operand first, so put the deeper one there."""
    turned = [
        (is_and, left, right)
        if levels[node_of(left)] <= levels[node_of(right)]
        else (is_and, right, left)
        for is_and, left, right in graph.nodes
    ]
    return cone_of(turned, [node_of(literal) for literal in graph.outputs], graph.inputs)


def _eager(graph: Graph, order: Sequence[int]) -> list[int]:
    """Follow an order, but take a node at once if it is the last to read one of its operands."""
    operands = {
        n: [node_of(x) for x in graph.nodes[n][1:] if node_of(x) > graph.inputs] for n in order
    }
    readers: dict[int, list[int]] = {node: [] for node in order}
    for node in order:
        for operand in operands[node]:
            readers[operand].append(node)
    unread = {node: len(each) for node, each in readers.items()}
    done: dict[int, None] = {}
    stack = list(reversed(order))
    while stack:
        if (node := stack.pop()) in done:
            continue
        done[node], nearby = None, list(readers[node])
        for operand in operands[node]:
            unread[operand] -= 1
            nearby += readers[operand] if unread[operand] == 1 else ()
        stack += [
            other
            for other in nearby
            if all(x in done for x in operands[other])
            and any(unread[x] == 1 for x in operands[other])
        ]
    return list(done)
