"""Convert to and from Qiskit. Qubit i is line i, so both number their states alike."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from revkit_lite.interop.controls import NotReversibleError, controlled_gates
from revkit_lite.ir.arguments import check_type, import_extra
from revkit_lite.ir.circuit import HEADER_FIELDS, Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate, Kind, line_of
from revkit_lite.ir.limits import MAX_EXPANSION, MAX_NESTING, check_limit
from revkit_lite.ir.steps import without_peres

_METADATA_KEY = "revkit_lite"
_CLASSES: dict[Kind, str] = {
    "toffoli": "XGate",
    "fredkin": "SwapGate",
    "v": "SXGate",
    "v_dagger": "SXdgGate",
}


def operations_of(gates: Iterable[Gate]) -> Iterator[tuple[Any, tuple[int, ...]]]:
    """Yield each gate as a Qiskit operation and its lines."""
    library = import_extra("qiskit.circuit.library", "qiskit")
    made: dict[tuple[Kind, int, int], Any] = {}
    for gate in without_peres(gates):
        count = len(gate.controls)
        state = sum((control >= 0) << bit for bit, control in enumerate(gate.controls))
        if (key := (gate.kind, count, state)) not in made:
            base = getattr(library, _CLASSES[gate.kind])()
            made[key] = base.control(count, ctrl_state=state, annotated=False) if count else base
        yield made[key], (*map(line_of, gate.controls), *gate.targets)


def to_qiskit(circuit: Circuit) -> Any:
    """Return a `qiskit.QuantumCircuit`. Names and marks travel in its metadata.

    >>> from revkit_lite import toffoli
    >>> to_qiskit(Circuit(3, [toffoli(0, ~1, 2)])).data[0].operation.ctrl_state
    1
    """
    check_type("circuit", circuit, Circuit)
    header = {field: getattr(circuit, field) for field in HEADER_FIELDS}
    qiskit = import_extra("qiskit", "qiskit")
    result = qiskit.QuantumCircuit(circuit.num_lines, metadata={_METADATA_KEY: header})
    for operation, lines in operations_of(circuit.gates):
        result.append(operation, lines, copy=False)
    return result


def from_qiskit(circuit: Any) -> Circuit:
    """Return a `qiskit.QuantumCircuit` of reversible gates as a circuit. Barriers are passed over.

    >>> import qiskit
    >>> foreign = qiskit.QuantumCircuit(3)
    >>> _ = foreign.ccx(0, 1, 2, ctrl_state=0b01)
    >>> from_qiskit(foreign).gates
    (toffoli(0, ~1, 2),)
    """
    qiskit = import_extra("qiskit", "qiskit")
    check_type("circuit", circuit, qiskit.QuantumCircuit)
    gates: list[Gate] = []
    for position, instruction in enumerate(circuit.data):
        lines = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        if isinstance(instruction.operation, qiskit.circuit.Barrier):
            continue
        try:
            gates += gates_of_operation(instruction.operation, lines)
        except NotReversibleError:
            raise RevkitError(
                f'instruction {position}, "{instruction.operation.name}" on qubits {lines}, is not '
                "reversible logic; qiskit_pass can optimize the gates around it"
            ) from None
    if circuit.global_phase != 0:
        raise RevkitError(
            f"the circuit has a global phase of {circuit.global_phase}, which reversible logic "
            "cannot hold; set its global_phase to 0 if that does not matter"
        )
    header = (circuit.metadata or {}).get(_METADATA_KEY, {})
    fits = len(header.get("names", ())) == circuit.num_qubits
    return Circuit(circuit.num_qubits, gates, **(header if fits else {}))


def gates_of_operation(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...] = (), depth: int = 0
) -> list[Gate]:
    """Return what an operation does, going by its class and its definition, never by its name."""
    check_limit("nesting of definitions", depth, MAX_NESTING)
    module = import_extra("qiskit.circuit", "qiskit")
    library = import_extra("qiskit.circuit.library", "qiskit")
    for kind, name in _CLASSES.items():
        if isinstance(operation, getattr(library, name)):
            return controlled_gates(kind, controls, lines)
    if isinstance(operation, library.IGate):
        return []
    if isinstance(operation, module.AnnotatedOperation):
        return _annotated(operation, lines, controls, depth, module)
    if isinstance(operation, module.ControlledGate):
        count, base = operation.num_ctrl_qubits, operation.base_gate
        if count + base.num_qubits == len(lines):  # other shapes hide ancillas
            controls += _signed(lines[:count], operation.ctrl_state)
            return gates_of_operation(base, lines[count:], controls, depth + 1)
    definition = getattr(operation, "definition", None)
    if definition is None or operation.num_clbits or definition.global_phase != 0:
        raise NotReversibleError
    gates: list[Gate] = []
    for inner in definition.data:
        places = [lines[definition.find_bit(qubit).index] for qubit in inner.qubits]
        gates += gates_of_operation(inner.operation, places, controls, depth + 1)
        check_limit("gates from the expansion of definitions", len(gates), MAX_EXPANSION)
    return gates


def _signed(lines: Sequence[int], state: int) -> tuple[int, ...]:
    return tuple(line if state >> bit & 1 else ~line for bit, line in enumerate(lines))


def _annotated(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...], depth: int, module: Any
) -> list[Gate]:
    inverted = False
    for modifier in reversed(operation.modifiers):
        if isinstance(modifier, module.ControlModifier):
            controls += _signed(lines[: modifier.num_ctrl_qubits], modifier.ctrl_state)
            lines = lines[modifier.num_ctrl_qubits :]
        elif isinstance(modifier, module.InverseModifier):
            inverted = not inverted
        else:
            raise NotReversibleError
    gates = gates_of_operation(operation.base_op, lines, controls, depth + 1)
    return [gate.inverse() for gate in reversed(gates)] if inverted else gates
