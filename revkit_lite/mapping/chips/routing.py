"""Fit a circuit on a connected part of a chip, by synthesizing its CX gates afresh."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import attrs
import numpy as np

from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.natives import Native, is_multiple, phase_on
from revkit_lite.mapping.chips.agenda import Agenda, Frame, Stop, Term, agenda_of
from revkit_lite.mapping.chips.beam import Route, searched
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

    >>> path, far = Shape((0b010, 0b101, 0b010)), [Native("cx", (0, 2))]
    >>> result = routed(far, path, [[0, 1, 2]], 8)
    >>> len(result.gates), sorted(result.ends)
    (4, [0, 1, 2])
    """
    search = _search(tuple(gates), shape, tuple(map(tuple, places)), breadth)
    if search.route is None and search.limit < limit:
        search.route = searched(search.agenda, shape, np.array(places, np.intp), breadth, limit)
        search.limit = limit
    if search.route is None or len(search.route.moves) >= limit:
        return None
    return _Replay(search.agenda, search.route).result()


@attrs.define
class _Search:
    """A limit only stops a search. So a route that was found serves under any limit above it."""

    agenda: Agenda
    limit: float = -1
    route: Route | None = None


@lru_cache(maxsize=_REMEMBERED)
def _search(gates: tuple[Native, ...], shape: Shape, places: object, breadth: int) -> _Search:
    """A circuit is often transpiled again with another seed, on which its route does not depend."""
    return _Search(agenda_of(gates, len(shape.neighbours)))


class _Replay:
    """Follows a route with exact masks, so it writes the agenda or raises."""

    def __init__(self, agenda: Agenda, route: Route) -> None:
        self._agenda, self._route, self._time = agenda, route, 0
        self._frame = Frame(map(route.places.index, range(len(route.places))))
        self._gates = phase_on((), agenda.global_phase)
        self._coming: dict[int, list[Term]] = defaultdict(list)
        for term in agenda.terms:
            self._coming[term.earliest].append(term)
        self._due: dict[int, list[Term]] = defaultdict(list)

    def result(self) -> Routed:
        self._settle()
        for control, target in self._route.moves:
            self._gates.append(Native("cx", (control, target)))
            self._frame.copy(control, target)
            self._settle()
        ends = [wire for end in self._agenda.ends if (wire := self._make(end)) is not None]
        if self._due or self._time < len(self._agenda.stops) or len(ends) < len(self._route.places):
            raise wrong_result("a route does not finish its circuit")
        return Routed(self._gates, self._route.places, ends)

    def _settle(self) -> None:
        stops = self._agenda.stops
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
            if self._time == len(stops) or any(term.latest <= self._time for term in waiting):
                return
            if self._make(stops[self._time]) is None:
                return
            self._time += 1

    def _sign(self, term: Term) -> None:
        """The sign of a parity is the product of the signs of its wires."""
        for wire, reach in enumerate(self._frame.reaches):
            if (reach & term.parity).bit_count() % 2:
                self._gates += phase_on((wire,), term.angle)

    def _make(self, stop: Stop) -> int | None:
        """Write a stop's gates if its qubit is alone on a wire, and return that wire."""
        if stop.parity not in self._frame.parities:
            return None
        wire = self._frame.parities.index(stop.parity)
        if self._frame.reaches[wire] != stop.reach:
            return None
        self._gates += [gate._replace(qubits=(wire,)) for gate in stop.gates]
        return wire
