"""The cheapest Toffoli circuit for each of the 40,320 permutations of three lines."""

import random
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from revkit_lite.ir.ops import Op


def gates_on(count: int) -> list[Op]:
    """Return every Toffoli gate on `count` lines."""
    return [
        (target, care, ones)
        for target in range(count)
        for care in range(1 << count)
        for ones in range(1 << count)
        if ones & care == ones and not care >> target & 1
    ]


GATES = gates_on(3)
_NUMBERS = {gate: number for number, gate in enumerate(GATES)}
_SAME_PRICE = 1e-12  # relative; sums of floats taken in different orders differ by less


@cache
def _successors() -> NDArray[np.int32]:
    """Return, for each permutation and gate, their product. The identity is number 0."""
    table = b"".join(map(bytes, permutations(range(8))))
    numbers = np.zeros(1 << 21, np.int32)
    numbers[_codes(table)] = np.arange(len(table) // 8)
    actions = (bytes(r ^ (r & care == ones) << t for r in range(256)) for t, care, ones in GATES)
    return np.stack([numbers[_codes(table.translate(action))] for action in actions], axis=1)


def _codes(table: bytes) -> NDArray[np.int64]:
    """Fold each permutation's bytes into 21 bits: three for each image but the last."""
    words: NDArray[np.int64] = np.frombuffer(table, "<i8")
    words = (words | words >> 5) & 0x003F003F003F003F
    words = (words | words >> 10) & 0x00000FFF00000FFF
    return (words | words >> 20) & 0x1FFFFF


class ThreeLines:
    """Shortest paths from the identity, under one price for each of `GATES`."""

    def __init__(self, prices: Sequence[float]) -> None:
        self._prices, self._successors = np.array(prices), _successors()
        self._flat = self._successors.ravel().data
        self._distance = np.full(len(self._successors), np.inf)
        self._distance[0] = 0
        columns = np.ascontiguousarray(self._successors.T, np.intp)
        before = None
        while before is None or (before != self._distance).any():
            before = self._distance.copy()
            for successors, price in zip(columns, prices, strict=True):
                np.minimum(self._distance, self._distance[successors] + price, out=self._distance)

    def function_of(self, ops: Iterable[Op]) -> int:
        """Return the number of the permutation that ops on lines 0 to 2 compute."""
        function = 0
        for op in ops:
            function = self._flat[function * len(GATES) + _NUMBERS[op]]
        return function

    def circuit(self, function: int, rng: random.Random | None = None) -> list[Op]:
        """Return a cheapest circuit: always the same one, or one that `rng` picks."""
        ops = []
        while function:
            earlier, here = self._successors[function], self._distance[function]
            distances = self._distance[earlier]
            cheapest = (distances + self._prices <= here * (1 + _SAME_PRICE)) & (distances < here)
            choices = cheapest.nonzero()[0] if cheapest.any() else [distances.argmin()]
            number = choices[rng.randrange(len(choices)) if rng else 0]
            ops.append(GATES[number])
            function = int(earlier[number])
        return ops[::-1]


@lru_cache(maxsize=16)
def three_line_table(prices: tuple[float, ...]) -> ThreeLines:
    """Return the table for these prices, building it on first use."""
    return ThreeLines(prices)
