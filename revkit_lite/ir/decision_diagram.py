"""Decide exactly whether a literal of a graph can be true, by a binary decision diagram.

Bryant, "Graph-Based Algorithms for Boolean Function Manipulation". Sums and comparisons of any
width stay small if the bits of their operands alternate, and two orders of the inputs aim at that.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from revkit_lite.ir.graph import FALSE, TRUE, Node


class UndecidedError(Exception):
    """The diagram grew past its budget."""


def cone_of(nodes: Sequence[Node], inputs: int, roots: Sequence[int]) -> list[int]:
    """Return the nodes that some nodes need, inputs included, each after those that it reads."""
    order: list[int] = []
    seen, stack = {0}, list(roots[::-1])
    while stack:
        node = stack.pop()
        if node < 0:
            order.append(~node)
        elif node not in seen:
            seen.add(node)
            _, left, right = nodes[node]
            stack += (~node, left >> 1, right >> 1) if node > inputs else (~node,)
    return order


def satisfying_row(nodes: Sequence[Node], inputs: int, literal: int, budget: int) -> int | None:
    """Return a row on which `literal` is true, or None if there is none.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(2)
    >>> a, b = builder.inputs
    >>> both, one = builder.and_(a, b), builder.xor(a, b)
    >>> [satisfying_row(builder.nodes, 2, x, 99) for x in (both, builder.and_(both, one))]
    [3, None]
    """
    cone = cone_of(nodes, inputs, [literal >> 1])
    as_met = [node for node in cone if node <= inputs]
    xors = (nodes[node] for node in sorted(cone) if node > inputs and not nodes[node][0])
    paired = [x >> 1 for _, *operands in xors for x in operands if 0 < x >> 1 <= inputs]
    # The inputs as XORs read them, which pairs the bits of two words; or as a walk meets them.
    for order in dict.fromkeys([tuple(dict.fromkeys(paired + as_met)), tuple(as_met)]):
        with suppress(UndecidedError):
            diagram = Diagram(budget)
            made = {node: diagram.vertex(level, FALSE, TRUE) for level, node in enumerate(order)}
            made[0] = FALSE
            for node in (node for node in cone if node > inputs):
                is_and, a, b = nodes[node]
                made[node] = diagram.apply(is_and, made[a >> 1] ^ a & 1, made[b >> 1] ^ b & 1)
            if (edge := made[literal >> 1] ^ literal & 1) == FALSE:
                return None
            return sum(1 << order[level] - 1 for level in diagram.true_levels(edge))
    raise UndecidedError


class Diagram:
    """Edges are literals, and the latest input is on top, where an adder's next bit joins."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._vertices = [(-1, FALSE, FALSE)]
        self._edges: dict[tuple[int, int, int], int] = {}
        self._results: dict[Node, int] = {}

    def vertex(self, level: int, low: int, high: int) -> int:
        """Return the edge that is `high` where the variable of a level is 1, and else `low`."""
        if low == high:
            return low
        key = level, low & ~1, high ^ low & 1
        if key not in self._edges:
            self._edges[key] = 2 * len(self._vertices)
            self._vertices.append(key)
        return self._edges[key] | low & 1

    def true_levels(self, edge: int) -> list[int]:
        """Return the variables that are 1 in some row on which an edge, not FALSE, holds."""
        levels = []
        while edge != TRUE:
            level, low, high = self._branches(edge)
            levels += [level] * (low == FALSE)
            edge = high if low == FALSE else low
        return levels

    def _branches(self, edge: int) -> tuple[int, int, int]:
        level, low, high = self._vertices[edge >> 1]
        return level, low ^ edge & 1, high ^ edge & 1

    def _known(self, task: Node) -> int | None:
        is_and, a, b = task
        if a <= TRUE or a >> 1 == b >> 1:
            return (b if a in (TRUE, b) else FALSE) if is_and else a ^ b
        return self._results.get(task)

    def apply(self, is_and: bool, a: int, b: int) -> int:
        """Return the AND or the XOR of two edges, or raise `UndecidedError`."""
        stack = [whole := (is_and, min(a, b), max(a, b))]
        while (result := self._known(whole)) is None:
            self._budget -= 1
            if self._budget < 0:
                raise UndecidedError
            _, a, b = stack[-1]
            (a_level, a0, a1), (b_level, b0, b1) = self._branches(a), self._branches(b)
            a0, a1 = (a0, a1) if a_level >= b_level else (a, a)
            b0, b1 = (b0, b1) if b_level >= a_level else (b, b)
            parts = (is_and, min(a0, b0), max(a0, b0)), (is_and, min(a1, b1), max(a1, b1))
            low, high = map(self._known, parts)
            if low is None or high is None:
                stack.append(parts[low is not None])
            else:
                self._results[stack.pop()] = self.vertex(max(a_level, b_level), low, high)
        return result
