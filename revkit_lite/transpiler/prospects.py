"""Tell at a glance whether a Qiskit DAG is worth rewriting.

Qiskit transpiles a long circuit some thirty times as fast as we rewrite it. So such a circuit is
rewritten only if enough of its two-qubit gates come from where we gain much: from wide gates, and
from Toffoli gates that are undone later, lie deep in logic, or belong to a round that repeats.
"""

import math
from collections import Counter
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.transpiler.stretches import is_logic

_LONG = 1000  # instructions, which take about a second to rewrite
_SHARE = 0.1  # of the two-qubit gates. We save under half of these, so a lesser gain is not sought
_DEEP = 12  # logic gates in a row on each wire, which a random mix with other gates seldom has
_TOFFOLI_CX = 6  # in the textbook's decomposition
_NO_GATES = {"measure", "barrier", "reset", "delay"}


def may_gain(dag: Any, is_hurried: bool = True) -> bool:
    """Tell whether a DAG has more than standard gates on one or two qubits, and enough of that.

    Unless the caller `is_hurried`, any such gate is enough.

    >>> from qiskit import QuantumCircuit, converters
    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2)
    >>> may_gain(converters.circuit_to_dag(circuit))
    True
    >>> _ = circuit.cx([0] * 1000, [1] * 1000)
    >>> may_gain(converters.circuit_to_dag(circuit))
    False
    """
    counts = dag.count_ops(recurse=False)
    has_more = any(
        node.num_qubits > 2 or not node.is_standard_gate()
        for name in counts.keys() - _NO_GATES
        for node in dag.named_nodes(name)[:1]
    )
    return has_more and (not is_hurried or sum(counts.values()) < _LONG or _has_enough(dag))


def _has_enough(dag: Any) -> bool:
    promising = others = 0.0
    depths, spells = Counter[Any](), Counter[Any]()  # of logic on each wire: its gates, its number
    seen, last = set[object](), None
    for node in dag.topological_op_nodes():
        name, qubits = node.name, node.qargs
        is_plain = node.is_standard_gate() or name in _NO_GATES
        if name in _NO_GATES or (len(qubits) <= 2 and (is_plain or not node.is_control_flow())):
            others += len(qubits) == 2
        elif len(qubits) > 3 or not is_plain:
            promising += _most_cx(node)
        else:
            undoing, repeating = (qubits, *map(spells.get, qubits)), (qubits, last)
            is_deep = min(map(depths.__getitem__, qubits)) >= _DEEP
            if is_deep or undoing in seen or repeating in seen:
                promising += 2 * _TOFFOLI_CX if undoing in seen else _TOFFOLI_CX
            else:
                others += _TOFFOLI_CX
            seen.update((undoing, repeating))
            last = qubits
        for qubit in qubits:
            if is_logic(name):
                depths[qubit] += 1
            else:
                depths[qubit], spells[qubit] = 0, spells[qubit] + 1
    return promising >= _SHARE * (promising + others)


def _most_cx(node: Any) -> float:
    """Return a generous guess at a gate's CX gates. A wrapped circuit may hold anything."""
    circuit = import_extra("qiskit.circuit", "qiskit")
    if isinstance(node.op, circuit.ControlledGate) and node.op.base_gate.num_qubits == 1:
        return float(2 * node.num_qubits**2)
    return math.inf
