"""Decide exactly whether a literal of a graph can be true, by a binary decision diagram.

Bryant, "Graph-Based Algorithms for Boolean Function Manipulation". Inputs are ordered as a
depth-first walk meets them, under which sums and comparisons of any width stay small.
"""

from __future__ import annotations

from collections.abc import Sequence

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
    diagram, made = _Diagram(budget), {0: FALSE}
    order: list[int] = []
    for node in cone_of(nodes, inputs, [literal >> 1]):
        is_and, left, right = nodes[node]
        if node <= inputs:
            made[node] = diagram.vertex(len(order), FALSE, TRUE)
            order.append(node - 1)
        else:
            made[node] = diagram.apply(
                is_and, made[left >> 1] ^ left & 1, made[right >> 1] ^ right & 1
            )
    edge, row = made[literal >> 1] ^ literal & 1, 0
    if edge == FALSE:
        return None
    while edge != TRUE:
        level, low, high = diagram.branches(edge)
        edge, row = (low, row) if low != FALSE else (high, row | 1 << order[level])
    return row


class _Diagram:
    """Edges are literals, and the latest input is on top, where an adder's next bit joins."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._vertices = [(-1, FALSE, FALSE)]
        self._edges: dict[tuple[int, int, int], int] = {}
        self._results: dict[Node, int] = {}

    def vertex(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = level, low & ~1, high ^ low & 1
        if key not in self._edges:
            self._edges[key] = 2 * len(self._vertices)
            self._vertices.append(key)
        return self._edges[key] | low & 1

    def branches(self, edge: int) -> tuple[int, int, int]:
        level, low, high = self._vertices[edge >> 1]
        return level, low ^ edge & 1, high ^ edge & 1

    def _known(self, task: Node) -> int | None:
        is_and, a, b = task
        if a <= TRUE or a >> 1 == b >> 1:
            return (b if a in (TRUE, b) else FALSE) if is_and else a ^ b
        return self._results.get(task)

    def apply(self, is_and: bool, a: int, b: int) -> int:
        stack = [whole := (is_and, min(a, b), max(a, b))]
        while (result := self._known(whole)) is None:
            self._budget -= 1
            if self._budget < 0:
                raise UndecidedError
            _, a, b = stack[-1]
            (a_level, a0, a1), (b_level, b0, b1) = self.branches(a), self.branches(b)
            a0, a1 = (a0, a1) if a_level >= b_level else (a, a)
            b0, b1 = (b0, b1) if b_level >= a_level else (b, b)
            parts = (is_and, min(a0, b0), max(a0, b0)), (is_and, min(a1, b1), max(a1, b1))
            low, high = map(self._known, parts)
            if low is None or high is None:
                stack.append(parts[low is not None])
            else:
                self._results[stack.pop()] = self.vertex(max(a_level, b_level), low, high)
        return result
