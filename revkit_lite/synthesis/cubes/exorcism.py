"""ESOP minimization by cube transformations, weighed by the objective.

Mishchenko and Perkowski, "Fast Heuristic Minimization of Exclusive-Sums-of-Products".

A cube is coded with two bits a variable, "may be 0" and "may be 1". The XOR of two literals is
then the XOR of their codes, just as it is for two masks of outputs, so the outputs count as one
more variable. Two cubes that differ in k variables can be rewritten as k cubes in k! ways.
"""

import random
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import permutations
from operator import or_

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import Esop, bits, mask_of
from revkit_lite.steering.goal import CostGoal
from revkit_lite.steering.meter import Meter

_OUTPUTS = -1  # stands for the output part among the variables in which two cubes differ
_MAX_CODED_INPUTS = 2048  # the codes' tables are quadratic, so beyond this unread inputs get none
_PATIENCE = 4  # rounds
_CHUNK_PAIRS = 1 << 18  # compared at a time, to bound the memory
# What one attempt at each distance costs, in steps, and how many comparisons make a step.
_STEPS = {2: 1, 3: 3}
_COMPARISONS_PER_STEP = 5000  # in numpy, which take about as long as one rewrite
# A rewrite of two cubes may add up to this many literals' worth, to get off a plateau.
_UPHILL_LITERALS = 1.2


def esop_price(esop: Esop, goal: CostGoal) -> float:
    """Return the price of one gate for each cube, with CNOT fan-out."""
    copy = 2 * goal.weight(1)
    return sum(
        goal.weight(care.bit_count()) + copy * (outputs.bit_count() - 1)
        for (care, _), outputs in esop.items()
    )


def minimize(esop: Esop, inputs: int, goal: CostGoal, steps: float, seed: int = 0) -> Esop:
    """Return an equal ESOP that is no dearer. With no steps, only adjacent cubes are merged."""
    if (
        inputs > _MAX_CODED_INPUTS
        and len(used := bits(reduce(or_, (c for c, _ in esop), 0))) < inputs
    ):
        packed = _moved(esop, {variable: k for k, variable in enumerate(used)})
        return _moved(minimize(packed, len(used), goal, steps, seed), dict(enumerate(used)))
    cubes = _Cubes(inputs, goal)
    every = (1 << inputs) - 1
    for (care, ones), outputs in esop.items():
        cubes.add(every & ~ones | (every & ~care | ones) << inputs, outputs)
    best, best_price = dict(cubes.outputs), cubes.price
    rng, meter = random.Random(seed), goal.meter.part(steps, _PATIENCE)
    while not meter.is_spent() and len(cubes.outputs) > 1:
        before = best_price
        for distance, uphill in ((2, True), (2, False), (3, False), (2, False)):
            cubes.sweep(distance, uphill, meter, rng)
            if cubes.price < best_price - goal.unit / 64:
                best, best_price = dict(cubes.outputs), cubes.price
        meter.note(best_price < before)
    return {
        ((code ^ code >> inputs) & every, ~code & every): outputs for code, outputs in best.items()
    }


def _moved(esop: Esop, places: dict[int, int]) -> Esop:
    def moved(mask: int) -> int:
        return mask_of(places[variable] for variable in bits(mask))

    return {(moved(care), moved(ones)): outputs for (care, ones), outputs in esop.items()}


