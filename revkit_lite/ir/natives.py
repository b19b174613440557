"""Circuits as a chip takes them: CX gates and one-qubit gates, with phases of any angle."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from revkit_lite.ir.clifford_t import EIGHTHS, Statement

PHASE = "p"
# A phase where all of its qubits are 1. Like `WIDE`, it is left for Qiskit to open.
WIDE_PHASE = "mcphase"
FOREIGN = "foreign"
_NEGLIGIBLE = 1e-12  # radians


class AnyPhase(NamedTuple):
    """A `PHASE` or a `WIDE_PHASE` of any angle. On no qubit it is global."""

    name: str
    qubits: tuple[int, ...]
    angle: float


class ForeignGate(NamedTuple):
    """A gate that is known only by its `place` in some list."""

    qubits: tuple[int, ...]
    place: int
    name: str = FOREIGN


Native = Statement | AnyPhase | ForeignGate


def is_multiple(angle: float, unit: float) -> bool:
    """Tell whether an angle is a whole number of units, but for rounding."""
    return abs(math.remainder(angle, unit)) < _NEGLIGIBLE


def phase_on(qubits: tuple[int, ...], angle: float) -> list[Native]:
    """Return a phase where some qubits are 1, unless it is a whole turn."""
    name = PHASE if len(qubits) < 2 else WIDE_PHASE
    return [] if is_multiple(angle, math.tau) else [AnyPhase(name, qubits, angle)]


def angle_in(gate: Native) -> float | None:
    """Return the radians of a phase on at most one qubit, or None for any other gate.

    >>> angle_in(Statement("s", (0,))) == math.pi / 2, angle_in(Statement("h", (0,)))
    (True, None)
    """
    if gate.name in EIGHTHS:
        return EIGHTHS[gate.name] * math.pi / 4
    return gate.angle if isinstance(gate, AnyPhase) and gate.name == PHASE else None


def negated(controls: Iterable[int], gates: Sequence[Native]) -> list[Native]:
    """Return some gates between X gates on the negative ones of some controls."""
    flips = [Statement("x", (~control,)) for control in controls if control < 0]
    return [*flips, *gates, *flips]
