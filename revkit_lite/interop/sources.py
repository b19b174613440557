"""Collect a foreign circuit's operations and measurements, and lift them with errors in place."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence

from revkit_lite.algebra.polynomials import TURN
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate
from revkit_lite.lifting.operations import NotLogicError, Operation, is_negligible, radians_of

Subject = Callable[[], str]  # names an instruction, once there is an error to report


class Collector:
    """The instructions so far. Unlike a file, a foreign circuit must have no global phase."""

    def __init__(self) -> None:
        self.measured: set[int] = set()
        self._operations: list[Operation] = []
        self._starts: list[int] = []
        self._subjects: list[Subject] = []

    def add(self, operations: Iterable[Operation], lines: Sequence[int], subject: Subject) -> None:
        """Take in one instruction on `lines`. Its operations may be yet to be worked out."""
        self._starts.append(len(self._operations))
        self._subjects.append(subject)
        try:
            self._operations += operations
            if len(self._operations) > self._starts[-1] and not self.measured.isdisjoint(lines):
                raise NotLogicError(0, "it follows a measurement of its qubit")
        except NotLogicError as refusal:
            raise RevkitError(refusal.explained(subject())) from None

    def gates(self, stated_phase: int, advice: str) -> list[Gate]:
        """Return the reversible gates that the instructions add up to."""
        from revkit_lite.lifting.lift import lift  # loaded on first use, like the formats

        try:
            gates, phase = lift(self._operations)
        except NotLogicError as refusal:
            raise RevkitError(refusal.explained(self._subject(refusal.position))) from None
        if is_negligible(total := (phase + stated_phase) % TURN):
            return gates
        reason = f"a global phase of {radians_of(total):.6g}, which reversible logic cannot hold"
        if is_negligible(phase):
            raise RevkitError(f"the circuit has {reason}; {advice}")
        first = next(k for k, each in enumerate(self._operations) if not isinstance(each, Gate))
        refused = NotLogicError(first, f"from there on the gates add up to {reason}; {advice}")
        raise RevkitError(refused.explained(self._subject(first)))

    def _subject(self, position: int) -> str:
        return self._subjects[bisect_right(self._starts, position) - 1]()
