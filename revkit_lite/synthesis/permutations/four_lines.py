"""Meet-in-the-middle synthesis on four lines.

Golubitsky and Maslov, "A Study of Optimal 4-Bit Reversible Toffoli Circuits and Their Synthesis".
A table holds every permutation near the identity with its cheapest short circuit, and a query
finds the cheapest product of two entries. A permutation is sixteen 4-bit images in one word.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from revkit_lite.ir.ops import Op
from revkit_lite.synthesis.permutations.three_lines import gates_on

GATES = gates_on(4)
_IDENTITY = 0xFEDCBA9876543210  # each image is four bits
_FILTER_BITS = 22  # a filter of 4 MB, which rejects most misses
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)

_Words = NDArray[np.uint64]


def _length(gate: Op) -> int:
    """How far a gate takes a circuit from the identity. Larger gates are more numerous."""
    controls = gate[1].bit_count()
    return max(controls, 1) + (controls > 0 and not gate[2])


def _then(words: _Words, ops: Iterable[Op]) -> _Words:
    """Return each permutation followed by the ops, two images at a time."""
    images = np.arange(16, dtype=np.uint8)
    for target, care, ones in ops:
        images ^= (images & care == ones).view(np.uint8) << target
    pairs = (images[:, None] << 4 | images).tobytes()
    return np.frombuffer(words.tobytes().translate(pairs), np.uint64)


def _slots(words: _Words) -> NDArray[np.int64]:
    return (words * _SCRAMBLE >> np.uint64(64 - _FILTER_BITS)).view(np.int64)


class FourLines:
    """Every permutation within `radius` of the identity, under one price for each of `GATES`."""

    def __init__(self, prices: Sequence[float], radius: int) -> None:
        words = np.array([_IDENTITY], np.uint64)
        # Each entry's price, the entry before it, and the gate between them.
        costs, parents, moves = np.zeros(1), np.zeros(1, np.int64), np.zeros(1, np.int64)
        shells = [np.arange(1)]
        for length in range(1, radius + 1):
            steps = [
                (n, shells[length - _length(g)])
                for n, g in enumerate(GATES)
                if _length(g) <= length
            ]
            origin = np.concatenate([shell for _, shell in steps])
            move = np.concatenate([np.full(len(shell), number) for number, shell in steps])
            word = np.concatenate([_then(words[shell], [GATES[number]]) for number, shell in steps])
            cost = costs[origin] + np.array(prices)[move]
            fresh = _cheapest_of_each(np.concatenate([words, word]), np.concatenate([costs, cost]))
            fresh = fresh[fresh >= len(words)] - len(words)
            shells.append(np.arange(len(words), len(words) + len(fresh)))
            words, costs = (
                np.concatenate([words, word[fresh]]),
                np.concatenate([costs, cost[fresh]]),
            )
            parents, moves = (
                np.concatenate([parents, origin[fresh]]),
                np.concatenate([moves, move[fresh]]),
            )
        self._parents, self._moves = parents, moves
        self._entries = _cheapest_of_each(words, costs)
        self._words, self._costs = words[self._entries], costs[self._entries]
        self._filter = np.zeros(1 << _FILTER_BITS, bool)
        self._filter[_slots(self._words)] = True

    def _circuit(self, position: int) -> list[Op]:
        ops, entry = [], self._entries[position]
        while entry:
            ops.append(GATES[self._moves[entry]])
            entry = self._parents[entry]
        return ops[::-1]

    def cheapest(self, ops: Sequence[Op]) -> list[Op] | None:
        """Return the cheapest equal of ops on lines 0 to 3 that two entries make, if any do."""
        # If A, then the ops, is B, then the ops are A undone, then B.
        products = _then(self._words, ops)
        firsts = np.flatnonzero(self._filter[_slots(products)])
        seconds = np.searchsorted(self._words, products[firsts]) % len(self._words)
        met = self._words[seconds] == products[firsts]
        if not met.any():
            return None
        firsts, seconds = firsts[met], seconds[met]
        best = np.argmin(self._costs[firsts] + self._costs[seconds])
        return self._circuit(firsts[best])[::-1] + self._circuit(seconds[best])


def _cheapest_of_each(words: _Words, costs: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the position of the first cheapest copy of each word, in the words' order."""
    order = np.lexsort((costs, words))
    ordered = words[order]
    return np.compress(np.concatenate([[True], ordered[1:] != ordered[:-1]]), order)


@lru_cache(maxsize=4)
def four_line_table(prices: tuple[float, ...], radius: int) -> FourLines:
    """Return the table for these prices, building it on first use."""
    return FourLines(prices, radius)
