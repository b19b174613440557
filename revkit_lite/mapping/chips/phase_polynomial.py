"""What a circuit does apart from its CX gates: phases on parities, and barriers for other gates.

Any CX gates will do that bring each parity onto some qubit in its time, and leave each barrier's
qubit alone on a wire. All masks are over the qubits as they are at the start.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.natives import Native, angle_in, is_multiple

_LEEWAY = 8  # the barriers by which a phase may move


class Barrier(NamedTuple):
    """A one-qubit gate that is no phase. It needs both masks on the same single wire."""

    parity: int  # of the wires, which gives the qubit's value
    reach: int  # the wires that flip if the qubit does
    gates: list[Native]
    frame: tuple[int, ...] = ()  # the parities and then the reaches of all qubits at that time


@attrs.define
class PhaseTerm:
    """A phase on a parity. Times count the barriers that have been made."""

    parity: int
    angle: float
    earliest: int
    home: int  # where the circuit had it
    latest: int


class PhasePolynomial(NamedTuple):
    """`ends` has a last barrier for each qubit, and these are all made at once."""

    terms: list[PhaseTerm]
    barriers: list[Barrier]
    ends: list[Barrier]
    global_phase: float


def polynomial_of(gates: Sequence[Native], width: int) -> PhasePolynomial:
    """Return the polynomial of CX, CZ and one-qubit gates. Phases that can meet are merged.

    >>> copy, turn = Statement("cx", (0, 1)), Statement("t", (1,))
    >>> [(term.parity, term.angle) for term in polynomial_of([copy, turn, copy] * 2, 2).terms]
    [(3, 1.57...)]
    """
    reader = _PhaseReader(width)
    for gate in gates:
        reader.read(gate)
    for term in reader.open.values():
        term.latest = min(term.latest, len(reader.barriers))
    terms = [term for term in reader.terms if not is_multiple(term.angle, math.tau)]
    return PhasePolynomial(
        terms, reader.barriers, list(map(reader.halt, range(width))), reader.global_phase
    )


class ParityFrame:
    """What each wire holds, and what a flip of it is, given the qubit that starts on each."""

    def __init__(self, qubits: Iterable[int]) -> None:
        self.parities = [1 << qubit for qubit in qubits]
        self.reaches = self.parities[:]

    def copy(self, control: int, target: int) -> None:
        """Follow a CX gate."""
        self.parities[target] ^= self.parities[control]
        self.reaches[control] ^= self.reaches[target]


class _PhaseReader(ParityFrame):
    def __init__(self, width: int) -> None:
        super().__init__(range(width))
        self.flipped, self.global_phase = 0, 0.0
        self.terms: list[PhaseTerm] = []
        self.barriers: list[Barrier] = []
        self.open: dict[int, PhaseTerm] = {}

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
            self._barrier(gate)

    def _sign(self, a: int, b: int) -> None:
        """2ab = a + b - (a ^ b). Unless that last parity is wanted anyway, H gates are cheaper."""
        if self.parities[a] ^ self.parities[b] in self.open:
            for qubits, quarters in (((a,), 1), ((b,), 1), ((a, b), -1)):
                self._phase(qubits, quarters * math.pi / 2)
        else:
            self._barrier(Statement("h", (b,)))
            self.copy(a, b)
            self._barrier(Statement("h", (b,)))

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
            now = earliest = len(self.barriers)
            while earliest > max(now - _LEEWAY, 0):
                if (self.barriers[earliest - 1].reach & parity).bit_count() % 2:
                    break
                earliest -= 1
            self.open[parity] = PhaseTerm(parity, 0.0, earliest, now, now + _LEEWAY)
            self.terms.append(self.open[parity])
        self.open[parity].angle += angle

    def halt(self, qubit: int) -> Barrier:
        flips: list[Native] = [Statement("x", (qubit,))] if self.flipped >> qubit & 1 else []
        self.flipped &= ~(1 << qubit)
        frame = (*self.parities, *self.reaches)
        return Barrier(self.parities[qubit], self.reaches[qubit], flips, frame)

    def _barrier(self, gate: Native) -> None:
        barrier = self.halt(*gate.qubits)
        barrier.gates.append(gate)
        for parity in [parity for parity in self.open if (parity & barrier.reach).bit_count() % 2]:
            term = self.open.pop(parity)
            term.latest = min(term.latest, len(self.barriers))
        last = self.barriers[-1] if self.barriers else None
        if (
            last
            and (last.parity, last.reach) == (barrier.parity, barrier.reach)
            and self._is_quiet()
        ):
            last.gates.extend(barrier.gates)
        else:
            self.barriers.append(barrier)

    def _is_quiet(self) -> bool:
        """No phase has come since the last barrier."""
        return not self.terms or self.terms[-1].home < len(self.barriers)
