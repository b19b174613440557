"""A function as a matrix over GF(2), split into rank-one terms in a cheap order."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.spans import echelon, reduced_echelon
from revkit_lite.algebra.tables import joined, reordered, to_array

Pricer = Callable[[int], float]

# The searches below take the square of the rank in steps.
_MAX_SORTED_RANK = 64
_MAX_MIXED_RANK = 16  # mixing tries every pair of terms
_MIXING_ROUNDS = 3  # they mostly stop gaining sooner; this bounds the time
_POWERS = 1 << np.arange(40, dtype=np.int64)


def rows_and_columns(whole: int, height: int, width: int) -> tuple[list[int], list[int]]:
    """Return the rows and the columns of a bit matrix that is stored row after row."""
    matrix = to_array(whole, height * width).reshape(height, width)
    return _integers(matrix), _integers(matrix.T)


def _integers(matrix: NDArray[np.uint8]) -> list[int]:
    if matrix.shape[1] < len(_POWERS):
        return list((matrix @ _POWERS[: matrix.shape[1]]).tolist())
    packed = np.packbits(matrix, axis=1, bitorder="little")
    data, size = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[k : k + size], "little") for k in range(0, len(data), size)]


def tour(
    vectors: Sequence[int], partners: Sequence[int], own: Pricer, other: Pricer
) -> tuple[float, list[int], list[int], int]:
    """Write a matrix as a sum of terms `basis[k] * weights[k]`, ordered for a closed walk.

    The walk pays for each basis vector and for their sum, and for the difference of each weight
    from the one before, from 0 and back to 0. Return its price, the basis, the differences and
    the sum. `partners` is the transpose of `vectors`.

    Two equal rows are one term, whose weight 0b11 is switched on and off again:

    >>> tour([0b101, 0b101], [0b11, 0b00, 0b11], int.bit_count, int.bit_count)
    (8, [5], [3, 3], 5)
    """
    terms = [(vector, partners[top]) for top, vector in reduced_echelon(vectors).items()]
    if len(terms) <= _MAX_SORTED_RANK:
        terms = _nearest_first(terms, other)
    basis, weights = [term[0] for term in terms], [0, *(term[1] for term in terms), 0]
    total = 0
    for vector in basis:
        total ^= vector
    if 1 < len(terms) <= _MAX_MIXED_RANK:
        total = _mix(basis, weights, total, own, other)
    differences = [a ^ b for a, b in pairwise(weights)]
    return (
        own(total) + sum(map(own, basis)) + sum(map(other, differences)),
        basis,
        differences,
        total,
    )


def _nearest_first(terms: list[tuple[int, int]], price: Pricer) -> list[tuple[int, int]]:
    ordered, last = [], 0
    while terms:
        prices = [price(weight ^ last) for _, weight in terms]
        ordered.append(terms.pop(prices.index(min(prices))))
        last = ordered[-1][1]
    return ordered


def _mix(basis: list[int], weights: list[int], total: int, own: Pricer, other: Pricer) -> int:
    """Improve in place by a*u + b*v = (a + b)*u + b*(u + v), and by reversing stretches."""
    for _ in range(_MIXING_ROUNDS):
        improved = False
        for i, j in permutations(range(len(basis)), 2):
            before, at, after = weights[j : j + 3]
            mixed = at ^ weights[i + 1]
            old = own(basis[i]) + own(total) + other(before ^ at) + other(at ^ after)
            new = own(basis[i] ^ basis[j]) + own(total ^ basis[j])
            if new < old and new + other(before ^ mixed) + other(mixed ^ after) < old:
                basis[i] ^= basis[j]
                total ^= basis[j]
                weights[j + 1], improved = mixed, True
            elif i < j:
                outside, first = weights[i : i + 2]
                if other(outside ^ at) + other(first ^ after) < other(outside ^ first) + other(
                    at ^ after
                ):
                    basis[i : j + 1] = basis[i : j + 1][::-1]
                    weights[i + 1 : j + 2] = weights[i + 1 : j + 2][::-1]
                    improved = True
        if not improved:
            break
    return total


def middle_rank(forms: Sequence[int], inputs: int) -> int:
    """Return the rank of the matrix whose columns are the lower half of the inputs."""
    low = inputs // 2
    rows, _ = rows_and_columns(joined(forms, inputs), len(forms) << inputs - low, 1 << low)
    return len(echelon(rows))


def low_rank_order(forms: Sequence[int], inputs: int) -> list[int]:
    """Order the variables so that few distinct combinations cross each cut, greedily."""
    cube = np.stack([to_array(form, 1 << inputs) for form in forms]).reshape(-1, *(2,) * inputs)

    def rank(low: list[int]) -> int:
        axes = [inputs - variable for variable in low]
        axes += [axis for axis in range(inputs + 1) if axis not in axes]
        return len(echelon(_integers(cube.transpose(axes).reshape(1 << len(low), -1))))

    pairs = [[a, b] for a in range(inputs) for b in range(a)]
    order = min(pairs, key=rank, default=[])
    rest = [variable for variable in range(inputs) if variable not in order]
    while len(rest) > 2:
        order.append(min(rest, key=lambda variable: rank([*order, variable])))
        rest.remove(order[-1])
    return order + rest


def in_order(forms: Iterable[int], order: Sequence[int], inputs: int) -> tuple[int, ...]:
    """Return the forms with variable i standing for `order[i]`."""
    return tuple(reordered(form, order, inputs) for form in forms)
