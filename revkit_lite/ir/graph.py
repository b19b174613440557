"""The XOR-AND graph (XAG): logic of any size, in which only an AND costs a Toffoli gate.

A literal is twice a node's number, plus 1 if negated. Node 0 is the constant 0, the inputs follow,
and every later node reads two earlier ones. Nothing here recurses.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import compress, count
from typing import NamedTuple

import attrs

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph_walks import Node, NodeMaker, copy_nodes, leaves_as, moved
from revkit_lite.ir.limits import MAX_GATES, check_limit

FALSE, TRUE = 0, 1

_NO_NODE: Node = (False, FALSE, FALSE)


class Cut(NamedTuple):
    """A literal that the source stated as a small table over other literals."""

    root: int
    leaves: tuple[int, ...]
    table: int


class Adder(NamedTuple):
    """The literals of a + b + c = total + 2 carry, and that equation's weight in a sum."""

    inputs: tuple[int, ...]  # two or three
    total: int
    carry: int  # FALSE if it is dropped, as at the top of a sum
    weight: int = 1


class Edit(NamedTuple):
    """A literal takes a node's place. They agree on all values of the nodes in `cut`."""

    node: int
    literal: int
    cut: Sequence[int]


class Recount(NamedTuple):
    """The digits of a number, each old and new, whose difference the adders' equations give."""

    digits: Sequence[tuple[int, int]]
    adders: Sequence[Adder]


class Derivation(NamedTuple):
    """How a rewrite got its result, for the prover: from `start` and further nodes, by edits."""

    start: Graph
    added: Sequence[Node]
    edits: Sequence[Edit | Recount]


@attrs.frozen(repr=False)
class Graph:
    """`nodes` is indexed by node number, with a filler for the constant and for each input.

    `cuts` are hints that let synthesis start from a table rather than from its first structure.
    """

    inputs: int
    nodes: tuple[Node, ...]
    outputs: tuple[int, ...]
    cuts: tuple[Cut, ...] = attrs.field(default=(), eq=False)
    derivation: Derivation | None = attrs.field(default=None, eq=False)

    @property
    def inner(self) -> range:
        """The numbers of the AND and XOR nodes, in topological order."""
        return range(self.inputs + 1, len(self.nodes))

    @property
    def ands(self) -> int:
        """How many AND nodes there are."""
        return sum([is_and for is_and, _, _ in self.nodes])

    @property
    def size(self) -> tuple[int, int]:
        """The key under which the best graph is least: its ANDs, then all its nodes."""
        return self.ands, len(self.nodes)

    def is_and(self, node: int) -> bool:
        """Tell an AND from an XOR."""
        return self.nodes[node][0]

    def operands(self, node: int) -> tuple[int, int]:
        """Return the two nodes that a node reads, without their negations."""
        _, left, right = self.nodes[node]
        return node_of(left), node_of(right)

    def copied(self, leaves: Sequence[int], make: NodeMaker) -> list[int]:
        """Make every node anew, with `leaves` as the inputs, and return the outputs."""
        made = leaves_as(leaves)
        copy_nodes(self.nodes, self.inner, made, make)
        return moved(self.outputs, made)

    def values(self, planes: Sequence[int], full: int) -> list[int]:
        """Return every node's plane, given those of the inputs."""
        values = [0, *planes]
        for is_and, left, right in self.nodes[self.inputs + 1 :]:
            a = values[left >> 1] ^ full if left & 1 else values[left >> 1]
            b = values[right >> 1] ^ full if right & 1 else values[right >> 1]
            values.append(a & b if is_and else a ^ b)
        return values

    def planes(self, inputs: Sequence[int], full: int) -> list[int]:
        """Return the outputs' planes. A node's plane is dropped after its last use."""
        last_use = [0] * len(self.nodes)
        for node, (_, left, right) in enumerate(self.nodes):
            last_use[left >> 1] = last_use[right >> 1] = node
        for literal in self.outputs:
            last_use[literal >> 1] = 0
        values = [0, *inputs]
        for node in self.inner:
            is_and, left, right = self.nodes[node]
            a, b = values[left >> 1] ^ full * (left & 1), values[right >> 1] ^ full * (right & 1)
            values.append(a & b if is_and else a ^ b)
            for operand in (left >> 1, right >> 1):
                if last_use[operand] == node:
                    values[operand] = 0
        return [values[literal >> 1] ^ full * (literal & 1) for literal in self.outputs]

    def __repr__(self) -> str:
        return f"<Graph of {self.ands} ANDs and {len(self.inner) - self.ands} XORs>"


