"""Rewrite a Qiskit DAG stretch by stretch, and inside its control flow."""

from itertools import islice
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import Gate, moved
from revkit_lite.transpiler.replacing import Replacer, Stretch
from revkit_lite.transpiler.stretches import Member, may_gain, stretches


class DagRewriter:
    """Remembers the stretches that it has met, since a loop unrolled repeats them."""

    def __init__(self, replacer: Replacer) -> None:
        self._replacer, self._rival = replacer, replacer.rival
        self._known: dict[object, Any] = {}
        self._converters = import_extra("qiskit.converters", "qiskit")

    def rewritten(self, dag: Any) -> Any:
        """Return the DAG with better stretches, or itself."""
        if self._rival and not may_gain(dag):
            return dag
        groups = list(stretches(dag))
        zero = self._rival is not None and self._rival.starts_at_zero
        result = self._rewritten(dag, groups, set(range(dag.num_qubits() * zero)))
        entangling = [g for g in groups if any(len(m.qubits) > 1 for m in g) and not _is_barrier(g)]
        if result is dag or len(entangling) < 2 or self._rival is None:
            return result
        # Qiskit also gains across the ends of stretches, so the whole has the last word.
        before = self._rival.cost(self._converters.dag_to_circuit(dag))
        if before is None:  # each stretch was compared alone, but others may need the clean qubits
            return self._rewritten(dag, groups, set(range(dag.num_qubits() * zero)), False)
        after = self._rival.cost(self._converters.dag_to_circuit(result))
        return result if after is not None and after < before else dag

    def _rewritten(
        self, dag: Any, groups: list[list[Member]], unused: set[int], lends: bool = True
    ) -> Any:
        """`unused` qubits still hold 0. Unless it `lends` those, they stay untouched."""
        result, changed, barred = dag.copy_empty_like(), False, set[int]()
        for members in groups:
            if members[0].node.name == "measure":  # borrowing it would make that mid-circuit
                barred.update(members[0].qubits)
            replaced = members[0].gates and (
                self._replace(members, result, unused, barred)
                if lends
                else self._replace(members, result, set(), barred | unused)
            )
            if not _is_barrier(members):
                unused.difference_update(*(member.qubits for member in members))
            if replaced:
                changed = True
                continue
            for node, _, _ in members:
                inner = self._inside(node.op) if node.is_control_flow() else None
                changed |= inner is not None
                result.apply_operation_back(inner or node.op, node.qargs, node.cargs, check=False)
        return result if changed else dag

    def _inside(self, operation: Any) -> Any:
        """Return a control-flow operation with better blocks, or None. No qubit is clean there."""
        before = [self._converters.circuit_to_dag(block) for block in operation.blocks]
        after = [self._rewritten(dag, list(stretches(dag)), set()) for dag in before]
        if all(new is old for new, old in zip(after, before, strict=True)):
            return None
        return operation.replace_blocks([self._converters.dag_to_circuit(dag) for dag in after])

    def _replace(
        self, members: list[Member], result: Any, unused: set[int], barred: set[int]
    ) -> bool:
        gates = [gate for member in members for gate in member.gates]
        most = max(len(gate.controls) + len(gate.targets) - 1 for gate in gates)
        if not self._is_worth_a_look(gates, most):
            return False
        own = sorted({qubit for member in members for qubit in member.qubits})
        wanted = most - 2 if self._rival and most > 2 else 0
        clean = sorted(unused.difference(own))[:wanted] if wanted else []
        taken = unused.union(own, barred) if wanted else set()
        idle = (qubit for qubit in range(result.num_qubits()) if qubit not in taken)
        borrowed = list(islice(idle, wanted - len(clean)))
        index = {qubit: line for line, qubit in enumerate([*own, *borrowed, *clean])}
        logic = Circuit(len(own) + len(borrowed), [moved(gate, index) for gate in gates])
        used = tuple(line for qubit, line in index.items() if qubit not in unused)
        key = logic.gates, len(index), len(clean), used, tuple(m.node.name for m in members)
        if key not in self._known:
            stated = import_extra("qiskit", "qiskit").QuantumCircuit(len(index))
            if self._rival and self._rival.starts_at_zero and used:
                stated.h(used)  # Qiskit takes any qubit as clean until its first gate
            for node, qubits, _ in members:
                stated.append(node.op, [index[qubit] for qubit in qubits], copy=False)
            self._known[key] = self._replacer.replacement(Stretch(logic, len(clean), stated))
        if (better := self._known[key]) is not None:
            qubits = [result.qubits[qubit] for qubit in index]
            result.compose(self._converters.circuit_to_dag(better, False), qubits)
        return better is not None

    def _is_worth_a_look(self, gates: list[Gate], most_controls: int) -> bool:
        """Qiskit is as good at a lone Toffoli gate, and turns bare swaps into a layout."""
        if self._rival is None:
            return len(gates) > 1
        return most_controls > 2 or (most_controls == 2 and len(gates) > 1)


def _is_barrier(members: list[Member]) -> bool:
    """Any other directive may change the state, as a simulator's do."""
    return bool(members[0].node.name == "barrier")
