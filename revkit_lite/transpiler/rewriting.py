"""Rewrite a Qiskit DAG stretch by stretch, and inside its control flow."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from revkit_lite.drivers.natives import Stretch
from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.gate import Gate
from revkit_lite.lifting.operations import Phase, lines_of, renamed
from revkit_lite.transpiler.arithmetic import is_arithmetic, rebuilt, result_of
from revkit_lite.transpiler.replacing import VERSIONS, Replacer
from revkit_lite.transpiler.stretches import Member, may_gain, stretches


class DagRewriter:
    """Remembers the stretches that it has met, since a loop unrolled repeats them."""

    def __init__(self, replacer: Replacer) -> None:
        self._replacer, self._rival = replacer, replacer.rival
        self._known: dict[object, list[Any]] = {}
        self._converters = import_extra("qiskit.converters", "qiskit")
        self._choice = 0

    def rewritten(self, dag: Any) -> Any:
        """Return the DAG with better stretches, or itself. All qubits count as coupled."""
        if self._rival and not may_gain(dag):
            return dag
        groups = list(stretches(dag, self._replacer.phases))
        result = self._rewritten(dag, groups, self._unused(dag))
        entangling = [g for g in groups if any(len(m.qubits) > 1 for m in g) and not _is_barrier(g)]
        if result is dag or len(entangling) < 2 or self._rival is None:
            return result
        # Qiskit also gains across the ends of stretches, so the whole has the last word.
        before = self._rival.cost(self._converters.dag_to_circuit(dag))
        if before is None:  # each stretch was compared alone, but others may need the clean qubits
            return self._rewritten(dag, groups, self._unused(dag), False)
        after = self._rival.cost(self._converters.dag_to_circuit(result))
        return result if after is not None and after < before else dag

    def versions(self, dag: Any) -> Iterator[Any]:
        """Yield the DAG with each stretch's best replacement, then with its second, and so on."""
        groups = list(stretches(dag, self._replacer.phases))
        for self._choice in range(VERSIONS):
            if self._choice < max(map(len, self._known.values()), default=1):
                yield self._rewritten(dag, groups, self._unused(dag))

    def _unused(self, dag: Any) -> set[int]:
        return set(range(dag.num_qubits() if self._rival and self._rival.starts_at_zero else 0))

    def _rewritten(
        self, dag: Any, groups: list[list[Member]], unused: set[int], lends: bool = True
    ) -> Any:
        """`unused` qubits still hold 0. Unless it `lends` those, they stay untouched."""
        result, changed, barred = dag.copy_empty_like(), False, set[int]()
        for members in groups:
            if members[0].node.name == "measure":  # borrowing it would make that mid-circuit
                barred.update(members[0].qubits)
            replaced = members[0].operations and (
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
        phases = self._replacer.phases
        after = [self._rewritten(dag, list(stretches(dag, phases)), set()) for dag in before]
        if all(new is old for new, old in zip(after, before, strict=True)):
            return None
        return operation.replace_blocks([self._converters.dag_to_circuit(dag) for dag in after])

    def _replace(
        self, members: list[Member], result: Any, unused: set[int], barred: set[int]
    ) -> bool:
        sizes = [len(lines_of(each)) for member in members for each in member.operations]
        sums = [m for m in members if not m.node.is_standard_gate() and is_arithmetic(m.node.op)]
        if not sums and not self._is_worth_a_look(sizes):
            return False
        own = sorted({qubit for member in members for qubit in member.qubits})
        rungs = max(max(sizes) - 3, 0) if self._rival else 0
        wanted = max([rungs, *(len(member.qubits) for member in sums)]) if self._rival else 0
        clean = sorted(unused.difference(own))[:wanted] if wanted else []
        taken = unused.union(own, barred) if rungs else set()
        idle = (qubit for qubit in range(result.num_qubits()) if qubit not in taken)
        borrowed = list(islice(idle, max(rungs - len(clean), 0)))
        index = {qubit: line for line, qubit in enumerate([*own, *borrowed, *clean])}
        operations = tuple(renamed(each, index) for each in _built(members, sums, clean, unused))
        lent = len(clean) * bool(sums)  # blocks have used them, and logic does not know them as 0
        stretch = Stretch(operations, len(own) + len(borrowed) + lent, len(clean) - lent)
        used = tuple(line for qubit, line in index.items() if qubit not in unused)
        key = stretch, used, tuple(member.node.name for member in members)
        if key not in self._known:
            stated = import_extra("qiskit", "qiskit").QuantumCircuit(len(index))
            if self._rival and self._rival.starts_at_zero and used:
                stated.h(used)  # Qiskit takes any qubit as clean until its first gate
            for node, qubits, _ in members:
                stated.append(node.op, [index[qubit] for qubit in qubits], copy=False)
            self._known[key] = self._replacer.replacements(stretch, stated)
        if (better := self._known[key][: self._choice + 1][-1]) is not None:
            qubits = [result.qubits[qubit] for qubit in index]
            result.compose(self._converters.circuit_to_dag(better, False), qubits)
        return better is not None

    def _is_worth_a_look(self, sizes: list[int]) -> bool:
        """Qiskit is as good at a lone Toffoli gate, and turns bare swaps into a layout."""
        if self._rival is None:
            return len(sizes) > 1
        return max(sizes) > 3 or (max(sizes) == 3 and sum(size > 1 for size in sizes) > 1)


def _built(
    members: list[Member], sums: list[Member], clean: list[int], unused: set[int]
) -> Iterator[Gate | Phase]:
    """Yield what a stretch does, with its arithmetic built again now that the room is known."""
    untouched = set(unused) if sums else set()
    for member in members:
        node, qubits, operations = member
        if any(member is each for each in sums):
            is_fresh = untouched.issuperset(result_of(node.op, qubits))
            if clean or is_fresh:
                operations = list(rebuilt(node.op, qubits, clean, is_fresh) or operations)
        untouched.difference_update(qubits)
        yield from operations


def _is_barrier(members: list[Member]) -> bool:
    """Any other directive may change the state, as a simulator's do."""
    return bool(members[0].node.name == "barrier")
