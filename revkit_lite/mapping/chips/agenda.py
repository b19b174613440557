"""What a circuit does apart from its CX gates: phases on parities, and stops for other gates.

Any CX gates will do that bring each parity onto some qubit in its time, and leave each stop's qubit
alone on a wire. All masks are over the qubits as they are at the start.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from revkit_lite.ir.natives import Native, angle_in, is_multiple

_LEEWAY = 8  # the stops by which a phase may move


class Stop(NamedTuple):
    """A one-qubit gate that is no phase. It needs both masks on the same single wire."""

    parity: int  # of the wires, which gives the qubit's value
    reach: int  # the wires that flip if the qubit does
    gates: list[Native]
    frame: tuple[int, ...] = ()  # the parities and then the reaches of all qubits at that time


@attrs.define
class Term:
    """A phase on a parity. Times count the stops that have been made."""

    parity: int
    angle: float
    earliest: int
    home: int  # where the circuit had it
    latest: int


class Agenda(NamedTuple):
    """`ends` has a last stop for each qubit, and these are all made at once."""

    terms: list[Term]
    stops: list[Stop]
    ends: list[Stop]
    global_phase: float


def agenda_of(gates: Sequence[Native], width: int) -> Agenda:
    """Return the agenda of CX, CZ and one-qubit gates. Phases that can meet are merged.

    >>> copy, turn = Native("cx", (0, 1)), Native("t", (1,))
    >>> [(term.parity, term.angle) for term in agenda_of([copy, turn, copy] * 2, 2).terms]
    [(3, 1.57...)]
    """
    reader = _Reader(width)
    for gate in gates:
        reader.read(gate)
    for term in reader.open.values():
        term.latest = min(term.latest, len(reader.stops))
    terms = [term for term in reader.terms if not is_multiple(term.angle, math.tau)]
    return Agenda(terms, reader.stops, list(map(reader.halt, range(width))), reader.global_phase)


class Frame:
    """What each wire holds, and what a flip of it is, given the qubit that starts on each."""

    def __init__(self, qubits: Iterable[int]) -> None:
        self.parities = [1 << qubit for qubit in qubits]
        self.reaches = self.parities[:]

    def copy(self, control: int, target: int) -> None:
        """Follow a CX gate."""
        self.parities[target] ^= self.parities[control]
        self.reaches[control] ^= self.reaches[target]


class _Reader(Frame):
    def __init__(self, width: int) -> None:
        super().__init__(range(width))
        self.flipped, self.global_phase = 0, 0.0
        self.terms: list[Term] = []
        self.stops: list[Stop] = []
        self.open: dict[int, Term] = {}

    def copy(self, control: int, target: int) -> None:
        super().copy(control, target)
        self.flipped ^= (self.flipped >> control & 1) << target

    def read(self, gate: Native) -> None:
        if gate.name == "cx":
            self.copy(*gate.qubits)
        elif gate.name == "x":
            self.flipped ^= 1 << gate.qubits[0]
        elif gate.name == "cz":
            self._sign(*gate.qubits)
        elif (angle := angle_in(gate)) is not None:
            self._phase(gate.qubits, angle)
        else:
            self._stop(gate)

    def _sign(self, a: int, b: int) -> None:
        """2ab = a + b - (a ^ b). Unless that last parity is wanted anyway, H gates are cheaper."""
        if self.parities[a] ^ self.parities[b] in self.open:
            for qubits, quarters in (((a,), 1), ((b,), 1), ((a, b), -1)):
                self._phase(qubits, quarters * math.pi / 2)
        else:
            self._stop(Native("h", (b,)))
            self.copy(a, b)
            self._stop(Native("h", (b,)))

    def _phase(self, qubits: Sequence[int], angle: float) -> None:
        parity = negated = 0
        for qubit in qubits:
            parity, negated = parity ^ self.parities[qubit], negated ^ self.flipped >> qubit & 1
        if negated:
            self.global_phase, angle = self.global_phase + angle, -angle
        if not parity:
            self.global_phase += angle
            return
        if parity not in self.open:
            now = earliest = len(self.stops)
            while earliest > max(now - _LEEWAY, 0):
                if (self.stops[earliest - 1].reach & parity).bit_count() % 2:
                    break
                earliest -= 1
            self.open[parity] = Term(parity, 0.0, earliest, now, now + _LEEWAY)
            self.terms.append(self.open[parity])
        self.open[parity].angle += angle

    def halt(self, qubit: int) -> Stop:
        flips = [Native("x", (qubit,))] * (self.flipped >> qubit & 1)
        self.flipped &= ~(1 << qubit)
        frame = (*self.parities, *self.reaches)
        return Stop(self.parities[qubit], self.reaches[qubit], flips, frame)

    def _stop(self, gate: Native) -> None:
        stop = self.halt(*gate.qubits)
        stop.gates.append(gate)
        for parity in [parity for parity in self.open if (parity & stop.reach).bit_count() % 2]:
            term = self.open.pop(parity)
            term.latest = min(term.latest, len(self.stops))
        last = self.stops[-1] if self.stops else None
        if last and (last.parity, last.reach) == (stop.parity, stop.reach) and self._is_quiet():
            last.gates.extend(stop.gates)
        else:
            self.stops.append(stop)

    def _is_quiet(self) -> bool:
        """No phase has come since the last stop."""
        return not self.terms or self.terms[-1].home < len(self.stops)
