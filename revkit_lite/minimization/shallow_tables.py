"""Small tables in few layers of ANDs, for inputs that arrive at different times.

Signals that arrive at times t can be multiplied by the time log2(sum of 2^t), rounded up. XORs are
free, so the latest monomial of a table decides when it can be done.
"""

import heapq
from collections.abc import Iterable, Sequence
from functools import lru_cache

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.tables import (
    cofactors,
    full_table,
    reed_muller,
    support_of_table,
    variable_tables,
)
from revkit_lite.constructions.expansions import by_halves, expanded_table
from revkit_lite.ir.graph import FALSE, TRUE, Graph, GraphBuilder
from revkit_lite.ir.graph_walks import Node


def extended(times: list[int], nodes: Sequence[Node]) -> list[int]:
    """Extend the layers of ANDs up to the first nodes to all of them, in place."""
    for is_and, left, right in nodes[len(times) :]:
        times.append(max(times[node_of(left)], times[node_of(right)]) + is_and)
    return times


class TimedBuilder(GraphBuilder):
    """Knows when each node is done, and multiplies the earliest literals first."""

    def __init__(self, arrivals: Sequence[int]) -> None:
        super().__init__(len(arrivals))
        self._times = [0, *arrivals]

    def time(self, literal: int) -> int:
        """Return after how many layers of ANDs a literal is known."""
        return extended(self._times, self.nodes)[node_of(literal)]

    def all_of(self, literals: Iterable[int]) -> int:
        """Return the AND of some literals, as early as can be."""
        heap = sorted((self.time(literal), literal) for literal in literals)
        while len(heap) > 1:
            (_, first), (_, second) = heapq.heappop(heap), heapq.heappop(heap)
            heapq.heappush(heap, (self.time(both := self.and_(first, second)), both))
        return min(heap, default=(0, TRUE))[1]


@lru_cache(maxsize=1 << 14)
def _top_monomials(table: int, count: int) -> list[tuple[int, ...]]:
    tops: list[int] = []
    for monomial in reversed(bits(reed_muller(table, count))):
        if all(monomial & ~top for top in tops):
            tops.append(monomial)
    return list(map(bits, tops))


def _load(table: int, arrivals: Sequence[int]) -> int:
    """Return the greatest sum of 2^t over a monomial."""
    loads = (sum([1 << arrivals[x] for x in top]) for top in _top_monomials(table, len(arrivals)))
    return max(loads, default=0)


def earliest(table: int, arrivals: Sequence[int]) -> int:
    """Return when a table can be done.

    >>> earliest(0x8000, [0, 0, 0, 0]), earliest(0x8000, [0, 0, 0, 5])
    (2, 6)
    """
    return max(_load(table, arrivals) - 1, 0).bit_length()


@lru_cache(maxsize=1 << 14)
def shallow_graph(table: int, arrivals: tuple[int, ...], deadline: int) -> Graph:
    """Return a table with few ANDs, by a deadline that is not before `earliest`.

    Davio's expansion takes the latest variable out first. Where a cofactor would then be late, the
    factors are multiplied into it.

    >>> shallow_graph(0xE8, (0, 0, 4), 5).ands  # a late carry
    1
    """
    builder, count = TimedBuilder(arrivals), len(arrivals)
    full, known = full_table(count), dict[int, int]()

    def complexity(part: int) -> int:
        forms = reed_muller(part, count), reed_muller(_mirrored(part, count), count)
        return min(sum(max(m.bit_count() - 1, 0) for m in bits(form)) for form in forms)

    def term(factors: list[int], part: int, time: int) -> int:
        """Return the product of some literals and a table, by some time."""
        if part in (0, full):
            return builder.all_of(factors) if part else FALSE
        support = support_of_table(part, count)
        halves = {x: cofactors(part, x, count) for x in support}
        for x, (low, high) in halves.items():
            if not (low and high):
                return term([*factors, builder.inputs[x] ^ (not high)], low | high, time)
        left = (1 << time) - sum(1 << builder.time(factor) for factor in factors)
        if factors and earliest(part, arrivals) < left.bit_length():
            return builder.all_of([*factors, term([], part, left.bit_length() - 1)])
        if not factors and part in known and builder.time(known[part]) <= time:
            return known[part]
        if not factors and any(full in pair for pair in halves.values()):
            return term([], part ^ full, time) ^ 1
        linear = [x for x, (low, high) in halves.items() if low ^ high == full and not factors]
        x = max(linear or support, key=lambda x: (arrivals[x], -min(map(complexity, halves[x]))))
        low, high = halves[x]
        # For any y, f is what it is where x = y, XORed with (x ^ y)(low ^ high).
        pivots = {FALSE: low, TRUE: high}
        for y in (y for y in support if y != x and arrivals[y] <= arrivals[x] and not factors):
            moved = variable_tables(count)[y] & (low ^ high)
            pivots |= {builder.inputs[y]: low ^ moved, builder.inputs[y] ^ 1: high ^ moved}
        pivot = min(pivots, key=lambda literal: complexity(pivots[literal]))
        change = term([*factors, builder.xor(builder.inputs[x], pivot)], low ^ high, time)
        result = builder.xor(term(factors, pivots[pivot], time), change)
        if not factors:
            known[part], known[part ^ full] = result, result ^ 1
        return result

    plain = expanded_table(table, count)
    (literal,) = builder.embed(plain, builder.inputs)
    options = [builder.graph([term([], table, deadline)])]
    return min(
        options + ([plain] if builder.time(literal) <= deadline else []), key=lambda each: each.size
    )


def by_degree(tables: Sequence[int], count: int) -> Graph:
    """Return tables from the monomials of two halves of their inputs, each as early as can be.

    >>> by_degree([1 << 255], 8).ands
    7
    """
    builder = TimedBuilder([0] * count)
    return builder.graph(by_halves(builder, tables, builder.inputs, (count + 1) // 2))


def _mirrored(table: int, count: int) -> int:
    """Return a table with all of its inputs negated."""
    return int(f"{table:0{1 << count}b}"[::-1], 2)
