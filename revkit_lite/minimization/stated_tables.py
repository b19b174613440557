"""Build a netlist's tables afresh, each with the fewest ANDs on the rows that can reach it.

A mapper fills the unreachable rows of a look-up table with whatever comes, which can turn a full
adder into a function of high degree.
"""

import random
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import cube_table, full_table, variable_tables
from revkit_lite.constructions.expansions import expanded_table
from revkit_lite.ir.graph import Cut, Edit, Graph, GraphBuilder, VerbatimBuilder
from revkit_lite.ir.graph_walks import copy_nodes, leaves_as, moved
from revkit_lite.minimization.affine_classes import as_bits, likely_ands
from revkit_lite.minimization.small_functions import MAX_INPUTS, small_graph

_WINDOW_LEAVES, _WINDOW_TABLES = 15, 40  # these bound the work for one table
_ROUNDS, _MIXED_TRIALS = 3, 64  # each trial synthesizes a table


class _Rebuilt(NamedTuple):
    """A table's new graph, which gives the same values wherever the nodes of `window` lead."""

    graph: Graph
    window: Iterable[int]


def from_cuts(graph: Graph) -> Graph:
    """Return the graph with each of its stated tables synthesized again."""
    builder, cuts = GraphBuilder(graph.inputs), dict[int, Cut]()
    for stated in graph.cuts:
        if all(node_of(leaf) < node_of(stated.root) for leaf in stated.leaves):
            cuts.setdefault(node_of(stated.root), stated)
    rebuilt = {node: _rebuilt(cut, cuts) for node, cut in cuts.items()}
    made = leaves_as(builder.inputs)

    def afresh(node: int) -> int | None:
        if cut := cuts.get(node):
            return builder.embed(rebuilt[node].graph, moved(cut.leaves, made))[0] ^ cut.root & 1
        return None

    copy_nodes(graph.nodes, graph.inner, made, builder.add, afresh)
    return _derived(graph, cuts, rebuilt, builder.graph(moved(graph.outputs, made)))


def _rebuilt(cut: Cut, cuts: Mapping[int, Cut]) -> _Rebuilt:
    count = len(cut.leaves)
    fresh = small_graph(cut.table, count)
    if fresh.ands > 1:
        care, window = _reachable(cut, cuts)
        other = small_graph(cheap_completion(cut.table & care, care, count), count)
        if other.ands < fresh.ands:
            return _Rebuilt(other, window)
    return _Rebuilt(fresh, [node_of(leaf) for leaf in cut.leaves])


def _derived(
    graph: Graph, cuts: Mapping[int, Cut], rebuilt: Mapping[int, _Rebuilt], result: Graph
) -> Graph:
    """Start from the tables spelt out, with no node shared, and replace them from the top down."""
    record = VerbatimBuilder(graph.inputs)
    made = leaves_as(record.inputs)

    def spelt_out(node: int) -> int | None:
        if cut := cuts.get(node):
            table = expanded_table(cut.table, len(cut.leaves))
            return record.xor(record.embed(table, moved(cut.leaves, made))[0], cut.root & 1)
        return None

    copy_nodes(graph.nodes, graph.inner, made, record.add, spelt_out)
    start, edits = Graph(graph.inputs, tuple(record.nodes), tuple(moved(graph.outputs, made))), []
    for node, cut in sorted(cuts.items(), reverse=True):
        (literal,) = record.embed(rebuilt[node].graph, moved(cut.leaves, made))
        window = [node_of(made[leaf]) for leaf in rebuilt[node].window]
        edits.append(Edit(node_of(made[node]), literal ^ cut.root & 1, window))
    return record.derived(start, edits, result)


def _reachable(cut: Cut, cuts: Mapping[int, Cut]) -> tuple[int, set[int]]:
    """Return the rows of a table that a window of those below it can produce, and its leaves."""
    seen = {node_of(leaf) for leaf in cut.leaves}
    leaves = set(seen)
    for _ in range(_WINDOW_TABLES):
        options = [
            (len({node_of(x) for x in cuts[n].leaves} - seen), -n) for n in leaves if n in cuts
        ]
        if not options or len(leaves) + min(options)[0] > _WINDOW_LEAVES + 1:
            break
        node = -min(options)[1]
        new = {node_of(leaf) for leaf in cuts[node].leaves} - seen
        leaves, seen = leaves - {node} | new, seen | new
    full = full_table(len(leaves))
    tables = dict(zip(sorted(leaves), variable_tables(len(leaves)), strict=True))

    def planes(literals: tuple[int, ...]) -> list[int]:
        return [plane_of(tables, x, full) for x in literals]

    for node in sorted(seen - leaves):
        root, below, table = cuts[node]
        (plane,) = expanded_table(table, len(below)).planes(planes(below), full)
        tables[node] = plane ^ full if root & 1 else plane
    parts = [full]
    for plane in planes(cut.leaves):
        high = [part & plane for part in parts]
        parts = [*map(int.__xor__, parts, high), *high]
    return sum(bool(part) << row for row, part in enumerate(parts)), leaves


@cache
def _monomials(count: int) -> list[int]:
    return [cube_table(m, m, count) for m in sorted(range(1 << count), key=int.bit_count)]


@lru_cache(maxsize=1 << 12)
def cheap_completion(on: int, care: int, count: int) -> int:
    """Fill in a table: first for the lowest degree, then by descent over the catalogue's guesses.

    >>> cheap_completion(0b0110, 0b0111, 2) == 0b0110  # XOR, where OR would take an AND
    True
    """
    monomials, span, vanishing = _monomials(count), Span(), []
    if care == full_table(count):
        return on
    for monomial in monomials:
        if (lower := span.solve(monomial & care)) is not None:
            vanishing.append(combination(lower, monomials) ^ monomial)
        span.add(monomial & care)
    best, rng = combination(span.coordinates(on), monomials), random.Random(0)
    for _ in range(_ROUNDS if count >= MAX_INPUTS - 2 else 0):
        changes = [0, *vanishing]
        changes += [rng.choice(vanishing) ^ rng.choice(vanishing) for _ in range(_MIXED_TRIALS)]
        trials = np.array(changes, np.uint64) ^ np.uint64(best)
        if not (choice := int(likely_ands(as_bits(trials, count), count, count).argmin())):
            break
        best = int(trials[choice])
    return best
