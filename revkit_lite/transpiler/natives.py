"""Native gates to and from Qiskit's circuits."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.clifford_t import CX_GATES, EIGHTHS, WIDE, Statement
from revkit_lite.ir.natives import (
    PHASE,
    AnyPhase,
    ForeignGate,
    Native,
    phase_on,
)

_PLAIN = {*CX_GATES, *EIGHTHS, "h", "x"}
# What a circuit is opened into, for `natives_in`.
OPEN_BASIS = (*sorted(_PLAIN), "p", "rz", "u", "swap")


@cache
def _standard() -> dict[str, Any]:
    library = import_extra("qiskit.circuit.library", "qiskit")
    return dict(library.get_standard_gate_name_mapping())


def append(circuit: Any, gates: Iterable[Native], foreign: Sequence[Any] = ()) -> None:
    """Add gates to a `qiskit.QuantumCircuit`. `foreign` has the instructions that they refer to."""
    library = import_extra("qiskit.circuit.library", "qiskit")
    instruction = import_extra("qiskit.circuit", "qiskit").CircuitInstruction
    wires, global_phase = circuit.qubits, 0.0

    @cache
    def made(gate: Native) -> Any:
        on = [wires[qubit] for qubit in gate.qubits]
        if isinstance(gate, ForeignGate):
            return foreign[gate.place].replace(qubits=on)
        if isinstance(gate, AnyPhase) and gate.name == PHASE:
            return instruction(library.PhaseGate(gate.angle), on)
        if isinstance(gate, AnyPhase):
            return instruction(library.MCPhaseGate(gate.angle, len(on) - 1), on)
        is_wide = gate.name == WIDE
        return instruction(library.MCXGate(len(on) - 1) if is_wide else _standard()[gate.name], on)

    for gate in gates:
        if isinstance(gate, AnyPhase) and not gate.qubits:
            global_phase += gate.angle
        else:
            circuit._append(made(gate))  # Qiskit's documented fast path
    circuit.global_phase += global_phase


def natives_in(instruction: Any, qubits: tuple[int, ...], place: int) -> list[Native]:
    """Return an instruction as native gates, or else as one foreign gate."""
    if instruction.is_standard_gate() and instruction.label is None:
        name = instruction.name
        if name in _PLAIN:
            return [Statement(name, qubits)]
        if name == "swap":
            return [Statement("cx", pair) for pair in (qubits, qubits[::-1], qubits)]
        if name in ("p", "rz") and isinstance(angle := instruction.params[0], float):
            return phase_on(qubits, angle) + phase_on((), -angle / 2 if name == "rz" else 0)
    return [ForeignGate(qubits, place)]
