"""Collect a source's gates, measurements and resets, and lift them with errors in place.

A measured qubit keeps its outcome, so a condition on that is a control on the qubit. If it is then
reset, the outcome is thrown away. An H gate in place of that reset leaves a fixed value just if no
outcome told anything about the inputs, and the reset erases that value.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import attrs

from revkit_lite.algebra.polynomials import TURN
from revkit_lite.ir.arguments import as_count, as_items
from revkit_lite.ir.circuit import Circuit, Register
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate, not_
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.lifting.operations import (
    Erased,
    Event,
    Hadamard,
    NotLogicError,
    Operation,
    is_negligible,
    lines_of,
    radians_of,
    rounded_phases,
    under,
)

Subject = Callable[[], str]  # names an instruction, once there is an error to report
_INEXACT = "its angle is no binary fraction of pi, and no permutation is found to within 1e-10"
_CUT_SHORT = "its angle is no binary fraction of pi, and has too few digits to be lifted exactly"
_ADVICE = "if some lines start as 0, list them as `clean`"


class Condition(NamedTuple):
    """A classical bit, and the value that it must have."""

    bit: Hashable
    value: bool


def clean_lines(
    clean: Iterable[Any], lines: Mapping[Any, int] = MappingProxyType({})
) -> frozenset[int]:
    """Check a caller's argument. In place of a number, it may have a qubit that `lines` knows."""
    items = as_items("clean", clean, 10 * MAX_LINES)  # some may repeat
    given = (lines.get(x, x) if isinstance(x, Hashable) else x for x in items)
    return frozenset(as_count("a line in clean", line) for line in given)


def with_clean_marks(circuit: Circuit, clean: Collection[int]) -> Circuit:
    """Return a circuit with some lines marked as the constant 0."""
    for line in sorted(clean):
        if line >= circuit.num_lines:
            raise RevkitError(f"clean lists line {line}, but there are {circuit.num_lines} line(s)")
        if circuit.constants[line] == 1:
            raise RevkitError(f"clean lists line {line}, which is marked as the constant 1")
    constants = [0 if line in clean else value for line, value in enumerate(circuit.constants)]
    return attrs.evolve(circuit, constants=constants) if clean else circuit


