"""A graph of few ANDs for any function of up to six inputs."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import bits, lowest
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import (
    degree_masks,
    from_array,
    full_table,
    reed_muller,
    variable_tables,
)
from revkit_lite.constructions.expansions import expanded_table
from revkit_lite.ir.graph import TRUE, Graph, GraphBuilder
from revkit_lite.minimization.affine_classes import Product, as_bits, from_catalogue, likely_ands

MAX_INPUTS = 6  # a table then fits a machine word
_FEWEST_INPUTS = 4  # smaller functions are padded
_FIVE_INPUT_ANDS = 4  # the most that five inputs need


def fewest_possible(table: int, count: int) -> int:
    """Return a lower bound on the ANDs: one less than the algebraic degree."""
    form, masks = reed_muller(table, count), degree_masks(count, 1)
    return next((degree - 1 for degree in range(count, 1, -1) if form & masks[degree]), 0)


@lru_cache(maxsize=1 << 16)
def small_graph(table: int, count: int) -> Graph:
    """Return the best graph known for a table. Up to five inputs it has the fewest ANDs.

    >>> small_graph(0b11101000, 3).ands, small_graph(0x00FF0F0F33335555, 6).ands  # majority, mux
    (1, 3)
    """
    plain, floor = expanded_table(table, count), fewest_possible(table, count)
    if plain.ands <= floor:
        return plain
    if count < _FEWEST_INPUTS:
        return _of_three(table)
    products = from_catalogue(table, count, range(floor, plain.ands))
    if products is None and count == MAX_INPUTS and plain.ands > MAX_INPUTS - 1:
        products = _split(table)
    if products is None:
        return plain
    return min(plain, _graph(table, count, products), key=lambda graph: graph.size)


def _of_three(table: int) -> Graph:
    """Pad a table with a fourth input, and then set that to 0."""
    wide = small_graph(table | table << 8, _FEWEST_INPUTS)
    builder = GraphBuilder(3)
    return builder.graph(builder.embed(wide, [*builder.inputs, 0]))


@cache
def _projections() -> NDArray[np.int64]:
    """For each half-space l(x) = c, the row in it that stands for each row."""
    rows = np.arange(1 << MAX_INPUTS)
    return np.array(
        [
            rows ^ (np.bitwise_count(rows & form).astype(np.int64) & 1 ^ side) << lowest(form)
            for side in (0, 1)
            for form in range(1, len(rows))
        ]
    )


def _split(table: int) -> list[Product] | None:
    """Write f as f0 ^ l * (f0 ^ f1), over the parity l and the direction that leave the least."""
    (values,), rows = as_bits(np.array([table], np.uint64), MAX_INPUTS), np.arange(1 << MAX_INPUTS)
    slopes = values ^ values[rows ^ rows[1:, None]]
    guesses = likely_ands(np.vstack([values[_projections()], slopes]), MAX_INPUTS, _FIVE_INPUT_ANDS)
    low, high, slope = guesses.reshape(3, -1, 1)
    crosses = np.bitwise_count(rows[1:, None] & rows[1:]) & 1
    weights = np.bitwise_count(rows[1:]) / 16  # among equals, the plainest
    prices = np.minimum(low + high, np.minimum(low, high) + slope.T) + weights[:, None] + weights
    form, direction = divmod(int(np.argmin(prices + 99 * (1 - crosses))), len(rows) - 1)
    select = combination(form + 1, variable_tables(MAX_INPUTS))
    other, full = from_array(values[rows ^ direction + 1]), full_table(MAX_INPUTS)
    f0, f1 = table & ~select | other & select, table & select | other & ~select
    parts = sorted(zip((low[form], high[form], slope[direction]), (f0, f1, f0 ^ f1), strict=True))
    products: list[Product] = []
    for _, part in parts[:2]:
        found = from_catalogue(part, MAX_INPUTS, range(1, _FIVE_INPUT_ANDS + 1))
        if found is None and fewest_possible(part, MAX_INPUTS):
            return None
        products += found or ()
    return [*products, (select if parts[2][1] != f0 else select ^ full, f0 ^ f1)]


def _graph(table: int, count: int, products: Sequence[Product]) -> Graph:
    """Build the products in order, each in the form with the fewest XORs."""
    builder, full = GraphBuilder(count), full_table(count)
    signals, literals = [full, *variable_tables(count)], [TRUE, *builder.inputs]

    def literal(operand: int) -> int:
        return builder.parity(literals[index] for index in bits(Span(signals).coordinates(operand)))

    for position, (left, right) in enumerate(products):
        span = Span(signals)
        if span.solve(left & right) is not None:
            continue
        left, right = _lightened(left, right, signals, span)
        later = [table, *(operand for pair in products[position + 1 :] for operand in pair)]
        rest = [a & b for a, b in products[position + 1 :]]

        def weight(pair: Product, later: list[int] = later, rest: list[int] = rest) -> int:
            whole = Span([*signals, pair[0] & pair[1], *rest])
            return sum((whole.coordinates(each) >> 1).bit_count() for each in later)

        left, right = min(product((left, left ^ full), (right, right ^ full)), key=weight)
        literals.append(builder.and_(literal(left), literal(right)))
        signals.append(left & right)
    return builder.graph([literal(table)])


def _lightened(left: int, right: int, signals: list[int], span: Span) -> Product:
    """Drop terms from the operands for as long as the product changes only within the span."""
    wanted = left & right

    def weight(operand: int) -> int:
        return (span.coordinates(operand) >> 1).bit_count()

    for _ in range(4):
        left, right = sorted((left, right, left ^ right), key=weight)[:2]
        before = left, right
        for _ in range(2):
            for index in bits(span.coordinates(left) & ~1):
                if span.solve(wanted ^ (left ^ signals[index]) & right) is not None:
                    left ^= signals[index]
            left, right = right, left
        if before == (left, right):
            break
    return left, right
