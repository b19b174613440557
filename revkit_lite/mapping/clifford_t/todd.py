"""TODD: fewer parities with the same signature, and so fewer T gates for the same phases.

Heyfron and Campbell, "An Efficient Quantum Compiler that Reduces T Count", and Vandaele, "Lower
T-count with Faster Algorithms". T gates on some parities are fixed, but for Clifford gates, by how
often each one, two or three variables occur together, modulo 2. Adding a parity z to a subset keeps
that signature if the subset's squares v v^T add up to 0, or to z w^T + w z^T for some w. Two
parities that differ by z, of which one is in the subset, then become equal, and both go.

Parities, squares and subsets are bits of integers. The zero parity is free, so it joins any subset
of odd size.
"""

import random
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import to_array
from revkit_lite.steering.meter import Meter

MAX_VARIABLES = 56  # a word of 64 bits must have some to spare, to tell dependent hashes
FEWEST_PARITIES = 8  # two sets with one signature differ in at least 15
_SUBSETS = 6  # tried for each step, or for each z
_CHUNK, _CHOICES = 1024, 8  # values of z that are tested at once, and those of them that are tried
_STEP_OVERHEAD = 1_500  # the work of any step, in pairs of parities


class _ToddMove(NamedTuple):
    gain: int
    shift: int
    subset: int


def reduced(parities: Sequence[int], rng: random.Random, meter: Meter) -> list[int]:
    """Return no more parities with the same signature, after one random descent.

    The meter's steps are pairs of parities, and its patience is for moves that gain nothing.

    >>> len(reduced(range(1, 15), random.Random(0), Meter().part(patience=2)))  # all 15 cancel
    1
    """
    span, basis = Span(), list[int]()
    for parity in parities:
        if span.solve(parity) is None:
            span.add(parity)
            basis.append(parity)
    best = points = list(map(span.coordinates, parities))
    while len(points) >= FEWEST_PARITIES and not (meter.is_spent() or meter.expired()):
        if (move := _Points(points, len(basis), rng).move(meter)) is None:
            break
        meter.note(move.gain > 0)
        points = _moved(points, move)
        best = min(best, points, key=len)
    return [combination(point, basis) for point in best]


def _moved(points: list[int], move: _ToddMove) -> list[int]:
    result = {move.shift} if move.subset.bit_count() & 1 else set()
    for index, point in enumerate(points):
        result ^= {point ^ move.shift if move.subset >> index & 1 else point}
    return sorted(result - {0})


@lru_cache(maxsize=1 << 12)
def _square(point: int, variables: int) -> int:
    """Return the lower triangle of v v^T, row by row."""
    return sum([(point & (2 << row) - 1) << row * variables for row in bits(point)])


