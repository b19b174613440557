"""CNOT circuits for large matrices, such as the linear layers of ciphers.

Row and column operations thin out the matrix and its inverse until only a permutation is left
(de Brugière, Baboulin, Valiron, Martiel and Allouche, "Gaussian Elimination versus Greedy Methods
for the Synthesis of Linear Reversible Circuits"). Matrix products weigh all operations at once. A
swap next to a CNOT on the same lines costs one gate, so the permutation is undone on the way.
"""

from __future__ import annotations  # or an annotation would load numpy.random

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.spans import inverse_of
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.steering.meter import Meter

_Pair = tuple[int, int]  # control, target
_Matrix = NDArray[np.float64]

_POWERS = (0.25, 0.5, 0.1, 1.0, 0.75, 1.5)  # a row or column of weight w costs w to such a power
_NOISE = 0.3  # of a step in price, so that it only breaks near ties
_PATIENCE = 13  # steps without a new low
_TABU = 3  # recent steps that may not be undone, against short cycles
# Prices are whole numbers, so that sums are exact in any order and results the same everywhere.
_SCALE = 4096


def thinned_circuit(rows: Sequence[int], to_beat: int, tries: int, meter: Meter) -> list[Op] | None:
    """Return a circuit of fewer than `to_beat` gates, if one of the tries finds one.

    >>> len(thinned_circuit([0b011, 0b111, 0b110], 9, 4, Meter()))
    4
    """
    size, best, rng = len(rows), None, np.random.RandomState(0)
    matrix, inverse = (
        np.array([[row >> k & 1 for k in range(size)] for row in each], float)
        for each in (rows, inverse_of(rows))
    )
    for attempt in range(tries):
        if meter.expired() or (best is None and attempt >= max(2, tries // 6)):
            break
        power = _POWERS[attempt % len(_POWERS)]
        prices = np.round(np.arange(size + 2.0) ** power * _SCALE).astype(np.float64)
        noise = _NOISE * (prices[4] - prices[3]) * rng.random_sample()
        pairs = _descent(np.stack([matrix, inverse.T]), prices, noise, to_beat, rng)
        if pairs is not None and len(pairs) < to_beat:
            best, to_beat = pairs, len(pairs)
    return None if best is None else [cnot_op(*pair) for pair in best]


def _descent(
    both: _Matrix, prices: _Matrix, noise: float, limit: int, rng: np.random.RandomState
) -> list[_Pair] | None:
    """`both` is the matrix and its inverse's transpose, on which an operation acts mirrored."""
    size = both.shape[1]
    steps: list[tuple[int, int, int]] = []
    forbidden = np.where(np.eye(size), np.inf, 0)
    height = lowest = 0.0
    meter = Meter().part(limit, _PATIENCE)
    while both[0].sum() > size:
        if meter.is_spent():
            return None
        changes = _changes(np.stack([both, both.transpose(0, 2, 1)]), prices) + forbidden
        for step in steps[-_TABU:]:
            changes[step] = np.inf
        choice = np.argmin(changes + np.floor(noise * rng.random_sample(changes.shape)))
        side, changed, source = map(int, np.unravel_index(choice, changes.shape))
        own, dual = both.transpose(0, 2, 1) if side else both
        own[changed], dual[source] = own[changed] != own[source], dual[source] != dual[changed]
        steps.append((side, changed, source))
        height += changes[side, changed, source]
        meter.spend(1)
        meter.note(height < lowest)
        lowest = min(lowest, height)
    sources = both[0].argmax(axis=1).tolist()
    first = [(changed, source) for side, changed, source in steps if side]
    last = [(sources[source], sources[changed]) for side, changed, source in steps if not side]
    return _with_swaps(first + last[::-1], sources)


def _changes(views: _Matrix, prices: _Matrix) -> _Matrix:
    """Return, by side, the change in price when row [i] takes in row [j]."""
    row_weights, column_weights = views.sum(axis=3), views.sum(axis=2).astype(int)
    turned = views.swapaxes(2, 3)
    merged = row_weights[..., None] + row_weights[..., None, :] - 2 * views @ turned
    change = prices[merged.astype(int)] - prices[row_weights.astype(int)][..., None]
    up, down = (prices[column_weights + k] - prices[column_weights] for k in (1, -1))
    change += np.where(views, down[..., None, :], up[..., None, :]) @ turned
    return np.asarray(change[:, 0] + change[:, 1].swapaxes(1, 2))


def _with_swaps(pairs: Sequence[_Pair], sources: Sequence[int]) -> list[_Pair]:
    """Return a circuit for the gates, after which line i takes the value of line `sources[i]`."""
    place, result = list(range(len(sources))), []  # the line on which each of their wires is
    wanted = list(sources)

    def splits_a_cycle(first: int, second: int) -> bool:
        wire = wanted[place[first]]
        while wire not in (first, second):
            wire = wanted[place[wire]]
        return wire == second

    for control, target in pairs:
        a, b = place[control], place[target]
        if splits_a_cycle(control, target):
            result += [(b, a), (a, b)]
            place[control], place[target] = b, a
        else:
            result.append((a, b))
    for line, wire in enumerate(wanted):
        if (other := place[wire]) != line:
            result += [(line, other), (other, line), (line, other)]
            place[place.index(line)], place[wire] = other, line
    return result
