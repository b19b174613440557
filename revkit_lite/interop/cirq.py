"""Convert to and from Cirq. `LineQubit(i)` is line i.

Cirq takes its first qubit as the top bit of a state's number. To number states as this library
does, give Cirq the qubits in reverse as its `qubit_order`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from revkit_lite.interop.meanings import of_unitary, under
from revkit_lite.interop.sources import Collector
from revkit_lite.ir.arguments import as_tuple, check_type, import_extra
from revkit_lite.ir.circuit import Circuit, Register, fresh_names
from revkit_lite.ir.clifford_t import CliffordT, count, outcome_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Kind, line_of
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, check_limit
from revkit_lite.ir.steps import without_peres
from revkit_lite.lifting.extraction import swap_gates, table_gates
from revkit_lite.lifting.operations import (
    NotLogicError,
    Operation,
    Phase,
    angle_of,
    controlled_gates,
    x_power,
)

_MAX_MATRIX_QUBITS, _MAX_TABLE_QUBITS = 12, 16
_KIND_OF_EXPONENT: dict[float, Kind] = {0.5: "v", 1: "toffoli", 1.5: "v_dagger"}


def to_cirq(circuit: Circuit | CliffordT) -> Any:
    """Return a `cirq.Circuit`. An idle line gets an identity gate, so that it is not lost.

    >>> from revkit_lite import cnot
    >>> list(to_cirq(Circuit(2, [cnot(1, 0)])).all_operations())
    [cirq.CNOT(cirq.LineQubit(1), cirq.LineQubit(0))]
    """
    if isinstance(circuit, CliffordT):
        return _program(circuit)
    check_type("circuit", circuit, Circuit)
    cirq = import_extra("cirq", "cirq")
    bases = {"toffoli": cirq.X, "fredkin": cirq.SWAP, "v": cirq.X**0.5, "v_dagger": cirq.X**-0.5}
    qubits = cirq.LineQubit.range(circuit.num_lines)
    idle = set(range(circuit.num_lines)).difference(*(gate.lines for gate in circuit.gates))
    operations = [cirq.I(qubits[line]) for line in sorted(idle)]
    for gate in without_peres(circuit.gates):
        base, values = bases[gate.kind], [int(control >= 0) for control in gate.controls]
        whole = base.controlled(len(values), control_values=values) if values else base
        operations.append(
            whole.on(*(qubits[line_of(line)] for line in gate.controls + gate.targets))
        )
    result = cirq.Circuit(operations)
    _add_measurements(result, circuit.measurements)
    return result


def _program(program: CliffordT) -> Any:
    cirq, keys = import_extra("cirq", "cirq"), outcome_names(program)
    gates = {"h": cirq.H, "x": cirq.X, "z": cirq.Z, "cx": cirq.CNOT, "cz": cirq.CZ}
    gates |= {"s": cirq.S, "sdg": cirq.S**-1, "t": cirq.T, "tdg": cirq.T**-1}
    qubits = cirq.LineQubit.range(program.num_qubits)
    idle = set(range(len(qubits))).difference(*(each.qubits for each in program.statements))
    operations = [cirq.I(qubits[qubit]) for qubit in sorted(idle)]
    # Cirq's results cannot be read if a key repeats, so a qubit's later outcomes get others.
    taken, measured = [*keys.values(), *(name for name, _ in program.measurements)], set[int]()
    later = iter(fresh_names("again", count(program.statements, ["measure"]), taken))
    for name, places, condition in program.statements:
        if name == "measure":
            keys[places[0]] = next(later) if places[0] in measured else keys[places[0]]
            measured.add(places[0])
        gate = cirq.MeasurementGate(1, keys[places[0]]) if name == "measure" else gates[name]
        operation = gate.on(*(qubits[place] for place in places))
        operations.append(
            operation if condition is None else operation.with_classical_controls(keys[condition])
        )
    result = cirq.Circuit(operations)
    _add_measurements(result, program.measurements)
    return result


def _add_measurements(foreign: Any, registers: Iterable[Register]) -> None:
    """End a `cirq.Circuit` with one measurement for each register, of the bits that it fills."""
    cirq = import_extra("cirq", "cirq")
    for name, lines in registers:
        measured = [cirq.LineQubit(line) for line in lines if line is not None]
        if len(set(measured)) == len(measured) > 0:
            foreign.append(cirq.measure(*measured, key=name), cirq.InsertStrategy.NEW)
        else:
            foreign.append(cirq.measure(q, key=f"{name}_{k}") for k, q in enumerate(measured))


def from_cirq(circuit: Any, qubits: Iterable[Any] | None = None) -> Circuit:
    """Return a `cirq.Circuit` that adds up to reversible logic, with `qubits[i]` as line i.

    By default line qubits keep their numbers, and qubits of other kinds are taken in sorted order.

    >>> import cirq
    >>> from_cirq(cirq.Circuit(cirq.TOFFOLI(*cirq.LineQubit.range(3)))).gates
    (toffoli(0, 1, 2),)
    """
    cirq = import_extra("cirq", "cirq")
    check_type("circuit", circuit, cirq.AbstractCircuit)
    order = sorted(circuit.all_qubits()) if qubits is None else list(as_tuple("qubits", qubits))
    numbered = all(isinstance(qubit, cirq.LineQubit) and qubit.x >= 0 for qubit in order)
    if numbered and qubits is None and order:
        check_limit("lines", order[-1].x + 1, MAX_LINES)
        order = cirq.LineQubit.range(order[-1].x + 1)
    index = {qubit: line for line, qubit in enumerate(order)}
    if len(index) < len(order) or not circuit.all_qubits() <= index.keys():
        raise RevkitError("qubits must list each qubit of the circuit exactly once")
    collector, registers = Collector(), dict[str, tuple[int, ...]]()
    for moment, operations in enumerate(circuit):
        for operation in operations:
            gate, lines = operation.gate, [index[qubit] for qubit in operation.qubits]
            if isinstance(gate, cirq.MeasurementGate) and _is_plain_measurement(gate, cirq):
                collector.measured.update(lines)
                registers[gate.key] = registers.get(gate.key, ()) + tuple(lines)
            else:
                subject = partial("moment {}: {}".format, moment, operation)
                collector.add(_operation(operation, index, (), cirq, 0), lines, subject)
    return Circuit(
        len(order),
        collector.gates(0, "add a global_phase_operation that undoes it if it does not matter"),
        names=None if numbered else map(str, order),
        measurements=registers.items(),
    )


def _is_plain_measurement(gate: Any, cirq: Any) -> bool:
    return not any(gate.invert_mask) and not gate.confusion_map and set(cirq.qid_shape(gate)) == {2}


def _operation(
    operation: Any, index: dict[Any, int], controls: tuple[int, ...], cirq: Any, depth: int
) -> Iterator[Operation]:
    check_limit("nesting of definitions", depth, MAX_NESTING)
    operation, qubits = operation.untagged, operation.qubits
    if any(qubit.dimension != 2 or qubit not in index for qubit in qubits):
        raise NotLogicError
    lines, gate = [index[qubit] for qubit in qubits], operation.gate
    if isinstance(operation, cirq.ControlledOperation) or isinstance(gate, cirq.ControlledGate):
        whole = isinstance(operation, cirq.ControlledOperation)
        for extra in _alternatives((operation if whole else gate).control_values, lines):
            inner = operation.sub_operation if whole else gate.sub_gate.on(*qubits[len(extra) :])
            yield from _operation(inner, index, controls + extra, cirq, depth + 1)
        return
    if cirq.is_parameterized(operation) or cirq.is_measurement(operation):
        raise NotLogicError
    known = _by_meaning(gate, lines, controls, cirq)
    parts = None if known is not None else cirq.decompose_once(operation, None)
    if parts is None:
        yield from _by_matrix(operation, lines, controls, cirq) if known is None else known
    for part in parts or ():
        yield from _operation(part, index, controls, cirq, depth + 1)


def _alternatives(values: Any, lines: Sequence[int]) -> list[tuple[int, ...]]:
    """Return each assignment that Cirq's control values accept. They exclude one another."""
    return [
        tuple(line if value else ~line for value, line in zip(row, lines, strict=False))
        for row in values.expand()
    ]


