"""A graph as gates that can all run side by side: each value that an AND reads has its own line."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.blocks import Move, Purpose, Uncompute, opposite
from revkit_lite.ir.graph import TRUE, Graph
from revkit_lite.ir.layout import Layout


class Fanned(NamedTuple):
    """Gates, and how many lines they take."""

    moves: list[Move | Uncompute]
    lines: int


def fanned(graph: Graph, layout: Layout) -> Fanned:
    """Compute all nodes, copy the outputs, and erase the nodes unless they may be garbage.

    The form must have lines for the outputs, or be a phase. In place, they are moved onto the first
    lines, which needs garbage.

    >>> from revkit_lite.ir.expression import as_graph, parse
    >>> moves, lines = fanned(as_graph([parse("(a ^ b) & c")], "abc"), Layout("output", 3, 1))
    >>> [move.purpose.name for move in moves if len(move.controls) == 2], lines
    (['AND', 'UNAND'], 6)
    """
    uses = Counter(node_of(literal) for literal in graph.outputs)
    for node in graph.inner:
        uses.update(graph.operands(node) * (1 + graph.is_and(node)))
    lines = {node: node - 1 for node in range(1, graph.inputs + 1)}
    first = layout.inputs + len(layout.output_lines)

    def added(literal: int, target: int | None) -> Iterator[Move]:
        """XOR a literal into a line, or without one into the sign."""
        purpose, targets = (Purpose.SIGN, ()) if target is None else (Purpose.FLIP, (target,))
        waiting, is_negated = [literal], False
        while waiting:
            is_negated ^= bool((literal := waiting.pop()) & 1)
            if node_of(literal) in lines:
                yield Move(purpose, (lines[node_of(literal)],), targets)
            elif literal > TRUE:
                waiting += graph.nodes[node_of(literal)][1:]
        yield from [Move(purpose, (), targets)] if is_negated else []

    computing: list[Move] = []
    for node in graph.inner:
        line, (is_and, *operands) = first + len(lines) - graph.inputs, graph.nodes[node]
        if is_and:
            controls = tuple(~lines[node_of(x)] if x & 1 else lines[node_of(x)] for x in operands)
            computing.append(Move(Purpose.AND, controls, (line,)))
        elif uses[node] > 1:
            computing += added(2 * node, line)
        else:
            continue
        lines[node] = line
    moves: list[Move | Uncompute] = list(computing)
    for index, literal in enumerate(graph.outputs):
        moves += added(literal, layout.inputs + index if layout.output_lines else None)
    if layout.form == "in_place":
        moves += [Move(Purpose.FLIP, (a,), (b,)) for a, b in layout.swaps_down()]
    elif not layout.garbage:
        moves += [move._replace(purpose=opposite(move.purpose)) for move in reversed(computing)]
    return Fanned(moves, first + len(lines) - graph.inputs)
