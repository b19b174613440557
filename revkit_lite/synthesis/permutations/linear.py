"""CNOT circuits for invertible matrices over GF(2). Row i lists the inputs that line i sums."""

from collections.abc import Sequence

from revkit_lite.algebra.spans import inverse_of, transposed
from revkit_lite.ir.ops import Op, cnot_op

_MAX_GREEDY_LINES = 24  # each greedy step weighs every pair of lines

_Pair = tuple[int, int]  # control, target


def cnot_circuit(rows: Sequence[int]) -> list[Op]:
    """Return a short circuit for a matrix: greedy from both ends, finished by elimination."""
    options = [_eliminate(rows)[::-1]]
    if len(rows) <= _MAX_GREEDY_LINES:
        options.append(_greedy(rows, options[0]))
    return [cnot_op(*pair) for pair in min(options, key=len)]


def _eliminate(matrix: Sequence[int]) -> list[_Pair]:
    """Return row operations that reduce the matrix to the identity."""
    rows, pairs = list(matrix), []
    for pivot in range(len(rows)):
        holders = [index for index, row in enumerate(rows) if row >> pivot & 1]
        if pivot not in holders:
            pairs.append((holders[-1], pivot))
            rows[pivot] ^= rows[holders[-1]]
        for index in holders:
            if index != pivot:
                pairs.append((pivot, index))
                rows[index] ^= rows[pivot]
    return pairs


def _greedy(matrix: Sequence[int], circuit: Sequence[_Pair]) -> list[_Pair]:
    """Peel off the gate that brings the matrix and its inverse nearest to the identity."""
    rows, inverse = list(matrix), inverse_of(matrix)
    first: list[_Pair] = []
    last: list[_Pair] = []
    for _ in circuit:
        # A row operation on a matrix is the mirrored row operation on its inverse's transpose.
        views = (rows, transposed(inverse)), (transposed(rows), inverse)
        gain, side, source, changed = max(
            (_best_step(*view, side) for side, view in enumerate(views)), key=lambda step: step[0]
        )
        if gain <= 0:
            break
        own, dual = views[side]
        own[changed] ^= own[source]
        dual[source] ^= dual[changed]
        if side:
            rows = transposed(own)
            first.append((changed, source))
        else:
            inverse = transposed(dual)
            last.append((source, changed))
    return first + _eliminate(rows)[::-1] + last[::-1]


def _best_step(own: list[int], dual: list[int], side: int) -> tuple[int, int, int, int]:
    best = 0, side, 0, 0
    dual_off = [row ^ 1 << line for line, row in enumerate(dual)]
    for changed, row in enumerate(own):
        off = row ^ 1 << changed
        for source, other in enumerate(own):
            if off & other and source != changed:
                gain = off.bit_count() - (off ^ other).bit_count()
                gain += (
                    dual_off[source].bit_count() - (dual_off[source] ^ dual[changed]).bit_count()
                )
                if gain > best[0]:
                    best = gain, side, source, changed
    return best
