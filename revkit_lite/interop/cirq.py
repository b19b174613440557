"""Convert to and from Cirq. `LineQubit(i)` is line i.

Cirq takes its first qubit as the top bit of a state's number. To number states as this library
does, give Cirq the qubits in reverse as its `qubit_order`.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from revkit_lite.interop.controls import NotReversibleError, controlled_gates
from revkit_lite.ir.arguments import as_tuple, check_type, import_extra
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Gate, Kind, line_of
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.steps import without_peres

_KIND_OF_EXPONENT: dict[float, Kind] = {0.5: "v", 1: "toffoli", 1.5: "v_dagger"}


def to_cirq(circuit: Circuit) -> Any:
    """Return a `cirq.Circuit`. An idle line gets an identity gate, so that it is not lost.

    >>> from revkit_lite import cnot
    >>> list(to_cirq(Circuit(2, [cnot(1, 0)])).all_operations())
    [cirq.CNOT(cirq.LineQubit(1), cirq.LineQubit(0))]
    """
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
    return cirq.Circuit(operations)


def from_cirq(circuit: Any, qubits: Iterable[Any] | None = None) -> Circuit:
    """Return a `cirq.Circuit` of reversible gates as a circuit, with `qubits[i]` as line i.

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
    gates: list[Gate] = []
    for moment, operations in enumerate(circuit):
        for operation in operations:
            try:
                gates += _operation(operation, index, (), cirq)
            except NotReversibleError:
                raise RevkitError(f"moment {moment}: {operation} is not reversible logic") from None
    return Circuit(len(order), gates, names=None if numbered else map(str, order))


def _operation(
    operation: Any, index: dict[Any, int], controls: tuple[int, ...], cirq: Any
) -> list[Gate]:
    operation, lines = operation.untagged, [index[qubit] for qubit in operation.qubits]
    if any(qubit.dimension != 2 for qubit in operation.qubits):
        raise NotReversibleError
    if isinstance(operation, cirq.CircuitOperation) and cirq.has_unitary(operation):
        inner = operation.mapped_circuit(deep=True).all_operations()
        return [gate for part in inner for gate in _operation(part, index, controls, cirq)]
    if isinstance(operation, cirq.ControlledOperation):
        return [
            gate
            for extra in _alternatives(operation.control_values, lines)
            for gate in _operation(operation.sub_operation, index, controls + extra, cirq)
        ]
    return _gate(operation.gate, lines, controls, cirq)


def _alternatives(values: Any, lines: Sequence[int]) -> list[tuple[int, ...]]:
    """Return each assignment that Cirq's control values accept. They exclude one another."""
    return [
        tuple(line if value else ~line for value, line in zip(row, lines, strict=False))
        for row in values.expand()
    ]


def _gate(gate: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any) -> list[Gate]:
    if isinstance(gate, cirq.IdentityGate):
        return []
    if isinstance(gate, cirq.ControlledGate):
        return [
            part
            for extra in _alternatives(gate.control_values, lines)
            for part in _gate(gate.sub_gate, lines[len(extra) :], controls + extra, cirq)
        ]
    if isinstance(gate, cirq.CSwapGate):
        return controlled_gates("fredkin", (*controls, lines[0]), lines[1:])
    powers = cirq.XPowGate | cirq.CXPowGate | cirq.CCXPowGate | cirq.SwapPowGate
    if not isinstance(gate, powers) or cirq.is_parameterized(gate) or gate.global_shift:
        raise NotReversibleError
    exponent = float(gate.exponent) % 2
    if not exponent:
        return []
    if isinstance(gate, cirq.SwapPowGate) and exponent == 1:
        return controlled_gates("fredkin", controls, lines)
    if isinstance(gate, cirq.SwapPowGate) or exponent not in _KIND_OF_EXPONENT:
        raise NotReversibleError
    return controlled_gates(_KIND_OF_EXPONENT[exponent], (*controls, *lines[:-1]), lines[-1:])