def _by_matrix(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation]:
    if len(lines) > _MAX_MATRIX_QUBITS or not cirq.has_unitary(operation):
        raise NotLogicError
    return of_unitary(cirq.unitary(operation), lines[::-1], controls)


def _by_meaning(
    gate: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation] | None:
    """Return the gates whose own decomposition would be dearer, inexact or missing."""
    if isinstance(gate, cirq.IdentityGate):
        return []
    if isinstance(gate, cirq.CSwapGate):
        return controlled_gates("fredkin", (*controls, lines[0]), lines[1:])
    if isinstance(gate, cirq.QubitPermutationGate):
        sources = {lines[place]: lines[k] for k, place in enumerate(gate.permutation)}
        return under(controls, swap_gates(sources))
    if isinstance(gate, cirq.ArithmeticGate):
        return under(controls, table_gates(_arithmetic_table(gate), lines[::-1]))
    if (
        isinstance(gate, cirq.EigenGate)
        and (power := _power(gate, lines, controls, cirq)) is not None
    ):
        shift = angle_of(np.pi * gate.exponent * gate.global_shift)
        return power + [Phase(shift, controls)] * bool(shift)
    plain = cirq.EigenGate | cirq.PhasedXZGate | cirq.PhasedXPowGate
    if isinstance(gate, cirq.MatrixGate) or (isinstance(gate, plain) and len(lines) == 1):
        return _by_matrix(gate, lines, controls, cirq)
    return None


def _power(
    gate: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation] | None:
    """Return a power of X, Z or a swap under controls, without its global shift."""
    exponent = float(gate.exponent) % 2
    angle, fired = angle_of(np.pi * exponent), (*controls, *lines[:-1])
    if isinstance(gate, cirq.SwapPowGate) and exponent in (0, 1):
        return controlled_gates("fredkin", controls, lines) * int(exponent)
    if isinstance(gate, cirq.ZPowGate | cirq.CZPowGate | cirq.CCZPowGate):
        return [Phase(angle, (*fired, lines[-1]))] * bool(angle)
    if not isinstance(gate, cirq.XPowGate | cirq.CXPowGate | cirq.CCXPowGate):
        return None
    if exponent in _KIND_OF_EXPONENT:
        return controlled_gates(_KIND_OF_EXPONENT[exponent], fired, lines[-1:])
    return x_power(angle, fired, lines[-1]) * bool(angle)


def _arithmetic_table(gate: Any) -> Any:
    """Apply an arithmetic gate to every row. Its first register holds the top bits."""
    registers = gate.registers()
    sizes = [0 if isinstance(register, int) else len(register) for register in registers]
    check_limit("qubits of an ArithmeticGate", sum(sizes), _MAX_TABLE_QUBITS)
    images = []
    for values in product(*([r] if isinstance(r, int) else range(1 << len(r)) for r in registers)):
        result = gate.apply(*values)
        changed = [result] if isinstance(result, int | np.integer) else list(result)
        image = 0
        for size, value in zip(sizes, [*changed, *values[len(changed) :]], strict=True):
            image = image << size | int(value) % (1 << size)
        images.append(image)
    if len(set(images)) < len(images):
        raise NotLogicError(0, "it sends two inputs to one output")
    return np.array(images, np.int64)
