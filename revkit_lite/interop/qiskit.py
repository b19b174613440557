"""Convert to and from Qiskit. Qubit i is line i, so both number their states alike."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

import attrs

from revkit_lite.interop.qiskit_operations import CLASS_NAMES, global_phase_of, operations_in
from revkit_lite.ir.arguments import check_type, import_extra
from revkit_lite.ir.circuit import HEADER_FIELDS, Circuit, Register, fresh_names, with_ancillas
from revkit_lite.ir.clifford_t import CliffordT, outcome_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate, Kind, line_of
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.steps import without_peres
from revkit_lite.lifting.collector import Collector, Condition, clean_lines, with_clean_marks
from revkit_lite.lifting.extraction import swap_gates
from revkit_lite.lifting.operations import NotLogicError, Phase

_METADATA_KEY = "revkit_lite"
_SUBJECT = 'instruction {}, "{}" on qubits {},'


def operations_of(gates: Iterable[Gate]) -> Iterator[tuple[Any, tuple[int, ...]]]:
    """Yield each gate as a Qiskit operation and its lines."""
    library = import_extra("qiskit.circuit.library", "qiskit")
    made: dict[tuple[Kind, int, int], Any] = {}
    for gate in without_peres(gates):
        count = len(gate.controls)
        state = sum((control >= 0) << bit for bit, control in enumerate(gate.controls))
        if (key := (gate.kind, count, state)) not in made:
            base = getattr(library, CLASS_NAMES[gate.kind])()
            made[key] = base.control(count, ctrl_state=state, annotated=False) if count else base
        yield made[key], (*map(line_of, gate.controls), *gate.targets)


def to_qiskit(circuit: Circuit | CliffordT | Routine) -> Any:
    """Return a `qiskit.QuantumCircuit`. Names and marks travel in its metadata.

    A routine is a unitary, with a register for each parameter and a gate for each block.

    >>> from revkit_lite import toffoli
    >>> to_qiskit(Circuit(3, [toffoli(0, ~1, 2)])).data[0].operation.ctrl_state
    1
    """
    if isinstance(circuit, Routine):
        import_extra("qiskit", "qiskit")
        from revkit_lite.interop.qiskit_routines import circuit_of

        return circuit_of(circuit)
    if isinstance(circuit, CliffordT):
        return _program(circuit)
    check_type("circuit", circuit, Circuit)
    header = {field: getattr(circuit, field) for field in HEADER_FIELDS}
    result = _empty(circuit.num_lines, circuit.measurements)
    result.metadata = {_METADATA_KEY: header}
    for operation, lines in operations_of(circuit.gates):
        result.append(operation, lines, copy=False)
    _add_measurements(result, circuit.measurements)
    return result


def _empty(width: int, measurements: Iterable[Register]) -> Any:
    qiskit, taken = import_extra("qiskit", "qiskit"), [name for name, _ in measurements]
    name = fresh_names("q", 1, taken)[0] if "q" in taken else "q"
    return qiskit.QuantumCircuit(*([qiskit.QuantumRegister(width, name)] if width else []))


def _program(program: CliffordT) -> Any:
    """As in OpenQASM 2, each erased qubit has a register, and each `if_test` one gate."""
    qiskit = import_extra("qiskit", "qiskit")
    result = _empty(program.num_qubits, program.measurements)
    result.global_phase = program.global_phase
    bits = {q: qiskit.ClassicalRegister(1, name) for q, name in outcome_names(program).items()}
    for register in bits.values():
        result.add_register(register)
    for name, qubits, condition in program.statements:
        with nullcontext() if condition is None else result.if_test((bits[condition], 1)):
            getattr(result, name)(*qubits, *(bits[qubits[0]] if name == "measure" else ()))
    _add_measurements(result, program.measurements)
    return result


def _add_measurements(foreign: Any, registers: Iterable[Register]) -> None:
    """End a `qiskit.QuantumCircuit` with these measurements."""
    qiskit = import_extra("qiskit", "qiskit")
    for name, lines in registers:
        foreign.add_register(register := qiskit.ClassicalRegister(len(lines), name))
        for bit, line in zip(register, lines, strict=True):
            if line is not None:
                foreign.measure(line, bit)


def from_qiskit(circuit: Any, *, clean: Iterable[Any] = ()) -> Circuit:
    """Return a `qiskit.QuantumCircuit` that adds up to reversible logic as a circuit.

    Final measurements are kept, barriers are passed over, and a transpiler's layout is undone.
    `clean` lists the lines, or the qubits, that start as 0, as for `read`.

    >>> import qiskit
    >>> foreign = qiskit.QuantumCircuit(3)
    >>> _ = foreign.ccx(0, 1, 2, ctrl_state=0b01)
    >>> from_qiskit(foreign).gates
    (toffoli(0, ~1, 2),)
    """
    qiskit = import_extra("qiskit", "qiskit")
    check_type("circuit", circuit, qiskit.QuantumCircuit)
    starts, ends = _layout_of(circuit)
    line_at = {qubit: line for line, qubit in enumerate(starts)}
    line_ending_at = {qubit: line for line, qubit in enumerate(ends)}
    collector = Collector(clean := clean_lines(clean, _lines_of_qubits(circuit, starts)))
    for position, instruction in enumerate(circuit.data):
        operation = instruction.operation
        qubits = [circuit.find_bit(qubit).index for qubit in instruction.qubits]
        lines = [line_at[qubit] for qubit in qubits]
        subject = partial(_SUBJECT.format, position, operation.name, qubits)
        if isinstance(operation, qiskit.circuit.Measure):
            collector.measure(lines[0], instruction.clbits[0])
        elif isinstance(operation, qiskit.circuit.Reset):
            collector.reset(lines[0], subject)
        elif condition := _condition_of(operation, qiskit):
            (body,) = operation.blocks
            collector.add(_phase_of(body), subject, condition)
            for inner in body.data:
                places = [lines[body.find_bit(qubit).index] for qubit in inner.qubits]
                collector.add(operations_in(inner.operation, places), subject, condition)
        else:
            collector.add(operations_in(operation, lines), subject)
    try:
        stated = global_phase_of(circuit)
    except NotLogicError:
        raise RevkitError(f"the circuit has a global phase of {circuit.global_phase}") from None
    gates = collector.without_phase(
        stated, "take it off the circuit's global_phase if it does not matter"
    )
    gates += swap_gates({line: line_at[qubit] for line, qubit in enumerate(ends)})
    measurements = [
        (name, tuple(None if line is None else line_ending_at[starts[line]] for line in lines))
        for name, lines in collector.registers(_registers(circuit))
    ]
    result = attrs.evolve(_header_of(circuit), gates=gates, measurements=measurements)
    return with_clean_marks(result, clean)


def _lines_of_qubits(circuit: Any, starts: Sequence[int]) -> dict[Any, int]:
    """Return the line of each qubit, and of each that the circuit had before it was transpiled."""
    lines = {circuit.qubits[qubit]: line for line, qubit in enumerate(starts)}
    return lines | (circuit.layout.input_qubit_mapping if circuit.layout else {})


def _condition_of(operation: Any, qiskit: Any) -> Condition | None:
    """Return the test of an `if_test` on one bit that has no other branch."""
    if not isinstance(operation, qiskit.circuit.IfElseOp) or len(operation.blocks) > 1:
        return None
    if not isinstance(operation.condition, tuple):
        return None
    tested, value = operation.condition
    bits = [tested] if isinstance(tested, qiskit.circuit.Clbit) else list(tested)
    return Condition(bits[0], bool(value)) if len(bits) == 1 and value in (0, 1) else None


def _phase_of(body: Any) -> Iterator[Phase]:
    if phase := global_phase_of(body):
        yield Phase(phase, ())


def _layout_of(circuit: Any) -> tuple[list[int], list[int]]:
    """Return the qubit on which each line starts, and the one on which it ends."""
    if circuit.layout is None:
        return list(range(circuit.num_qubits)), list(range(circuit.num_qubits))
    starts = circuit.layout.initial_index_layout(filter_ancillas=False)
    starts += range(len(starts), circuit.num_qubits)  # added after transpiling
    routing = circuit.layout.routing_permutation()
    return starts, [routing[qubit] if qubit < len(routing) else qubit for qubit in starts]


def _header_of(circuit: Any) -> Circuit:
    """Return the names and marks. Qubits that a layout added come last, and start as 0."""
    header = (circuit.metadata or {}).get(_METADATA_KEY, {})
    own = len(circuit.layout.initial_index_layout(True)) if circuit.layout else circuit.num_qubits
    if len(header.get("names", ())) != own:
        return Circuit(circuit.num_qubits)
    return with_ancillas(Circuit(own, **header), circuit.num_qubits - own)


def _registers(circuit: Any) -> list[tuple[str, list[Any]]]:
    groups = {register.name: list(register) for register in circuit.cregs}
    if loose := [bit for bit in circuit.clbits if not circuit.find_bit(bit).registers]:
        groups[fresh_names("bits", 1, groups)[0]] = loose
    return list(groups.items())
