"""A beam search for CX gates, along the edges of a chip, that work off a polynomial.

A state has the masks of the next phases and barriers in terms of the wires. There are no swaps as
such: a qubit moves when that pays, and ends wherever it is. Compare Martiel and Goubault de
Brugière, "Architecture Aware Compilation of Quantum Circuits via Lazy Synthesis".

A state pays for gathering the masks that come next, and for how far its wires have drifted from
the circuit's qubits. That price jumps as new masks come into view. So a state is ranked by how much
more it pays than the best that had come as far, and only a little by how far it has come.
"""

import math
from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.ir.natives import is_multiple
from revkit_lite.mapping.chips.phase_polynomial import PhasePolynomial
from revkit_lite.mapping.chips.shapes import Shape

# A parity's code is its mask, and a reach's has one more bit on top. What is done has the code 0.
Codes = NDArray[np.int32]
Indices = NDArray[np.intp]

# All prices are small whole numbers, so that no rounding makes one machine choose otherwise.
_NEXT = np.array([42, 26, 16, 11, 7, 5, 4, 3, 3, 2, 2, 2], np.float32)  # for the next masks
_DRIFT, _LEFT, _GATE = 10, 12, 20  # for a qubit's masks, a mask still to do, and a gate spent
_AHEAD = 24  # masks beyond the present barrier that a state holds
_CHILDREN = 2  # that are looked at, for each state that is kept
_PATIENCE = 8  # gates for each wire, without progress
_MAX_TABLE = 1 << 22  # sets of wires times moves
_NEVER = 1 << 30  # a score above all real ones


class Route(NamedTuple):
    """The wire on which each qubit starts, and the control and the target of each CX gate."""

    places: list[int]
    moves: list[tuple[int, int]]


class _Tables(NamedTuple):
    """By code, and then by move."""

    costs: NDArray[np.int8]
    moved: Codes
    changes: NDArray[np.int8]


@lru_cache(maxsize=4)
def _tables(shape: Shape) -> _Tables:
    flag = 1 << len(shape.neighbours)
    masks = np.arange(flag, dtype=np.int32)[:, None]
    control, target = shape.moves.T.astype(np.int32)
    parities = masks ^ (masks >> target & 1) << control
    reaches = masks ^ (masks >> control & 1) << target
    costs, moved = np.tile(shape.costs, 2), np.concatenate([parities, reaches | flag])
    return _Tables(costs, moved, costs[moved] - costs[:, None])


def searched(
    polynomial: PhasePolynomial,
    shape: Shape,
    places: Indices,
    breadth: int,
    limit: float = math.inf,
) -> Route | None:
    """Return a route of fewer than `limit` gates from one of some placements, if one is found.

    A phase on the ends of a path of three takes five gates, where a swap and back would take eight:

    >>> from revkit_lite.ir.natives import Native
    >>> from revkit_lite.mapping.chips.phase_polynomial import polynomial_of
    >>> from revkit_lite.ir.clifford_t import Statement
    >>> cx = Statement("cx", (0, 2))
    >>> polynomial = polynomial_of([cx, Statement("t", (2,)), cx], 3)
    >>> len(searched(polynomial, Shape((0b010, 0b101, 0b010)), np.array([[0, 1, 2]]), 16).moves)
    5
    """
    if len(shape.moves) << len(shape.neighbours) > _MAX_TABLE:
        return None
    beam, history = _Beam(polynomial, shape, places), list[tuple[Indices, Indices]]()
    fewest, since = math.inf, 0
    while len(history) < limit and len(history) - since <= _PATIENCE * len(shape.neighbours):
        if (state := beam.settle()) is not None:
            moves = []
            for parents, made in reversed(history):
                control, target = shape.moves[made[state]].tolist()
                moves.append((control, target))
                state = int(parents[state])
            return Route(places[state].tolist(), moves[::-1])
        if (left := int(beam.left.min())) < fewest:
            fewest, since = left, len(history)
        history.append(beam.advance(breadth, len(history)))
        if not len(beam.frames):
            break
    return None


