"""The one mechanism that counts steps, rests after barren work, and watches the deadline."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from itertools import takewhile
from typing import TypeVar

import attrs

_Item = TypeVar("_Item")

_SECONDS_BETWEEN_REPORTS = 2  # often enough to show life, and rare enough to read
GRACE = 6  # seconds past the time limit for a first circuit, so that an answer comes within ten
_GRACE_FOR_ADVICE = 1.5  # seconds to work out how many ancillas would do, within the same ten


class OutOfTimeError(Exception):
    """The time limit has passed. The driver catches this and returns its best circuit."""


class CutOffError(OutOfTimeError):
    """Even the time for a first circuit has passed. The driver returns what it has, or refuses."""


@attrs.define(eq=False)
class Pulse:
    """Reports the stage of a call whenever two seconds have passed with no other report."""

    report: Callable[[str], object]
    stage: str = "starting"
    last: float = attrs.Factory(time.monotonic)

    def beat(self) -> None:
        """Report, if it is time to."""
        if time.monotonic() >= self.last + _SECONDS_BETWEEN_REPORTS:
            self.last = time.monotonic()
            self.report(self.stage)


@attrs.define(eq=False)
class Meter:
    """Tells one search when to stop, or a pass over a circuit which places to pass over.

    >>> meter, tried = Meter().part(patience=2, longest_rest=9), []
    >>> for place in range(12):
    ...     if not meter.rests():
    ...         tried.append(place)
    ...         meter.note(gained=False)
    >>> tried
    [0, 1, 3, 5, 8, 11]
    """

    deadline: float | None = None  # a reading of `time.monotonic`
    steps: float = math.inf  # how many are left
    _patience: float = math.inf
    _longest_rest: int = 0
    _barren: int = 0
    _rest: int = 0
    cutoff: float | None = None  # a later reading, past which no first circuit is sought either
    pulse: Pulse | None = None

    def part(
        self, steps: float = math.inf, patience: float = math.inf, longest_rest: int = 0
    ) -> Meter:
        """Return the meter for one search, under the same deadline.

        After `patience` tries in a row that gain nothing, the search is spent. A pass rests
        instead: for one more place each time that its patience runs out, up to `longest_rest`.
        """
        return Meter(self.deadline, steps, patience, longest_rest, 0, 0, self.cutoff, self.pulse)

    def for_advice(self) -> Meter:
        """Return the meter under which the cause of a refusal is sought, from the limit on."""
        if self.cutoff is None:
            return self
        start = min(max(time.monotonic(), self.cutoff - GRACE), self.cutoff)
        return attrs.evolve(self, cutoff=start + _GRACE_FOR_ADVICE)

    def begin(self, stage: str) -> None:
        """Name the work that follows, for the reports on it."""
        if self.pulse:
            self.pulse.stage = stage
        self.beat()

    def beat(self) -> None:
        """Let long work be reported."""
        if self.pulse:
            self.pulse.beat()

    def expired(self) -> bool:
        """Tell whether the time limit has passed. Without one, the clock changes no result."""
        self.beat()
        return self.deadline is not None and time.monotonic() >= self.deadline

    def in_time(self, items: Iterable[_Item]) -> Iterable[_Item]:
        """Walk some items until the time limit has passed."""
        is_watched = self.deadline is not None or self.pulse
        return takewhile(lambda _: not self.expired(), items) if is_watched else items

    def check_cutoff(self) -> None:
        """Raise `CutOffError` once the cutoff has passed."""
        self.beat()
        if self.cutoff is not None and time.monotonic() >= self.cutoff:
            raise CutOffError

    def poll(self) -> None:
        """Raise `OutOfTimeError` once the time limit has passed."""
        if self.expired():
            raise OutOfTimeError

    def spend(self, steps: float) -> None:
        """Count some steps."""
        self.steps -= steps

    def note(self, gained: bool) -> None:
        """Count one try."""
        self._barren = 0 if gained else self._barren + 1
        self._rest = min(int(self._barren // self._patience), self._longest_rest)

    def is_spent(self) -> bool:
        """Tell whether the steps or the patience have run out."""
        return self.steps <= 0 or self._barren >= self._patience

    def rests(self) -> bool:
        """Tell whether to pass over the next place."""
        self._rest -= 1
        return self._rest >= 0
