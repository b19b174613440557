"""Find full and half adders, and build each tree of them again with the fewest.

Every adder satisfies a + b + c = s + 2k. Weighted so that the wires between them cancel, a set of
adders gives one such equation. If its outputs all have different weights, they are the binary
digits of a weighted sum of its inputs, however the adders were arranged, and a tree that leaves
no half adder behind computes the same digits.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.constructions.sums import weighted_sum
from revkit_lite.ir.graph import FALSE, Adder, Graph, GraphBuilder, Recount, VerbatimBuilder
from revkit_lite.minimization.editing import EditableGraph
from revkit_lite.steering.meter import Meter

_MAX_CUTS = 10  # for a node, since its readers join every pair
_MAX_SPREAD = 1 << 256  # of a tree's weights; each bit between them gets a column
_Leaves = tuple[int, ...]


def _shapes(count: int) -> dict[int, tuple[tuple[int, ...], int]]:
    """Return, by the table of a carry, which of its inputs and whether it itself is negated."""
    shapes, full = dict[int, tuple[tuple[int, ...], int]](), full_table(count)
    for flips in product((0, 1), repeat=count):
        a, b, c = [*(t ^ full * f for t, f in zip(variable_tables(count), flips, strict=True)), 0][
            :3
        ]
        carry = a & b | a & c | b & c
        shapes |= {carry: (flips, 0), carry ^ full: (flips, 1)}
    return shapes


def _adders(graph: Graph, meter: Meter) -> Iterator[Adder]:
    """Yield the parities and majorities that share their leaves."""
    editable, shapes = EditableGraph(graph), {count: _shapes(count) for count in (2, 3)}
    cuts: list[list[_Leaves]] = [[(node,)] for node in range(len(graph.nodes))]
    totals: dict[_Leaves, int] = {}
    carries: dict[_Leaves, list[tuple[int, tuple[int, ...]]]] = {}
    for node in meter.in_time(graph.inner):
        _, left, right = graph.nodes[node]
        joined = {
            tuple(sorted({*a, *b})) for a in cuts[node_of(left)] for b in cuts[node_of(right)]
        }
        found = sorted((cut for cut in joined if 1 < len(cut) <= 3), key=lambda c: (len(c), c))
        cuts[node] += found[:_MAX_CUTS]
        for cut in cuts[node][1:]:
            table, parity = editable.tables([node], cut)[node], 0x96 & full_table(len(cut))
            if table in (parity, parity ^ full_table(len(cut))):
                totals.setdefault(cut, 2 * node + (table != parity))
            elif shape := shapes[len(cut)].get(table):
                carries.setdefault(cut, []).append((2 * node + shape[1], shape[0]))
    inside: set[int] = set()
    for cut in meter.in_time(sorted(totals, key=lambda x: (x not in carries, -len(x), x))):
        total = node_of(totals[cut])
        options = [
            (carry, flips) for carry, flips in carries.get(cut, ()) if node_of(carry) not in inside
        ]
        if len(cut) == 2:  # of the ANDs that spell an XOR, the carry is one that others read too
            options = [
                each for each in options if node_of(each[0]) not in editable.owned(total, cut)
            ]
        carry, flips = max(
            options,
            key=lambda each: len(editable.readers[node_of(each[0])]),
            default=(FALSE, (0,) * len(cut)),
        )
        covered = editable.tables([total, node_of(carry)], cut).keys() - {0, *cut}
        shared = any(
            set(editable.readers[node]) - covered for node in covered - {total, node_of(carry)}
        )
        if total not in inside and not shared and (options or len(cut) == 2):
            inside |= covered
            inputs = tuple(2 * leaf + flip for leaf, flip in zip(cut, flips, strict=True))
            yield Adder(inputs, totals[cut] ^ sum(flips) & 1, carry)


class _Tree:
    """The equation sum(inputs) + offset = sum(outputs), over weighted nodes."""

    def __init__(self) -> None:
        self.inputs: dict[int, Fraction] = {}
        self.outputs: dict[int, Fraction] = {}
        self.offset, self.adders = Fraction(0), 0
        self.equations: list[tuple[Adder, Fraction]] = []  # each adder, with its weight
        self.modulus: Fraction | None = None  # the least weight of a dropped carry

    def add(self, side: dict[int, Fraction], literal: int, weight: Fraction) -> None:
        side[node_of(literal)] = side.get(node_of(literal), 0) + (
            -weight if is_negated(literal) else weight
        )
        self.offset += (weight if side is self.inputs else -weight) * is_negated(literal)

    def absorb(self, other: _Tree, scale: Fraction) -> None:
        for own, theirs in ((self.inputs, other.inputs), (self.outputs, other.outputs)):
            for node, weight in theirs.items():
                own[node] = own.get(node, 0) + scale * weight
        self.offset += scale * other.offset
        self.adders += other.adders
        self.equations += [(adder, scale * weight) for adder, weight in other.equations]
        if other.modulus:
            self.drop(other.modulus * scale)

    def drop(self, weight: Fraction) -> None:
        self.modulus = min(abs(weight), self.modulus or abs(weight))

    def is_binary(self) -> bool:
        sizes = set(map(abs, self.outputs.values()))
        return len(sizes) == len(self.outputs) and max(sizes) < min(
            _MAX_SPREAD * min(sizes), self.modulus or 2 * max(sizes)
        )


def _trees(adders: list[Adder], meter: Meter) -> list[_Tree]:
    """Join adders along their wires, and return the largest trees whose outputs are digits."""
    owners: dict[int, tuple[_Tree, list[_Tree]]] = {}  # by open output; with the binary trees in it
    for adder in meter.in_time(sorted(adders, key=lambda adder: max(adder.inputs))):
        below = {id(owners[node_of(x)][0]): x for x in adder.inputs if node_of(x) in owners}
        if not (adder.carry or below):
            continue
        parts = sorted(
            (owners[node_of(x)] for x in below.values()), key=lambda part: -part[0].adders
        )
        tree, found = parts[0] if parts else (_Tree(), [])
        link = below.get(id(tree), FALSE)
        weight = tree.outputs[node_of(link)] * (-1) ** is_negated(link) if parts else Fraction(1)
        for other, others_found in parts[1:]:
            literal = below[id(other)]
            tree.absorb(
                other, weight * (-1) ** is_negated(literal) / other.outputs[node_of(literal)]
            )
            owners |= dict.fromkeys(other.outputs, (tree, found))
            found += others_found
        for literal in adder.inputs:
            if tree.outputs.get(node_of(literal)) == weight * (-1) ** is_negated(literal):
                del tree.outputs[node_of(literal)], owners[node_of(literal)]
                tree.offset += weight * is_negated(literal)
            else:
                tree.add(tree.inputs, literal, weight)
        tree.equations.append((adder, weight))
        tree.add(tree.outputs, adder.total, weight)
        owners[node_of(adder.total)] = tree, found
        if adder.carry:
            tree.add(tree.outputs, adder.carry, 2 * weight)
            tree.adders += 1
            owners[node_of(adder.carry)] = tree, found
        else:
            tree.drop(2 * weight)
        if tree.is_binary() and tree.adders > len(tree.inputs) - len(tree.outputs) + 1:
            found[:] = [_Tree()]
            found[0].absorb(tree, 1 / min(map(abs, tree.outputs.values())))
    return list({id(each): each for _, found in owners.values() for each in found}.values())


def with_rebuilt_trees(graph: Graph, meter: Meter | None = None) -> Graph:
    """Return the graph with each tree that holds needless half adders built again.

    Counting 16 bits by adding them one by one takes 54 half adders:

    >>> builder = GraphBuilder(16)
    >>> digits = []
    >>> for bit in builder.inputs:
    ...     for k, digit in enumerate(digits):
    ...         digits[k], bit = builder.xor(digit, bit), builder.and_(digit, bit)
    ...     digits += [bit] * (len(digits) < 5)
    >>> with_rebuilt_trees(builder.graph(digits)).ands <= 26
    True
    """
    editable, recounts, meter = EditableGraph(graph), [], meter or Meter()
    record = VerbatimBuilder(graph.inputs, graph.nodes)
    for tree in meter.in_time(_trees(list(_adders(graph, meter)), meter)):
        weights = [*tree.inputs.values(), tree.offset]
        if any(weight.denominator != 1 for weight in weights):
            continue
        builder = GraphBuilder(len(tree.inputs))
        digits = _new_digits(tree, builder, builder.inputs)
        old = _old_digits(tree)
        fresh = builder.graph(digits[place] ^ literal & 1 for place, literal in old.items())
        nodes, leaves = [node_of(literal) for literal in old.values()], [2 * n for n in tree.inputs]
        if fresh.ands < tree.adders and editable.replace_all(nodes, fresh, leaves):
            recounts.append(_recount(tree, record, leaves))
    return record.derived(graph, recounts, editable.frozen())


def _old_digits(tree: _Tree) -> dict[int, int]:
    """Return the literal at each place. An output of negative weight is the negation of a digit."""
    return {abs(int(w)).bit_length() - 1: 2 * node | (w < 0) for node, w in tree.outputs.items()}


def _new_digits(
    tree: _Tree, builder: GraphBuilder, leaves: list[int], adders: list[Adder] | None = None
) -> list[int]:
    offset = tree.offset - sum(weight for weight in tree.outputs.values() if weight < 0)
    terms = dict(zip(leaves, map(int, tree.inputs.values()), strict=True))
    return weighted_sum(builder, terms, int(offset), max(_old_digits(tree)) + 1, adders)


def _recount(tree: _Tree, record: VerbatimBuilder, leaves: list[int]) -> Recount:
    """Say why the new digits are the old: both trees' equations, the one less the other."""
    old, new_adders = _old_digits(tree), list[Adder]()
    digits = _new_digits(tree, record, leaves, new_adders)
    adders = [adder._replace(weight=int(weight)) for adder, weight in tree.equations]
    adders += [adder._replace(weight=-adder.weight) for adder in new_adders]
    return Recount([(old.get(place, FALSE), new) for place, new in enumerate(digits)], adders)