class _Beam:
    """The masks of the polynomial are columns, in the order of time, and the states are rows."""

    def __init__(self, polynomial: PhasePolynomial, shape: Shape, places: Indices) -> None:
        self._tables, self._width = _tables(shape), len(shape.neighbours)
        self._end, flag = len(polynomial.barriers), 1 << self._width
        costly = (term for term in polynomial.terms if not is_multiple(term.angle, math.pi))
        columns = [(term.home, False, term.earliest, term.latest, term.parity) for term in costly]
        for time, barrier in [
            *enumerate(polynomial.barriers),
            *((self._end, end) for end in polynomial.ends),
        ]:
            columns += [
                (time, True, time, time, code) for code in (barrier.parity, barrier.reach | flag)
            ]
        columns.sort(key=lambda column: column[:2])
        home, is_barrier, earliest, self._latest, self._codes = np.array(columns, np.int32).T
        self._homes, self._order = home.tolist(), (2 * home + is_barrier) * 2 * self._width
        self._due = earliest + is_barrier
        qubits = np.array(
            [barrier.frame for barrier in [*polynomial.barriers, polynomial.ends[0]]], np.int32
        )
        shifts = np.arange(self._width, dtype=np.int32).reshape(-1, 1, 1, 1)
        # For each bit, kind of mask, qubit and time: all ones if that mask has that bit.
        self._picks = -(qubits.T.reshape(2, self._width, -1) >> shifts & 1)
        self._weights = np.concatenate([np.full(2 * self._width, _DRIFT, np.float32), _NEXT])
        self._salt = np.random.default_rng(0).integers(1 << 40, size=2 * self._width)
        self._records, self._seen = np.full(len(columns) + 1, _NEVER), set[int]()
        self._low = self._high = 0  # the columns that are held
        # For each state, the codes of the qubits as they were at the start, and of those columns.
        self.frames = np.concatenate([1 << places, 1 << places | flag], axis=1).astype(np.int32)
        self._held = np.zeros((len(places), 0), np.int32)
        self._times = np.zeros(len(places), np.int32)
        self.left = np.full(len(places), len(columns))  # to do

    def settle(self) -> int | None:
        """Do what takes no further gate. Return a state that has finished."""
        while True:
            held = slice(self._low, self._high)
            is_apart = self._tables.costs.take(self._held) > 0
            in_view = self._homes[self._high - 1] + 1 if self._high else 0
            self._times = np.where(is_apart, self._latest[held], _NEVER).min(1, initial=in_view)
            wanted = bisect_right(self._homes, int(self._times.max())) + _AHEAD // 2
            if self._high >= min(wanted, len(self._homes)):
                break
            self._hold(wanted + _AHEAD)
        self._held[(self._due[held] <= self._times[:, None]) & ~is_apart] = 0
        self.left = (self._held != 0).sum(axis=1) + (len(self._homes) - self._high)
        return int(self._times.argmax()) if self._times.max() > self._end else None

    def _hold(self, count: int) -> None:
        """Bring at least so many columns into view, and all of the same time."""
        high = bisect_right(self._homes, self._homes[min(count, len(self._homes)) - 1])
        codes, flag = self._codes[self._high : high], 1 << self._width
        masks = np.where(codes & flag, (codes ^ flag).astype(np.int64) << self._width, codes)
        picks = (masks[:, None] >> np.arange(2 * self._width) & 1).astype(np.int32)
        added = np.bitwise_xor.reduce(self.frames[:, None, :] * picks, axis=2) | codes & flag
        self._held, self._high = np.concatenate([self._held, added], axis=1), high

    def advance(self, breadth: int, spent: int) -> tuple[Indices, Indices]:
        """Keep the best states, and replace them by their likeliest children.

        Return the parent and the move of each.
        """
        costs, moved, changes = self._tables
        codes, left = self._in_view(), self.left
        weights = self._weights[: codes.shape[1]]
        prices = (costs.take(codes) @ weights).astype(int) + _GATE * spent
        np.minimum.at(self._records, left, prices)
        scores = prices - self._records[left] + _LEFT * left
        kept = self._fresh(scores, self.frames @ self._salt + left, breadth)
        outlook = (weights @ changes.take(codes[kept], axis=0)).astype(int) + scores[kept, None]
        among, made = np.divmod(_least(outlook.ravel(), _CHILDREN * breadth), changes.shape[1])
        parents = kept[among]
        done = int(self._held[kept].any(axis=0).argmax())
        both = np.concatenate([self.frames, self._held[:, done:]], axis=1)[parents]
        both = moved.take(both * moved.shape[1] + made[:, None])
        self.frames, self._held = both[:, : 2 * self._width], both[:, 2 * self._width :]
        self._low += done
        return parents, made

    def _in_view(self) -> Codes:
        """Return each state's qubits, and then its next columns, the cheapest of a time first."""
        held, width = self._held, self._width
        frames = self.frames.T.reshape(2, width, 1, -1).swapaxes(0, 1)
        qubits = np.bitwise_xor.reduce(self._picks.take(self._times, axis=3) & frames)
        qubits[1] |= 1 << width
        keys = self._order[self._low : self._high] + self._tables.costs.take(held)
        keys = np.where(held, keys, _NEVER).astype(np.int64) << 32 | held
        keys.sort(axis=1)
        ahead = keys[:, : len(_NEXT)].astype(np.int32)
        return np.concatenate([qubits.reshape(2 * width, -1).T, ahead], axis=1)

    def _fresh(self, scores: Indices, marks: Indices, count: int) -> Indices:
        """Return the best states that have not been met before."""
        kept, order = list[int](), _least(scores, len(scores))
        for state, mark in zip(order.tolist(), marks[order].tolist(), strict=True):
            if mark not in self._seen:
                self._seen.add(mark)
                kept.append(state)
                if len(kept) == count:
                    break
        return np.array(kept, np.intp)


def _least(values: Indices, count: int) -> Indices:
    """Return the positions of the least values, in order. This is quicker than a stable sort."""
    keys = values << 16 | np.arange(len(values))
    keys.sort()
    return keys[:count] & 0xFFFF