class _Points:
    """Distinct parities that are not zero. The zero one has the index after theirs."""

    def __init__(self, points: list[int], variables: int, rng: random.Random) -> None:
        self._variables, self._rng = variables, rng
        self._count = count = len(points)
        self._basis: dict[int, int] = {}  # sums of squares, each with its subset in the low bits
        self._null: list[int] = []  # subsets whose squares add up to 0
        for index, point in enumerate(points):
            if (row := self._rest(_square(point, variables) << count | 1 << index)) >> count:
                self._basis[row.bit_length()] = row
            else:
                self._null.append(row)
        # All pairs, sorted by their difference z. The first of a pair has the greater index.
        self._array = np.array([*points, 0], np.uint64)
        first, second = np.nonzero(np.tri(count + 1, k=-1, dtype=bool))
        order = np.argsort(differences := self._array[first] ^ self._array[second], kind="stable")
        self._first, self._second, differences = first[order], second[order], differences[order]
        self._starts = np.flatnonzero(np.append(True, differences[1:] != differences[:-1]))
        self._ends = np.append(self._starts[1:], len(order))
        self._shifts = differences[self._starts]
        self._worth = np.where(self._first == count, 1, 2)  # of splitting each pair
        self._is_new = self._first[self._ends - 1] != count  # z is none of the points

    def _rest(self, row: int) -> int:
        get = self._basis.get
        while pivot := get(row.bit_length()):
            row ^= pivot
        return row

    def move(self, meter: Meter) -> _ToddMove | None:
        """Return a good move that loses nothing. Those that serve every z come first."""
        meter.spend(_STEP_OVERHEAD + len(self._first) / 4)
        moves = [self._for_any_shift(subset) for subset in self._subsets(self._null)]
        scan = self._scanned(meter)
        while all(move.gain <= 0 for move in moves) and (found := next(scan, None)) is not None:
            moves += found
        self._rng.shuffle(moves)
        return max((m for m in moves if m.gain >= 0), key=lambda move: move.gain, default=None)

    def _subsets(self, basis: list[int]) -> list[int]:
        choices = range(1, 1 << min(len(basis), MAX_VARIABLES))
        picks = self._rng.sample(choices, min(_SUBSETS, len(choices)))
        return [combination(pick, basis) for pick in picks]

    def _for_any_shift(self, subset: int) -> _ToddMove:
        is_odd = subset.bit_count() & 1
        member = to_array(subset | is_odd << self._count, self._count + 1)
        split = (member[self._first] ^ member[self._second]) * self._worth
        gains = np.add.reduceat(split, self._starts) - np.where(self._is_new, is_odd, 0)
        best = np.flatnonzero(gains == gains.max())
        index = best[self._rng.randrange(len(best))]
        return _ToddMove(int(gains[index]), int(self._shifts[index]), subset)

    @cached_property
    def _hashes(self) -> NDArray[np.uint64]:
        """Hash v e^T + e v^T for each variable e and point v, so that sums of squares give 0."""
        size, count = self._variables, self._count
        words = np.frombuffer(self._rng.randbytes(8 * size * size), "<u8").copy()
        for length, row in sorted(self._basis.items()):
            summands = to_array(row >> count, size * size).view(bool)
            words[length - count - 1] ^= np.bitwise_xor.reduce(words[summands])
        lower = np.tril(words.reshape(size, size), -1)
        digits = self._array >> np.arange(size, dtype=np.uint64)[:, None] & np.uint64(1)
        hashes: NDArray[np.uint64] = np.bitwise_xor.reduce(
            (lower ^ lower.T)[:, :, None] * digits[:, None, :]
        )
        return hashes

    def _scanned(self, meter: Meter) -> Iterator[list[_ToddMove]]:
        """Yield the moves for some values of z at a time.

        w = z always serves, and so does the difference between any two pairs, but those split no
        pair. So z is of use only if more w serve than it has pairs.
        """
        keys = np.frombuffer(self._rng.randbytes(4 * len(self._shifts)), "<u4")
        order = np.argsort(keys, kind="stable")
        for chunk in (order[at : at + _CHUNK] for at in range(0, len(order), _CHUNK)):
            meter.spend(len(chunk))
            pairs = self._starts[chunk]
            rows = self._hashes[:, self._first[pairs]] ^ self._hashes[:, self._second[pairs]]
            for index, pivot in enumerate(rows[:-1], 1):
                rows[index:] ^= (rows[index:] & (pivot & -pivot) != 0) * pivot
            useful = chunk[(rows == 0).sum(0) > self._ends[chunk] - pairs]
            yield [move for index in useful[:_CHOICES] for move in self._for_shift(index)]

    def _for_shift(self, index: int) -> Iterator[_ToddMove]:
        shift, at = int(self._shifts[index]), slice(self._starts[index], self._ends[index])
        first, second, worth = (x[at].tolist() for x in (self._first, self._second, self._worth))
        span, basis, size = Span(), list(self._null), self._variables
        hashes = (self._hashes[:, first[0]] ^ self._hashes[:, second[0]]).tolist()
        for variable, hashed in enumerate(hashes):
            if (others := span.solve(hashed)) is not None and (
                w := others | 1 << variable
            ) != shift:
                wedge = _square(shift, size) ^ _square(w, size) ^ _square(shift ^ w, size)
                if not (subset := self._rest(wedge << self._count)) >> self._count:
                    basis.insert(0, subset)
            span.add(hashed)
        for subset in self._subsets(basis):
            is_odd = subset.bit_count() & 1
            member = subset | is_odd << self._count
            pairs = zip(first, second, worth, strict=True)
            gain = sum([value for i, j, value in pairs if (member >> i ^ member >> j) & 1])
            yield _ToddMove(gain - (is_odd if self._is_new[index] else 0), shift, subset)
