"""Fit a circuit on a connected part of a chip, by synthesizing its CX gates afresh."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np

from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.natives import Native, is_multiple, phase_on
from revkit_lite.mapping.chips.beam import Route, searched
from revkit_lite.mapping.chips.phase_polynomial import (
    Barrier,
    ParityFrame,
    PhasePolynomial,
    PhaseTerm,
    polynomial_of,
)
from revkit_lite.mapping.chips.shapes import Shape

_REMEMBERED = 16  # searches, of up to some thousands of gates each


class Routed(NamedTuple):
    """Gates on wires, and the wire on which each qubit starts and ends."""

    gates: list[Native]
    starts: list[int]
    ends: list[int]


def routed(
    gates: Sequence[Native],
    shape: Shape,
    places: Sequence[Sequence[int]],
    breadth: int,
    limit: float = math.inf,
) -> Routed | None:
    """Return gates that start from one of some placements, if they have under `limit` CX gates.

    >>> path, far = Shape((0b010, 0b101, 0b010)), [Statement("cx", (0, 2))]
    >>> result = routed(far, path, [[0, 1, 2]], 8)
    >>> len(result.gates), sorted(result.ends)
    (4, [0, 1, 2])
    """
    search = _search(tuple(gates), shape, tuple(map(tuple, places)), breadth)
    if search.route is None and search.limit < limit:
        search.route = searched(search.polynomial, shape, np.array(places, np.intp), breadth, limit)
        search.limit = limit
    if search.route is None or len(search.route.moves) >= limit:
        return None
    return _RouteReplay(search.polynomial, search.route).result()


@attrs.define
class _Search:
    """A limit only stops a search. So a route that was found serves under any limit above it."""

    polynomial: PhasePolynomial
    limit: float = -1
    route: Route | None = None


@lru_cache(maxsize=_REMEMBERED)
def _search(gates: tuple[Native, ...], shape: Shape, places: object, breadth: int) -> _Search:
    """A circuit is often transpiled again with another seed, on which its route does not depend."""
    return _Search(polynomial_of(gates, len(shape.neighbours)))


class _RouteReplay:
    """Follows a route with exact masks, so it writes the polynomial or raises."""

    def __init__(self, polynomial: PhasePolynomial, route: Route) -> None:
        self._polynomial, self._route, self._time = polynomial, route, 0
        self._frame = ParityFrame(map(route.places.index, range(len(route.places))))
        self._gates = phase_on((), polynomial.global_phase)
        self._coming: dict[int, list[PhaseTerm]] = defaultdict(list)
        for term in polynomial.terms:
            self._coming[term.earliest].append(term)
        self._due: dict[int, list[PhaseTerm]] = defaultdict(list)

    def result(self) -> Routed:
        self._settle()
        for control, target in self._route.moves:
            self._gates.append(Statement("cx", (control, target)))
            self._frame.copy(control, target)
            self._settle()
        ends = [wire for end in self._polynomial.ends if (wire := self._make(end)) is not None]
        if (
            self._due
            or self._time < len(self._polynomial.barriers)
            or len(ends) < len(self._route.places)
        ):
            raise wrong_result("a route does not finish its circuit")
        return Routed(self._gates, self._route.places, ends)

    def _settle(self) -> None:
        barriers = self._polynomial.barriers
        while True:
            for term in self._coming.pop(self._time, ()):
                if is_multiple(term.angle, math.pi):
                    self._sign(term)
                else:
                    self._due[term.parity].append(term)
            for wire, parity in enumerate(self._frame.parities):
                for term in self._due.pop(parity, ()):
                    self._gates += phase_on((wire,), term.angle)
            waiting = (term for terms in self._due.values() for term in terms)
            if self._time == len(barriers) or any(term.latest <= self._time for term in waiting):
                return
            if self._make(barriers[self._time]) is None:
                return
            self._time += 1

    def _sign(self, term: PhaseTerm) -> None:
        """The sign of a parity is the product of the signs of its wires."""
        for wire, reach in enumerate(self._frame.reaches):
            if (reach & term.parity).bit_count() % 2:
                self._gates += phase_on((wire,), term.angle)

    def _make(self, barrier: Barrier) -> int | None:
        """Write a barrier's gates if its qubit is alone on a wire, and return that wire."""
        if barrier.parity not in self._frame.parities:
            return None
        wire = self._frame.parities.index(barrier.parity)
        if self._frame.reaches[wire] != barrier.reach:
            return None
        self._gates += [gate._replace(qubits=(wire,)) for gate in barrier.gates]
        return wire
