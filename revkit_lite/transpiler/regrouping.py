"""Regroup the gates of a Qiskit DAG, so that the stretches of a Grover search show.

Its rounds are mostly wrapped as gates, and a sign is often spelt as an X gate between H gates.
"""

from collections.abc import Collection
from typing import Any

from revkit_lite.ir.arguments import import_extra

_WIDE = 3  # qubits; Qiskit writes any gate on fewer at its best
_SIGN = "revkit_sign"


def regrouped(dag: Any, native: Collection[str]) -> Any:
    """Return a DAG with its wrapped circuits opened and each spelt sign as one gate, or itself.

    Gates that are `native` to the target stay.

    >>> from qiskit import QuantumCircuit, converters
    >>> part, whole = QuantumCircuit(3), QuantumCircuit(3)
    >>> _ = part.x(0), part.h(2), part.ccx(0, 1, 2), part.h(2), whole.append(part, range(3))
    >>> [node.name for node in regrouped(converters.circuit_to_dag(whole), ()).op_nodes()]
    ['x', 'revkit_sign']
    """
    return _with_signs(_unwrapped(dag, native), native)


def _wide_nodes(dag: Any, native: Collection[str]) -> list[Any]:
    return [x for x in dag.op_nodes() if x.num_qubits >= _WIDE and x.name not in native]


def _unwrapped(dag: Any, native: Collection[str]) -> Any:
    module = import_extra("qiskit.circuit", "qiskit")

    def is_wrapper(operation: Any) -> bool:
        """Qiskit may have a better circuit for any subclass than its definition."""
        return (
            type(operation) in (module.Gate, module.Instruction)
            and operation.num_qubits >= _WIDE
            and not (operation.name in native or operation._directive)
            and (inner := operation.definition) is not None
            and (inner.width(), inner.num_identifiers) == (operation.num_qubits, 0)
        )

    if not any(not x.is_standard_gate() and is_wrapper(x.op) for x in _wide_nodes(dag, native)):
        return dag
    result = dag.copy_empty_like()
    stack = [(node.op, node.qargs, node.cargs) for node in dag.topological_op_nodes()][::-1]
    while stack:
        operation, qubits, bits = stack.pop()
        if is_wrapper(operation):
            inner = operation.definition
            outer = dict(zip(inner.qubits, qubits, strict=True))
            result.global_phase += inner.global_phase
            stack += [(x.operation, tuple(map(outer.get, x.qubits)), ()) for x in inner.data][::-1]
        else:
            result.apply_operation_back(operation, qubits, bits, check=False)
    return result


def _with_signs(dag: Any, native: Collection[str]) -> Any:
    """The new gate holds the same three, so Qiskit loses nothing if it is not replaced."""
    middles, rims = set[int](), set[int]()  # by number, since nodes compare by their definitions
    for node in _wide_nodes(dag, native) if "h" in dag.count_ops(recurse=False) else ():
        around = {
            other._node_id
            for other in (*dag.op_predecessors(node), *dag.op_successors(node))
            if other.name == "h" and other.is_standard_gate() and other.qargs == node.qargs[-1:]
        }
        if len(around - rims) == 2 and _is_controlled_x(node.op):
            middles.add(node._node_id)
            rims |= around
    if not middles:
        return dag
    result = dag.copy_empty_like()
    for node in dag.topological_op_nodes():
        if node._node_id not in rims:
            operation = _between_h(node.op) if node._node_id in middles else node.op
            result.apply_operation_back(operation, node.qargs, node.cargs, check=False)
    return result


def _is_controlled_x(operation: Any) -> bool:
    library = import_extra("qiskit.circuit.library", "qiskit")
    return (
        isinstance(operation, import_extra("qiskit.circuit", "qiskit").ControlledGate)
        and isinstance(operation.base_gate, library.XGate)
        and operation.num_qubits == operation.num_ctrl_qubits + 1
    )


def _between_h(operation: Any) -> Any:
    circuit = import_extra("qiskit", "qiskit").QuantumCircuit(operation.num_qubits, name=_SIGN)
    circuit.h(-1)
    circuit.append(operation, circuit.qubits, copy=False)
    circuit.h(-1)
    return circuit.to_gate()