class Collector:
    """The instructions so far. `clean` lines start as 0.

    >>> from revkit_lite import toffoli
    >>> from revkit_lite.lifting.operations import Phase
    >>> collector, name = Collector({2}), lambda: "a gate"
    >>> collector.add([toffoli(0, 1, 2), Hadamard(2)], name), collector.measure(2, "m")
    (None, None)
    >>> collector.add([Phase(TURN // 2, (0, 1))], name, Condition("m", True))
    >>> collector.reset(2, name), collector.lifted()
    (None, ([toffoli(0, 1, 2), toffoli(0, 1, 2)], 0))
    """

    def __init__(self, clean: Collection[int] = ()) -> None:
        self.clean = set(clean)
        self.events: list[Event] = []
        self.measured: dict[int, str] = {}  # the lines that hold an outcome, and since where
        self._starts: list[int] = []
        self._subjects: list[Subject] = []
        self._outcomes: dict[Hashable, int] = {}  # the line that holds each bit
        self._bits: dict[int, list[Hashable]] = {}
        self._spent: set[Hashable] = set()  # bits whose lines have been erased
        self._resets: dict[int, Subject] = {}  # they wait, since a condition may still follow

    def add(
        self, operations: Iterable[Operation], subject: Subject, condition: Condition | None = None
    ) -> None:
        """Take in one instruction. Its operations may be yet to be worked out."""
        try:
            parts = list(operations)
            if condition is not None:
                parts = self._under(condition, parts, subject)
            elif self.measured:
                self._claim(parts)
        except NotLogicError as refusal:
            raise RevkitError(refusal.explained(subject())) from None
        self._append(parts, subject)

    def _append(self, events: Sequence[Event], subject: Subject) -> None:
        self._starts.append(len(self.events))
        self._subjects.append(subject)
        self.events += events

    def _claim(self, parts: Sequence[Operation]) -> None:
        for line in sorted({x for part in parts for x in lines_of(part) if x in self.measured}):
            if line not in self._resets:
                raise self._too_late(line)
            self._erase(line)

    def _too_late(self, line: int) -> NotLogicError:
        return NotLogicError(0, f"it follows {self.measured[line]}")

    def _under(
        self, condition: Condition, parts: list[Operation], subject: Subject
    ) -> list[Operation]:
        if (line := self._outcomes.get(condition.bit)) is None:
            raise NotLogicError(0, "no qubit holds the measurement that it depends on")
        if parts == [not_(line)] and condition.value and line not in self._resets:
            self._resets[line] = subject
            return []
        if any(line in lines_of(part) for part in parts):
            raise self._too_late(line)
        self._claim(parts)
        return under((line if condition.value else ~line,), parts)

    def _erase(self, line: int) -> None:
        self._append([Hadamard(line), Erased(line)], self._resets.pop(line))
        del self.measured[line]
        for bit in self._bits.pop(line):
            if self._outcomes.get(bit) == line:
                del self._outcomes[bit]
                self._spent.add(bit)

    def measure(self, line: int, bit: Hashable, name: str = "a measurement of its qubit") -> None:
        """Measure a line into a classical bit. An error may have to name this measurement."""
        if line in self._resets:
            self._erase(line)
        self.measured.setdefault(line, name)
        self._outcomes[bit] = line
        self._bits.setdefault(line, []).append(bit)

    def reset(self, line: int, subject: Subject) -> None:
        """Set a line to 0."""
        if line in self.measured:
            self._resets.setdefault(line, subject)
        else:
            self._append([Erased(line)], subject)

    def lifted(self, is_cut_short: Callable[[float], bool] | None = None) -> tuple[list[Gate], int]:
        """Return the reversible gates that the instructions add up to, and their global phase.

        A source that may have rounded its angles tells which radians have too few digits.
        """
        from revkit_lite.lifting.lift import lift  # loaded on first use

        for line in list(self._resets):
            self._erase(line)
        rounded = rounded_phases(self.events) if is_cut_short else {}
        for position, angle in rounded.items():
            if is_cut_short and is_cut_short(radians_of(angle)):
                raise RevkitError(NotLogicError(0, _CUT_SHORT).explained(self._subject(position)))
        try:
            return (*lift(self.events, self.clean),)
        except NotLogicError as refusal:
            if rounded:
                refusal.position, refusal.reason = min(rounded), _INEXACT
            if not self.clean and any(isinstance(event, Erased) for event in self.events):
                refusal.reason += f"; {_ADVICE}"
            raise RevkitError(refusal.explained(self._subject(refusal.position))) from None

    def without_phase(self, stated_phase: int, advice: str) -> list[Gate]:
        """Return the gates. Unlike a file, a foreign circuit must have no global phase.

        One that erases has none to speak of, since each outcome has its own.
        """
        gates, phase = self.lifted()
        total = (phase + stated_phase) % TURN
        if is_negligible(total) or any(isinstance(event, Erased) for event in self.events):
            return gates
        reason = f"a global phase of {radians_of(total):.6g}, which reversible logic cannot hold"
        if is_negligible(phase):
            raise RevkitError(f"the circuit has {reason}; {advice}")
        first = next(k for k, each in enumerate(self.events) if not isinstance(each, Gate))
        refused = NotLogicError(first, f"from there on the gates add up to {reason}; {advice}")
        raise RevkitError(refused.explained(self._subject(first)))

    def registers(self, groups: Iterable[tuple[str, Sequence[Hashable]]]) -> list[Register]:
        """Return some registers with their final measurements, unless only erasures use them."""
        return [
            (name, tuple(map(self._outcomes.get, bits)))
            for name, bits in (groups if self._outcomes else ())
            if self._spent.isdisjoint(bits) or not self._outcomes.keys().isdisjoint(bits)
        ]

    def _subject(self, position: int) -> str:
        return self._subjects[max(bisect_right(self._starts, position) - 1, 0)]()
