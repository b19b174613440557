"""Truth tables as XOR-AND graphs."""

from collections.abc import Sequence
from functools import lru_cache

from revkit_lite.algebra.tables import cofactors, full_table, reed_muller, rows_of, support_of_table
from revkit_lite.ir.graph import FALSE, TRUE, Graph, GraphBuilder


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
