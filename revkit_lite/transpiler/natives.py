"""Native gates to and from Qiskit's circuits."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.clifford_t import CX_GATES, EIGHTHS, WIDE
from revkit_lite.ir.natives import FOREIGN, PHASE, WIDE_PHASE, Native, phase_on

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
        name, qubits, angle, place = gate
        on = [wires[qubit] for qubit in qubits]
        if name == FOREIGN:
            return foreign[place].replace(qubits=on)
        if name == WIDE:
            return instruction(library.MCXGate(len(on) - 1), on)
        if name == WIDE_PHASE:
            return instruction(library.MCPhaseGate(angle, len(on) - 1), on)
        return instruction(library.PhaseGate(angle) if name == PHASE else _standard()[name], on)

    for gate in gates:
        if gate.name == PHASE and not gate.qubits:
            global_phase += gate.angle
        else:
            circuit._append(made(gate))  # Qiskit's documented fast path
    circuit.global_phase += global_phase


def natives_in(instruction: Any, qubits: tuple[int, ...], place: int) -> list[Native]:
    """Return an instruction as native gates, or else as one foreign gate."""
    if instruction.is_standard_gate() and instruction.label is None:
        name = instruction.name
        if name in _PLAIN:
            return [Native(name, qubits)]
        if name == "swap":
            return [Native("cx", pair) for pair in (qubits, qubits[::-1], qubits)]
        if name in ("p", "rz") and isinstance(angle := instruction.params[0], float):
            return phase_on(qubits, angle) + phase_on((), -angle / 2 * (name == "rz"))
    return [Native(FOREIGN, qubits, place=place)]
