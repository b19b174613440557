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


class Native(NamedTuple):
    """A gate that a `Statement` may name, a phase of some `angle`, or a `FOREIGN` gate.

    A phase on no qubit is global. A foreign gate is known only by its `place` in some list.
    """

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0
    place: int = 0


def natives_of(statements: Sequence[Statement]) -> list[Native]:
    """Return statements that have no conditions as such gates."""
    made = {each: Native(each.name, each.qubits) for each in set(statements)}
    return list(map(made.__getitem__, statements))


def is_multiple(angle: float, unit: float) -> bool:
    """Tell whether an angle is a whole number of units, but for rounding."""
    return abs(math.remainder(angle, unit)) < _NEGLIGIBLE


def phase_on(qubits: tuple[int, ...], angle: float) -> list[Native]:
    """Return a phase where some qubits are 1, unless it is a whole turn."""
    name = PHASE if len(qubits) < 2 else WIDE_PHASE
    return [] if is_multiple(angle, math.tau) else [Native(name, qubits, angle)]


def angle_in(gate: Native) -> float | None:
    """Return the radians of a phase on at most one qubit, or None for any other gate.

    >>> angle_in(Native("s", (0,))) == math.pi / 2, angle_in(Native("h", (0,)))
    (True, None)
    """
    if gate.name in EIGHTHS:
        return EIGHTHS[gate.name] * math.pi / 4
    return gate.angle if gate.name == PHASE else None


def negated(controls: Iterable[int], gates: list[Native]) -> list[Native]:
    """Return some gates between X gates on the negative ones of some controls."""
    flips = [Native("x", (~control,)) for control in controls if control < 0]
    return [*flips, *gates, *flips]
