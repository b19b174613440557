"""A graph that can be changed in place, and the windows in which its nodes are rewritten."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from revkit_lite.algebra.literals import image_of, node_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.graph import FALSE, TRUE, Derivation, Edit, Graph, GraphBuilder
from revkit_lite.ir.graph_walks import Node, cone_of, copy_nodes, leaves_as, moved

_OUTPUT = -1  # stands among a node's readers for each output that it is
_MAX_INNER = 48  # nodes, so that the work for a window is bounded
_MAX_READERS = 40  # a node that more read is not searched for divisors


class Window(NamedTuple):
    """The logic between some leaves and the roots, with each node's table over the leaves."""

    leaves: list[int]
    tables: dict[int, int]  # in topological order
    full: int
    cuts: list[list[int]]  # the last sets of leaves of at most three, four, five and six


class EditableGraph:
    """Nodes with their readers. A node that nothing reads any more is removed at once.

    >>> builder = GraphBuilder(2)
    >>> a, b = builder.inputs
    >>> graph = EditableGraph(builder.graph([builder.and_(a, builder.or_(a, b))]))
    >>> graph.replace(4, a, [1, 2])
    >>> graph.frozen().outputs == (a,)
    True
    """

    def __init__(self, graph: Graph) -> None:
        self.inputs = graph.inputs
        self.nodes = list(graph.nodes)
        self.readers: list[list[int]] = [[] for _ in self.nodes]
        self.ranks = [float(node) for node in range(len(self.nodes))]  # nearly topological
        self._start, self._outputs = graph, graph.outputs
        self._added: list[Node] = []
        self._edits: list[Edit] = []
        self._reused: set[int] = set()  # what `add` has found again since `begin_edit`
        self._forward: dict[int, int] = {}
        for node in graph.inner:
            _, left, right = self.nodes[node]
            self.readers[left >> 1].append(node)
            self.readers[right >> 1].append(node)
        for literal in graph.outputs:
            self.readers[literal >> 1].append(_OUTPUT)

    def current(self, literal: int) -> int:
        """Return what has taken a literal's place."""
        while node_of(literal) in self._forward:
            literal = image_of(self._forward, literal)
        return literal

    def frozen(self) -> Graph:
        """Return the graph as it now is, hashed again, with the edits that led there."""
        builder, outputs = GraphBuilder(self.inputs), list(map(self.current, self._outputs))
        made = leaves_as(builder.inputs)
        order = cone_of(self.nodes, [node_of(literal) for literal in outputs], self.inputs)
        copy_nodes(self.nodes, order, made, builder.add)
        result = builder.graph(moved(outputs, made))
        return attrs.evolve(result, derivation=Derivation(self._start, self._added, self._edits))

    def add(self, is_and: bool, a: int, b: int, root: int) -> int:
        """Return a literal for an AND or an XOR that is to take the place of `root`."""
        a, b = sorted((a, b))
        if a <= TRUE or node_of(a) == node_of(b):
            return (b if a in (TRUE, b) else FALSE) if is_and else a ^ b
        for twin in min(self.readers[node_of(a)], self.readers[node_of(b)], key=len)[:_MAX_READERS]:
            kind, left, right = self.nodes[twin]
            same = kind == is_and and twin not in (root, _OUTPUT)
            if same and is_and and (left, right) in ((a, b), (b, a)):
                self._reused.add(twin)
                return 2 * twin
            if same and not is_and and {node_of(left), node_of(right)} == {node_of(a), node_of(b)}:
                self._reused.add(twin)
                return 2 * twin | (left ^ right ^ a ^ b) & 1
        return self._fresh(is_and, a, b)

    def _fresh(self, is_and: bool, a: int, b: int) -> int:
        node = len(self.nodes)
        self.nodes.append((is_and, a, b))
        self._added.append((is_and, a, b))
        self.readers.append([])
        self.ranks.append(max(self.ranks[node_of(a)], self.ranks[node_of(b)]) + 1 / 64)
        self.readers[node_of(a)].append(node)
        self.readers[node_of(b)].append(node)
        return 2 * node

    def parity(self, literals: Iterable[int], root: int) -> int:
        """Return a literal for an XOR of several."""
        total = FALSE
        for literal in literals:
            total = self.add(False, total, literal, root)
        return total

    def replace(self, node: int, literal: int, cut: Iterable[int]) -> None:
        """Put in a node's place a literal that equals it on a cut, and does not depend on it."""
        # A leaf that `add` gave as a function of other nodes is not free any more.
        self._edits.append(Edit(node, literal, [leaf for leaf in cut if leaf not in self._reused]))
        self._redirect(node, literal)

    def begin_edit(self) -> None:
        """Start on the nodes for a new call of `replace`."""
        self._reused.clear()

    def _redirect(self, node: int, literal: int) -> None:
        readers, self.readers[node] = self.readers[node], []
        self._forward[node] = literal
        for reader in readers:
            if reader != _OUTPUT:
                is_and, a, b = self.nodes[reader]
                a = literal ^ a & 1 if node_of(a) == node else a
                self.nodes[reader] = is_and, a, literal ^ b & 1 if node_of(b) == node else b
        self.readers[node_of(literal)] += readers
        self.discard(node)

    def replace_all(self, old: Sequence[int], graph: Graph, leaves: Sequence[int]) -> bool:
        """Put a graph's outputs in the place of several nodes, unless a leaf depends on those.

        Return whether that was done. It has no cut, so the caller must give its derivation.
        """
        leaves = list(map(self.current, leaves))
        below = set(cone_of(self.nodes, [node_of(leaf) for leaf in leaves]))
        if not below.isdisjoint(old) or any(self.nodes[node] is _GONE for node in below):
            return False
        first, outputs = len(self.nodes), graph.copied(leaves, self._fresh)
        for literal in outputs:
            self.readers[node_of(literal)].append(_OUTPUT)  # so that none goes before its turn
        for node, literal in zip(old, outputs, strict=True):
            if self.readers[node]:
                self._redirect(node, literal)
        for literal in outputs:
            self.readers[node_of(literal)].remove(_OUTPUT)
        for node in reversed(range(first, len(self.nodes))):
            self.discard(node)
        return True

    def discard(self, node: int) -> None:
        """Remove a node if nothing reads it, and then whatever only it read."""
        stack = [node]
        while stack:
            node = stack.pop()
            if node > self.inputs and not self.readers[node] and self.nodes[node] is not _GONE:
                _, left, right = self.nodes[node]
                self.nodes[node] = _GONE
                for operand in (node_of(left), node_of(right)):
                    self.readers[operand].remove(node)
                    stack.append(operand)

    def owned(self, root: int, leaves: Iterable[int] = (), most: int = _MAX_INNER) -> list[int]:
        """Return the nodes that would go with `root`, down to `leaves`, readers first."""
        nodes, readers, inputs = self.nodes, self.readers, self.inputs
        left_over = dict.fromkeys(leaves, -1)
        found = [root]
        for node in found:
            _, left, right = nodes[node]
            for operand in (left >> 1, right >> 1):
                left_over[operand] = count = left_over.get(operand, len(readers[operand])) - 1
                if not count and operand > inputs and len(found) < most:
                    found.append(operand)
        return found

    def window(self, roots: Sequence[int], size: int, opened: bool = True) -> Window:
        """Grow a cut below some nodes, by the latest leaf among those that add the fewest."""
        nodes, ranks, inputs = self.nodes, self.ranks, self.inputs
        seen, leaves = {0, *roots}, [root for root in dict.fromkeys(roots) if root]
        forced = list(leaves) if opened else []
        cuts: dict[int, list[int]] = {}
        for _ in range(_MAX_INNER):
            best, least, latest = 0, 3, 0.0
            for leaf in forced[-1:] or leaves:
                if leaf > inputs:
                    _, left, right = nodes[leaf]
                    added = (left >> 1 not in seen) + (right >> 1 not in seen)
                    if added < least or (added == least and ranks[leaf] > latest):
                        best, least, latest = leaf, added, ranks[leaf]
            if forced:
                forced.pop()
            elif not best or len(leaves) + least > size + 1:
                break
            if not best:
                continue
            leaves.remove(best)
            _, left, right = nodes[best]
            for operand in (left >> 1, right >> 1):
                if operand not in seen:
                    seen.add(operand)
                    leaves.append(operand)
            if len(leaves) <= 6:
                cuts[max(len(leaves), 3)] = leaves[:]
        return Window(leaves, self.tables(roots, leaves), full_table(len(leaves)), [*cuts.values()])

    def tables(self, roots: Iterable[int], leaves: Sequence[int]) -> dict[int, int]:
        """Return the table of every node from the leaves up to the roots."""
        nodes, full = self.nodes, full_table(len(leaves))
        tables = {0: 0, **dict(zip(leaves, variable_tables(len(leaves)), strict=True))}
        stack = [root for root in roots if root not in tables]
        while stack:
            is_and, left, right = nodes[stack[-1]]
            if (a := tables.get(left >> 1)) is None:
                stack.append(left >> 1)
            elif (b := tables.get(right >> 1)) is None:
                stack.append(right >> 1)
            else:
                a, b = a ^ full if left & 1 else a, b ^ full if right & 1 else b
                tables[stack.pop()] = a & b if is_and else a ^ b
        return tables

    def add_divisors(self, window: Window, barred: Iterable[int], most: int) -> None:
        """Add to a window the nodes that read only it. None of them depends on a barred node."""
        nodes, readers, tables, full = self.nodes, self.readers, window.tables, window.full
        usable = tables.keys() - barred
        found = [node for node in tables if node in usable]
        for node in found:
            for reader in readers[node] if len(readers[node]) <= _MAX_READERS else ():
                if reader != _OUTPUT and reader not in tables:
                    is_and, left, right = nodes[reader]
                    if node_of(left) in usable and node_of(right) in usable and readers[reader]:
                        a, b = tables[node_of(left)], tables[node_of(right)]
                        a, b = a ^ full if left & 1 else a, b ^ full if right & 1 else b
                        tables[reader] = a & b if is_and else a ^ b
                        usable.add(reader)
                        found.append(reader)
            if len(found) > most:
                break


_GONE: Node = (False, FALSE, TRUE)
