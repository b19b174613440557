"""Sums of weighted literals, as one tree of full adders."""

from collections import deque
from collections.abc import Mapping

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.graph import FALSE, Adder, GraphBuilder


def _signed_digits(weight: int) -> list[tuple[int, bool]]:
    """Return the fewest powers of two that make a weight, each with whether it is taken off."""
    size = abs(weight)
    # In the non-adjacent form, the digits are where 3n and n differ.
    plus, minus = (3 * size & ~size) >> 1, (size & ~(3 * size)) >> 1
    if (plus | minus).bit_count() >= size.bit_count():
        plus, minus = size, 0
    return [(i, (weight < 0) != bool(minus >> i & 1)) for i in bits(plus | minus)]


def weighted_sum(
    builder: GraphBuilder,
    weights: Mapping[int, int],
    offset: int,
    width: int,
    adders: list[Adder] | None = None,
) -> list[int]:
    """Return the lowest bits of `offset` plus weighted literals, and list the `adders` used.

    >>> builder = GraphBuilder(3)
    >>> builder.graph(weighted_sum(builder, dict.fromkeys(builder.inputs, 1), 0, 2)).ands
    1
    """
    columns: list[deque[int]] = [deque() for _ in range(width + 1)]
    for literal, weight in weights.items():
        for position, negative in _signed_digits(weight):
            offset -= negative << position  # -x = (not x) - 1
            columns[min(position, width)].append(literal ^ negative)
    result = []
    for position, column in enumerate(columns[:width]):
        one = offset >> position & 1
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            c, one = (column.popleft(), one) if column else (one, 0)
            column.append(builder.xor(builder.xor(a, b), c))
            carry = builder.majority(a, b, c) if c > 1 else builder.and_(a ^ c, b ^ c) ^ c
            columns[position + 1].append(carry)
            if adders is not None:
                adders.append(Adder((a, b, c), column[-1], carry, 1 << position))
        if one and column:
            columns[position + 1].append(column[0])
        result.append((column[0] if column else FALSE) ^ one)
    return result
