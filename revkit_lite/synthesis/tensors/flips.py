"""Lower a tensor's rank by a random walk on its flip graph.

Kauers and Moosbauer, "Flip Graphs for Matrix Multiplication". Two terms that share a factor can
be rewritten as two others, a b c + a b' c' = a (b + b') c + a b' (c + c'), and a term vanishes
when a factor becomes 0.
"""

import random
from collections.abc import Sequence

from revkit_lite.algebra.spans import echelon
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.permutations.product_steps import ProductStep

_MIXING_SHARE = 0.15  # of the moves, so that most are still plain flips
_TARGETS = 2  # the slot of a term's targets, after those of its two parities


def rank_floor(terms: Sequence[ProductStep]) -> int:
    """Return a bound for independent terms: each has one vector of targets and two parities."""
    parities = len(echelon(form for term in terms for form in term[:_TARGETS]))
    return max(len(echelon(term.targets for term in terms)), (parities + 1) // 2)


def flipped(
    terms: Sequence[ProductStep], mixes: bool, rng: random.Random, meter: Meter
) -> list[ProductStep]:
    """Return the fewest terms met whose sum has the same quadratic part.

    `mixes` lets the two parities of a term be added to each other, for a tensor without two sides.

    >>> schoolbook = [ProductStep(1 << i, 4 << j, 16 << i + j) for i in (0, 1) for j in (0, 1)]
    >>> len(flipped(schoolbook, False, random.Random(0), Meter(steps=2000)))  # Karatsuba
    3
    """
    walk, best = _FlipWalk(terms, mixes, rng), list(terms)
    floor = rank_floor(best)
    for step in range(int(meter.steps)):
        walk.flip()
        if len(walk.terms) < len(best):
            best = [ProductStep(*term) for term in walk.terms]
            floor = rank_floor(best)
        if len(best) <= max(floor, 1) or (step % 1024 == 0 and meter.expired()):
            break
    return best


class _FlipWalk:
    def __init__(self, terms: Sequence[ProductStep], mixes: bool, rng: random.Random) -> None:
        self.terms: list[list[int]] = []
        self._mixes, self._random = mixes, rng.random
        # Where each factor stands. Targets are negated, to keep them apart from parities.
        self._places: dict[int, list[tuple[list[int], int]]] = {}
        self._shared: list[int] = []  # each factor once for every place beyond its first
        for term in map(list, terms):
            self.terms.append(term)
            for slot in range(3):
                self._enter(term, slot)

    def _enter(self, term: list[int], slot: int) -> None:
        key = -term[slot] if slot == _TARGETS else term[slot]
        places = self._places.setdefault(key, [])
        if places:
            self._shared.append(key)
        places.append((term, slot))

    def _leave(self, term: list[int], slot: int) -> None:
        key = -term[slot] if slot == _TARGETS else term[slot]
        places = self._places[key]
        if len(places) == 1:
            del self._places[key]
        else:
            places[:] = [place for place in places if place[0] is not term or place[1] != slot]
            self._shared.remove(key)

    def _toggle(self, term: list[int], slot: int, change: int) -> None:
        value = term[slot] ^ change
        if value and (slot == _TARGETS or value != term[1 - slot]):
            self._leave(term, slot)
            term[slot] = value
            self._enter(term, slot)
            return
        for each in range(3):
            self._leave(term, each)
        self.terms = [other for other in self.terms if other is not term]

    def flip(self) -> None:
        rand = self._random
        if self._mixes and rand() < _MIXING_SHARE:
            term, slot = self.terms[int(rand() * len(self.terms))], int(rand() < 0.5)
            self._toggle(term, slot, term[1 - slot])
        if not self._shared:
            return
        places = self._places[self._shared[int(rand() * len(self._shared))]]
        index = int(rand() * len(places))
        first, slot = places[index]
        second, other = places[index - 1 - int(rand() * (len(places) - 1))]
        if slot == _TARGETS:
            own = theirs = int(rand() < 0.5)
            own_last = their_last = 1 - own
        else:
            own, theirs, own_last, their_last = 1 - slot, 1 - other, _TARGETS, _TARGETS
        if first[own_last] == second[their_last]:  # the terms merge, so do that at once
            own, theirs, own_last, their_last = own_last, their_last, own, theirs
        change, back = second[theirs], first[own_last]
        self._toggle(first, own, change)
        self._toggle(second, their_last, back)