class _Cubes:
    """A set of coded cubes in which no two can be merged, and its price."""

    def __init__(self, inputs: int, goal: CostGoal) -> None:
        self.outputs: dict[int, int] = {}
        self.price = 0.0
        self._inputs, self._goal = inputs, goal
        self._fields = [(1 | 1 << inputs) << variable for variable in range(inputs)]
        self._field_of = {
            change: field
            for variable, field in enumerate(self._fields)
            for change in (1 << variable, field ^ 1 << variable, field)
        }
        # Neighbours agree on the even variables or on the odd ones, so two look-ups find them all.
        self._even, self._odd = sum(self._fields[::2]), sum(self._fields[1::2])
        self._by_even: dict[int, list[int]] = {}
        self._by_odd: dict[int, list[int]] = {}
        self._copy = 2 * goal.weight(1)
        # A code has one bit for a literal and two for an absent variable.
        ceiling = 24 * (inputs + 1) * goal.weight(min(inputs, 2))
        weights = [min(goal.weight(count), ceiling) for count in range(inputs, -1, -1)]
        self._by_bits = [0.0] * inputs + [weight - self._copy for weight in weights]
        self._literal = (goal.table_weight(min(inputs, 4)) - goal.table_weight(1)) / 3

    def _weight(self, code: int, outputs: int) -> float:
        return self._by_bits[code.bit_count()] + self._copy * outputs.bit_count() if outputs else 0

    def _partner(self, code: int, outputs: int) -> tuple[int, int, int] | None:
        """Return a cube at distance 0 or 1, then the code and outputs of their merger."""
        table = self.outputs
        if code in table:
            return code, code, outputs ^ table[code]
        tag, fields = outputs << 2 * self._inputs, self._field_of
        for other in self._by_even.get(code & self._even | tag, ()):
            if code ^ other in fields and other in table:
                return other, code & ~fields[code ^ other] | code ^ other, outputs
        for other in self._by_odd.get(code & self._odd | tag, ()):
            if code ^ other in fields and other in table:
                return other, code & ~fields[code ^ other] | code ^ other, outputs
        return None

    def _buckets(self, code: int, outputs: int) -> tuple[list[int], list[int]]:
        tag = outputs << 2 * self._inputs
        return (
            self._by_even.setdefault(code & self._even | tag, []),
            self._by_odd.setdefault(code & self._odd | tag, []),
        )

    def _remove(self, code: int) -> None:
        outputs = self.outputs.pop(code)
        self.price -= self._weight(code, outputs)
        for bucket in self._buckets(code, outputs):
            bucket.remove(code)

    def add(self, code: int, outputs: int) -> None:
        """XOR a cube in, merging for as long as it has a neighbour."""
        while outputs and (found := self._partner(code, outputs)):
            other, code, outputs = found
            self._remove(other)
        if outputs:
            self.outputs[code] = outputs
            self.price += self._weight(code, outputs)
            for bucket in self._buckets(code, outputs):
                bucket.append(code)

    def _added_price(self, code: int, outputs: int) -> float:
        found = self._partner(code, outputs)
        if found is None:
            return self._by_bits[code.bit_count()] + self._copy * outputs.bit_count()
        return self._weight(found[1], found[2]) - self._weight(found[0], self.outputs[found[0]])

    def sweep(self, distance: int, uphill: bool, meter: Meter, rng: random.Random) -> None:
        """Try to rewrite each pair at this distance, while the steps last."""
        if meter.steps <= 0:
            return
        meter.spend(2 + len(self.outputs) ** 2 / _COMPARISONS_PER_STEP)
        pairs = list(self._pairs(distance))
        rng.shuffle(pairs)
        for first, second in pairs:
            if meter.steps < 0:
                break
            if first in self.outputs and second in self.outputs:
                meter.spend(_STEPS[distance] * (1 + self._inputs / 16))
                slack = _UPHILL_LITERALS * self._literal * rng.random() if uphill else 0
                self._rewrite(first, second, slack + self._goal.unit / 64, rng)
                meter.poll()

    def _pairs(self, distance: int) -> Iterator[tuple[int, int]]:
        codes, every = list(self.outputs), (1 << self._inputs) - 1
        zeros = _words([code & every for code in codes], self._inputs)
        ones = _words([code >> self._inputs for code in codes], self._inputs)
        kinds: dict[int, int] = {}
        outputs = np.array([kinds.setdefault(mask, len(kinds)) for mask in self.outputs.values()])
        rows = max(_CHUNK_PAIRS // max(len(codes), 1), 1)
        for start in range(0, len(codes), rows):
            self._goal.meter.poll()
            part = slice(start, start + rows)
            apart = (outputs[part, None] != outputs[start:]).astype(np.uint16)
            for zero, one in zip(zeros, ones, strict=True):
                differing = (zero[part, None] ^ zero[start:]) | (one[part, None] ^ one[start:])
                apart += np.bitwise_count(differing)
            firsts, seconds = np.divmod(np.flatnonzero(apart == distance), apart.shape[1])
            for i, j in zip(firsts.tolist(), seconds.tolist(), strict=True):
                if i < j:
                    yield codes[start + i], codes[start + j]

    def _rewrite(self, first: int, second: int, slack: float, rng: random.Random) -> None:
        table, change = self.outputs, first ^ second
        ours, theirs = table[first], table[second]
        variables = bits((change | change >> self._inputs) & (1 << self._inputs) - 1)
        fields = [self._fields[variable] for variable in variables] + (
            [_OUTPUTS] if ours != theirs else []
        )
        if len(fields) not in _STEPS:
            return
        del table[first], table[second]
        old = self._weight(first, ours) + self._weight(second, theirs)
        prices: dict[tuple[int, int], float] = {}
        best, best_price = None, old + slack
        for order in permutations(fields):
            code, outputs, price, chain = first, ours, rng.random() * self._goal.unit / 128, []
            for field in order:  # walk from one cube to the other; each step is a new cube
                if field == _OUTPUTS:
                    cube, outputs = (code, ours ^ theirs), theirs
                else:
                    cube = code & ~field | change & field, outputs
                    code ^= change & field
                if cube not in prices:
                    prices[cube] = self._added_price(*cube)
                price += prices[cube]
                chain.append(cube)
            if price < best_price:
                best, best_price = chain, price
        table[first], table[second] = ours, theirs
        if best is None:
            return
        self._remove(first)
        self._remove(second)
        for cube in best:
            self.add(*cube)


def _words(masks: Sequence[int], width: int) -> list[NDArray[np.uint32]]:
    return [
        np.array([mask >> shift & 0xFFFFFFFF for mask in masks], np.uint32)
        for shift in range(0, width, 32)
    ]