class GraphBuilder:
    """Makes each distinct node once, and none that a constant or a repeated operand settles.

    >>> builder = GraphBuilder(3)
    >>> a, b, c = builder.inputs
    >>> builder.graph([builder.xor(builder.xor(a, b), c), builder.majority(a, b, c)])
    <Graph of 1 ANDs and 4 XORs>
    """

    def __init__(self, inputs: int) -> None:
        self.inputs = [2 * node for node in range(1, inputs + 1)]
        self.nodes: list[Node] = [_NO_NODE] * (inputs + 1)
        self.cuts: list[Cut] = []
        self._literals: dict[Node, int] = {}

    def _literal(self, node: Node) -> int:
        literal = self._literals.get(node)
        if literal is None:
            literal = self._literals[node] = 2 * len(self.nodes)
            self.nodes.append(node)
            if literal > 2 * MAX_GATES:
                check_limit("nodes of a graph", len(self.nodes), MAX_GATES)
        return literal

    def and_(self, a: int, b: int) -> int:
        """Return the AND of two literals."""
        if a > b:
            a, b = b, a
        if a <= TRUE:
            return b if a else FALSE
        if a >> 1 == b >> 1:
            return a if a == b else FALSE
        return self._literal((True, a, b))

    def xor(self, a: int, b: int) -> int:
        """Return the XOR of two literals. Negations move to the result."""
        if a > b:
            a, b = b, a
        if a <= TRUE or a >> 1 == b >> 1:
            return a ^ b
        negated, a, b = (a ^ b) & 1, a & ~1, b & ~1
        is_and, left, right = self.nodes[b >> 1]
        if not is_and and a in (left, right):
            return a ^ left ^ right ^ negated
        return self._literal((False, a, b)) ^ negated

    def or_(self, a: int, b: int) -> int:
        """Return the OR of two literals."""
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def mux(self, select: int, one: int, zero: int) -> int:
        """Return `one` where `select` holds and `zero` elsewhere, with at most one AND."""
        if select <= TRUE:
            return one if select else zero
        one = int(one == select) if node_of(one) == node_of(select) else one
        zero = int(zero != select) if node_of(zero) == node_of(select) else zero
        if one <= TRUE < zero:
            return self.and_(select ^ 1, zero ^ one) ^ one
        return self.xor(zero, self.and_(select, self.xor(one, zero)))

    def majority(self, a: int, b: int, c: int) -> int:
        """Return the carry of a full adder, with one AND."""
        return self.xor(a, self.and_(self.xor(a, b), self.xor(a, c)))

    def all_of(self, literals: Iterable[int]) -> int:
        """Return the AND of any number of literals."""
        return reduce(self.and_, literals, TRUE)

    def any_of(self, literals: Iterable[int]) -> int:
        """Return the OR of any number of literals."""
        return reduce(self.or_, literals, FALSE)

    def parity(self, literals: Iterable[int]) -> int:
        """Return the XOR of any number of literals."""
        return reduce(self.xor, literals, FALSE)

    def cube(self, care: int, ones: int, leaves: Sequence[int]) -> int:
        """Return a cube whose variable i is `leaves[i]`."""
        return self.all_of(leaves[i] ^ (~ones >> i & 1) for i in bits(care))

    def add(self, is_and: bool, a: int, b: int) -> int:
        """Return the AND or the XOR of two literals."""
        return self.and_(a, b) if is_and else self.xor(a, b)

    def embed(self, graph: Graph, leaves: Sequence[int]) -> list[int]:
        """Copy a graph in, with `leaves` as its inputs, and return its outputs."""
        return graph.copied(leaves, self.add)

    def graph(self, outputs: Iterable[int]) -> Graph:
        """Return the graph of some literals, without the nodes that they do not need."""
        outputs, first = tuple(outputs), len(self.inputs) + 1
        needed = [False] * len(self.nodes)
        for literal in outputs:
            needed[literal >> 1] = True
        for node in range(len(self.nodes) - 1, first - 1, -1):
            if needed[node]:
                _, left, right = self.nodes[node]
                needed[left >> 1] = needed[right >> 1] = True
        copy, made = VerbatimBuilder(first - 1), leaves_as(self.inputs)
        copy_nodes(self.nodes, compress(count(first), needed[first:]), made, copy.add)
        cuts = tuple(
            Cut(moved([root], made)[0], tuple(moved(leaves, made)), table)
            for root, leaves, table in self.cuts
            if all(literal > TRUE and literal >> 1 in made for literal in (root, *leaves))
        )
        return Graph(first - 1, tuple(copy.nodes), tuple(moved(outputs, made)), cuts)


class VerbatimBuilder(GraphBuilder):
    """Adds nodes to a graph just as they are asked for, so that none reaches below its operands."""

    def __init__(self, inputs: int, nodes: Sequence[Node] = ()) -> None:
        """Start with a graph's `nodes`, or else with the inputs alone."""
        super().__init__(inputs)
        self.nodes = list(nodes or self.nodes)

    def add(self, is_and: bool, a: int, b: int) -> int:
        """Return a new node."""
        self.nodes.append((is_and, a, b))
        return 2 * len(self.nodes) - 2

    def and_(self, a: int, b: int) -> int:
        """Return a new AND node."""
        return self.add(True, a, b)

    def xor(self, a: int, b: int) -> int:
        """Return a new XOR node."""
        return self.add(False, a, b)

    def derived(self, start: Graph, edits: Sequence[Edit | Recount], result: Graph) -> Graph:
        """Return `result` with its derivation, from `start` and the nodes added since."""
        derivation = Derivation(start, self.nodes[len(start.nodes) :], edits)
        return attrs.evolve(result, derivation=derivation)


def varied_planes(inputs: int, rows: int, seed: int = 0) -> tuple[list[int], int]:
    """Return planes for the inputs, of `rows` rows at five densities, and their full plane.

    Deep logic is mostly reached by rows with very few or very many ones.
    """
    rng, block = random.Random(seed), (1 << rows) - 1

    def sparse(halvings: int) -> int:
        return reduce(int.__and__, (rng.getrandbits(rows) for _ in range(halvings)))

    def plane() -> int:
        parts = sparse(1), sparse(3), sparse(3) ^ block, sparse(6), sparse(6) ^ block
        return sum(part << rows * index for index, part in enumerate(parts))

    return [plane() for _ in range(inputs)], (1 << 5 * rows) - 1
