"""Convert to and from Cirq. `LineQubit(i)` is line i.

Cirq takes its first qubit as the top bit of a state's number. To number states as this library
does, give Cirq the qubits in reverse as its `qubit_order`.
"""

import cmath
from collections.abc import Iterable
from functools import partial
from typing import Any

import attrs

from revkit_lite.interop.cirq_operations import Opener
from revkit_lite.ir.arguments import as_tuple, check_type, import_extra
from revkit_lite.ir.circuit import Circuit, Register, fresh_names, with_ancillas
from revkit_lite.ir.clifford_t import CliffordT, count, outcome_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.routine import Routine
from revkit_lite.ir.steps import without_peres
from revkit_lite.lifting.collector import Collector, clean_lines, with_clean_marks


def to_cirq(circuit: Circuit | CliffordT | Routine) -> Any:
    """Return a `cirq.Circuit`. An idle line gets an identity gate, so that it is not lost.

    A routine is a unitary, with a gate for each block.

    >>> from revkit_lite import cnot
    >>> list(to_cirq(Circuit(2, [cnot(1, 0)])).all_operations())
    [cirq.CNOT(cirq.LineQubit(1), cirq.LineQubit(0))]
    """
    if isinstance(circuit, Routine):
        import_extra("cirq", "cirq")
        from revkit_lite.interop.cirq_routines import circuit_of

        return circuit_of(circuit)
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
    if program.global_phase:
        operations.append(cirq.global_phase_operation(cmath.rect(1, program.global_phase)))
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


def from_cirq(
    circuit: Any, qubits: Iterable[Any] | None = None, *, clean: Iterable[Any] = ()
) -> Circuit:
    """Return a `cirq.Circuit` that adds up to reversible logic, with `qubits[i]` as line i.

    By default line qubits keep their numbers, and qubits of other kinds are taken in sorted order.
    `clean` lists the lines, or the qubits, that start as 0, as for `read`. So does every
    `cirq.ops.CleanQubit`, and the work qubits of decompositions, which become further lines.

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
    zeros = clean_lines(clean, index) | {
        index[q] for q in order if isinstance(q, cirq.ops.CleanQubit)
    }
    header = with_clean_marks(
        Circuit(len(order), names=None if numbered else map(str, order)), zeros
    )
    opener = Opener(index, collector := Collector(zeros))
    for moment, operations in enumerate(circuit):
        for operation in operations:
            opener.take(operation, partial("moment {}: {}".format, moment, operation))
    advice = "add a global_phase_operation that undoes it if it does not matter"
    gates = collector.without_phase(0, advice)
    keys = ((key, [(key, bit) for bit in range(size)]) for key, size in opener.keys.items())
    return attrs.evolve(
        with_ancillas(header, len(opener.index) - len(order)),
        gates=gates,
        measurements=collector.registers(keys),
    )
