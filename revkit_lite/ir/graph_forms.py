"""Graphs from truth tables and cubes, and cubes from graphs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from revkit_lite.ir.cover import Cover
from revkit_lite.ir.cubes import ALWAYS, Cube, Esop, bits, product, toggle
from revkit_lite.ir.graph import FALSE, TRUE, Graph, GraphBuilder
from revkit_lite.ir.limits import MAX_CUBES, check_limit
from revkit_lite.ir.tables import cofactors, full_table, reed_muller, rows_of, support_of_table

_MAX_PRODUCTS = 40 * MAX_CUBES  # pairs of cubes multiplied for one graph
_ADVICE = 'keep the structure, with method "network" or a netlist format'


def expanded(builder: GraphBuilder, tables: Sequence[int], leaves: Sequence[int]) -> list[int]:
    """Add tables by Shannon's and Davio's expansions, each of which takes one AND.

    Each step takes the variable whose cofactors read the fewest others.

    >>> builder = GraphBuilder(3)
    >>> builder.graph(expanded(builder, [0b11101000], builder.inputs)).ands  # majority
    2
    """
    count, full = len(leaves), full_table(len(leaves))
    made, nonlinear = {0: FALSE, full: TRUE}, ~sum(1 << (1 << k >> 1) for k in range(count + 1))

    def weight(table: int) -> int:
        if table in made or not reed_muller(table, count) & nonlinear:
            return 0
        return 1 << len(support_of_table(table, count))

    def literal(table: int) -> int:
        if table not in made:
            options = []
            for variable in support_of_table(table, count):
                low, high = cofactors(table, variable, count)
                weights = weight(low), weight(high), weight(low ^ high)
                dropped = max((2, 1, 0), key=weights.__getitem__)
                price = -1 if low ^ high == full else sum(weights) - weights[dropped]
                options.append((price, variable, 1 if low ^ high == full else dropped, low, high))
            _, variable, dropped, low, high = min(options)
            select = leaves[variable]
            if dropped == 2:
                result = builder.mux(select, literal(high), literal(low))
            else:
                term = builder.and_(select ^ (not dropped), literal(low ^ high))
                result = builder.xor(literal(low if dropped else high), term)
            made[table], made[table ^ full] = result, result ^ 1
        return made[table]

    return list(map(literal, tables))


@lru_cache(maxsize=1 << 12)
def expanded_table(table: int, count: int) -> Graph:
    """Return one table as a graph of its own."""
    builder = GraphBuilder(count)
    return builder.graph(expanded(builder, [table], builder.inputs))


def by_halves(
    builder: GraphBuilder, tables: Sequence[int], leaves: Sequence[int], low: int
) -> list[int]:
    """Add tables as sums of m * g: m a monomial of the high leaves, g a sum of the low ones'.

    All tables share the monomials of both halves, so each further one takes at most an AND for
    every high monomial. A larger `low` trades more shared ANDs for fewer of those, as
    SELECT-SWAP trades qubits for gates.

    >>> builder = GraphBuilder(4)
    >>> builder.graph(by_halves(builder, [0xFFFE, 0x8000], builder.inputs, 2)).ands
    4
    """
    count, outputs = len(leaves), []

    def total(monomials: Sequence[int]) -> int:
        return builder.parity(builder.cube(monomial, monomial, leaves) for monomial in monomials)

    for table in tables:
        form = reed_muller(table, count)
        partners: dict[int, list[int]] = {}  # each sum of low monomials, and its high monomials
        for high in range(1 << count - low):
            if part := form >> (high << low) & full_table(low):
                partners.setdefault(part, []).append(high << low)
        terms = [
            builder.and_(total(rows_of(part)), total(highs)) for part, highs in partners.items()
        ]
        outputs.append(builder.parity(terms))
    return outputs


def cover_graph(cover: Cover, inputs: int, outputs: int) -> Graph:
    """Return the on-sets of a cover, with cubes that start alike sharing that start."""
    builder = GraphBuilder(inputs)
    terms: list[list[int]] = [[] for _ in range(outputs)]
    for care, ones, on, _, _ in cover.rows:
        for output in bits(on):
            terms[output].append(builder.cube(care, ones, builder.inputs))
    return builder.graph(map(builder.parity if cover.type == "esop" else builder.any_of, terms))


def xor_cover(outputs: Sequence[Sequence[Cube] | set[Cube]]) -> Cover:
    """Return the cover in which each output is the XOR of its cubes."""
    esop: Esop = {}
    for output, cubes in enumerate(outputs):
        for cube in cubes:
            toggle(esop, cube, 1 << output)
    return Cover("esop", tuple((*cube, mask, 0, 0) for cube, mask in sorted(esop.items())))


def graph_cover(graph: Graph, max_cubes: int = MAX_CUBES) -> Cover:
    """Multiply a graph out into an ESOP, or raise `LimitError` if that explodes."""
    values: list[set[Cube]] = [set(), *({(1 << i, 1 << i)} for i in range(graph.inputs))]
    work = 0

    def cubes(literal: int) -> set[Cube]:
        return _complement(values[literal >> 1]) if literal & 1 else values[literal >> 1]

    for is_and, left, right in graph.nodes[graph.inputs + 1 :]:
        first, second = cubes(left), cubes(right)
        size = len(first) * len(second) if is_and else len(first) + len(second)
        work += size
        check_limit("cubes in the expansion of a graph", size, max_cubes, _ADVICE)
        check_limit(
            "steps to expand a graph", work, _MAX_PRODUCTS * max_cubes // MAX_CUBES, _ADVICE
        )
        values.append(_multiplied(first, second) if is_and else first ^ second)
    return xor_cover(list(map(cubes, graph.outputs)))


def _complement(cubes: set[Cube]) -> set[Cube]:
    if len(cubes) == 1:
        ((care, ones),) = cubes
        if care.bit_count() == 1:
            return {(care, ones ^ care)}
    return cubes ^ {ALWAYS}


def _multiplied(left: set[Cube], right: set[Cube]) -> set[Cube]:
    result: set[Cube] = set()
    for first in left:
        for second in right:
            if cube := product(first, second):
                result ^= {cube}
    return result
