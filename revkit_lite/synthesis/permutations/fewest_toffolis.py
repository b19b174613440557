"""Small permutations with the fewest Toffoli gates, when NOT and CNOT gates are free.

Up to affine maps on its outputs, a permutation is the span of its output functions, and a Toffoli
gate in any basis adds the product of two of them to others. The search runs from the permutation
until it meets a table of the spans near the identity. On up to four lines it is complete to six
gates. On five, only the spans whose functions have the sparsest Walsh spectra are followed.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span
from revkit_lite.algebra.tables import from_array, variable_tables
from revkit_lite.ir.ops import Op
from revkit_lite.minimization.affine_classes import walsh_matrix
from revkit_lite.steering.budgets import BUDGETS, Budget
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.permutations.decomposition import Images
from revkit_lite.synthesis.permutations.linear import cnot_circuit
from revkit_lite.synthesis.permutations.product_steps import ProductStep, product_circuit
from revkit_lite.synthesis.permutations.transpositions import swapped_rows

MAX_LINES = 5  # the choices of each AND are exponential in the lines
_BEAMS = {3: 1000, 4: 14_000}  # these hold every span that is met
_MAX_DEPTH, _REACH = 14, 2  # levels from the permutation, and from the identity
_MEETINGS = 24  # circuits of the same Toffoli count, among which the fewest CNOT gates win
_BATCH = 2048  # states at a time, to bound the memory
_Tables = NDArray[np.uint32]  # by state and output, each 0 on row 0


class _Level(NamedTuple):
    """Distinct spans in the order of their keys, each with its parent and its move."""

    tables: _Tables
    keys: NDArray[np.uint64]
    origins: NDArray[np.intp]


@cache
def _moves(count: int) -> list[ProductStep]:
    forms = range(1, 1 << count)
    moves = [
        ProductStep(a, b, targets)
        for a, b in combinations(forms, 2)
        for targets in forms
        if b < a ^ b and not ((a & targets).bit_count() | (b & targets).bit_count()) & 1
    ]
    return sorted(moves, key=lambda move: move.weight)


def _components(tables: _Tables) -> _Tables:
    """Return every XOR of each state's outputs."""
    sums = np.zeros((len(tables), 1), np.uint32)
    for column in tables.T:
        sums = np.concatenate([sums, sums ^ column[:, None]], axis=1)
    return sums


def _level(tables: _Tables) -> _Level:
    rows = list(tables.T.copy())
    for pivot_row in rows:  # the reduced echelon form names the span
        pivots = pivot_row & -pivot_row
        for row in rows:
            if row is not pivot_row:
                row ^= pivot_row * (row & pivots != 0)
    mixed = np.array(rows, np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    keys = ((mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)).sum(axis=0)
    keys, origins = np.unique(keys, return_index=True)
    return _Level(tables[origins], keys, origins)


def _next_level(level: _Level) -> _Level:
    count, sums = level.tables.shape[1], _components(level.tables)
    left, right, targets = np.array(_moves(count)).T
    hit = (targets[:, None] >> np.arange(count) & 1).astype(np.uint32)
    tables = level.tables[:, None] ^ (sums[:, left] & sums[:, right])[:, :, None] * hit
    return _level(tables.reshape(-1, count))


@cache
def _near_identity(count: int, depth: int) -> _Level:
    if depth:
        return _next_level(_near_identity(count, depth - 1))
    return _level(np.array([variable_tables(count)], np.uint32))


def _roughness(tables: _Tables) -> NDArray[np.float64]:
    """Sum the logarithm of each component's spectral norm, which is least if it is linear."""
    count = tables.shape[1]
    distinct, places = np.unique(_components(tables)[:, 1:], return_inverse=True)
    norms = np.zeros(len(distinct), np.int64)
    for at in range(0, len(distinct), _BATCH):
        packed = distinct[at : at + _BATCH].view(np.uint8).reshape(-1, 4)
        values = np.unpackbits(packed, axis=1, count=1 << count, bitorder="little")
        norms[at : at + _BATCH] = np.abs(
            (1 - 2 * values.astype(np.float32)) @ walsh_matrix(count)
        ).sum(axis=1)
    scores: NDArray[np.float64] = (
        np.round(1024 * np.log(norms))[places].reshape(len(tables), -1).sum(axis=1)
    )
    return scores


def _path(levels: list[_Level], index: int) -> tuple[list[ProductStep], int]:
    """Return the moves that led to a state of the last level, the last first, and its start."""
    moves, steps = _moves(levels[0].tables.shape[1]), []
    for level in levels[:0:-1]:
        index, move = divmod(int(level.origins[index]), len(moves))
        steps.append(moves[move])
    return steps, int(levels[0].origins[index])


def fewest_toffolis(images: Images, goal: CostGoal, budget: Budget = BUDGETS[1]) -> list[Op] | None:
    """Return a circuit, unless the search is lost. An odd permutation gets one wider gate.

    >>> present = np.array([int(digit, 16) for digit in "C56B90AD3EF84712"])
    >>> ops = fewest_toffolis(present, CostGoal("toffoli", 4))
    >>> sum(care.bit_count() == 2 for _, care, _ in ops)
    4
    """
    count, rows = len(images).bit_length() - 1, np.arange(len(images))
    is_odd = count > 3 and sum(images[a] > images[b] for a, b in combinations(rows, 2)) & 1
    swaps: list[tuple[int, ...]] = [*combinations(rows.tolist(), 2)] if is_odd else [()]
    starts = np.tile(images, (len(swaps), 1))
    for start, swap in zip(starts, swaps, strict=True):
        start[list(swap)] = start[list(swap[::-1])]
    tables = [[from_array((start ^ start[0]) >> i & 1) for i in range(count)] for start in starts]
    levels, best = [_level(np.array(tables, np.uint32))], np.inf
    beam, meter = _BEAMS.get(count, budget.spans), goal.meter.part(patience=budget.span_patience)
    while len(levels) <= _MAX_DEPTH and not meter.is_spent():
        meter.poll()
        last, deep = levels[-1], count < MAX_LINES and len(levels[-1].keys) > beam
        for depth in range(_REACH + 1 + deep):
            meetings = list(islice(_meetings(levels, count, depth), _MEETINGS))
            circuits = [
                (swapped_rows(swaps[k], count) if is_odd else [])
                + ops
                + [(x, 0, 0) for x in bits(int(starts[k, 0]))]
                for ops, k in meetings
            ]
            if circuits:
                return min(circuits, key=goal.total)
        if len(last.keys) > beam:
            scores = _roughness(last.tables)
            kept = np.sort(np.argsort(scores, kind="stable")[:beam])
            levels[-1] = _Level(last.tables[kept], last.keys[kept], last.origins[kept])
            meter.note(scores.min() < best)
            best = min(best, scores.min())
        levels.append(_next_level(levels[-1]))
    return None


def _meetings(levels: list[_Level], count: int, depth: int) -> Iterator[tuple[list[Op], int]]:
    near, far = _near_identity(count, depth), levels[-1]
    places = near.keys.searchsorted(far.keys) % len(near.keys)
    for index in np.flatnonzero(near.keys[places] == far.keys).tolist():
        span = Span(near.tables[places[index]].tolist())
        rows = [row for table in far.tables[index].tolist() if (row := span.solve(table))]
        if len(rows) == count:
            first, _ = _path([_near_identity(count, k) for k in range(depth + 1)], places[index])
            last, start = _path(levels, index)
            halves = product_circuit(first[::-1], count, False), product_circuit(last, count, False)
            yield halves[0] + cnot_circuit(rows) + halves[1], start
