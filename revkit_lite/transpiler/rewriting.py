"""Rewrite a Qiskit DAG stretch by stretch, and inside its control flow."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from revkit_lite.drivers.natives import Stretch
from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.gate import Gate
from revkit_lite.lifting.operations import Phase, lines_of, renamed
from revkit_lite.transpiler.arithmetic import is_arithmetic, rebuilt, result_of
from revkit_lite.transpiler.prospects import may_gain
from revkit_lite.transpiler.regrouping import regrouped
from revkit_lite.transpiler.replacing import VERSIONS, Replacer
from revkit_lite.transpiler.spares import Spares
from revkit_lite.transpiler.stretches import Member, stretches


class _PlacedStretch(NamedTuple):
    """A stretch, and the DAG's qubit for each of its lines."""

    stretch: Stretch
    qubits: list[int]


class _Grouped(NamedTuple):
    """A DAG as it was given, the same regrouped, and the latter's stretches and other nodes."""

    given: Any
    dag: Any
    groups: list[list[Member]]


class DagRewriter:
    """Remembers the stretches that it has met, since a loop unrolled repeats them."""

    def __init__(self, replacer: Replacer) -> None:
        self._replacer, self._baseline = replacer, replacer.baseline
        self._known: dict[object, list[Any]] = {}
        self._converters = import_extra("qiskit.converters", "qiskit")

    def rewritten(self, dag: Any) -> Any:
        """Return the DAG with better stretches, or itself. All qubits count as coupled."""
        is_plug_in = self._replacer.native is not None
        if self._baseline and not may_gain(dag, is_plug_in and not self._baseline.counts_t):
            return dag
        grouped = self._grouped(dag)
        result = self._rewritten(grouped, self._spares(dag))
        if result is dag or sum(map(_is_entangling, grouped.groups)) < 2 or self._baseline is None:
            return result
        # Qiskit also gains across the ends of stretches, so the whole has the last word.
        before = self._baseline.cost(self._converters.dag_to_circuit(dag))
        if before is None:  # each stretch was compared alone, but others may need the clean qubits
            return self._rewritten(grouped, self._spares(dag, lends=False))
        after = self._baseline.cost(self._converters.dag_to_circuit(result))
        return result if after is not None and after < before else dag

    def versions(self, dag: Any) -> Iterator[Any]:
        """Yield the DAG with each stretch's best replacement, then with its second, and so on."""
        grouped = self._grouped(dag)
        for choice in range(VERSIONS):
            if choice < max(map(len, self._known.values()), default=1):
                yield self._rewritten(grouped, self._spares(dag), choice)

    def _grouped(self, given: Any) -> _Grouped:
        native = self._replacer.native
        dag = given if native is None else regrouped(given, native)
        return _Grouped(given, dag, list(stretches(dag, self._replacer.phases, native or ())))

    def _spares(self, dag: Any, lends: bool = True) -> Spares:
        return Spares(
            dag.num_qubits(), bool(self._baseline and self._baseline.starts_at_zero), lends
        )

    def _rewritten(self, grouped: _Grouped, spares: Spares, choice: int = 0) -> Any:
        result, changed = grouped.dag.copy_empty_like(), False
        for members in grouped.groups:
            better = None
            if members[0].operations and (placed := self._placed(members, spares)):
                better = self._replacements(members, placed, spares)[: choice + 1][-1]
                if better is not None:
                    qubits = [result.qubits[qubit] for qubit in placed.qubits]
                    result.compose(self._converters.circuit_to_dag(better, False), qubits)
                    changed = True
            for node, own, _ in members:
                spares.note(node.name, own)
                if better is None:
                    inner = self._inside(node.op, choice) if node.is_control_flow() else None
                    changed |= inner is not None
                    operation = inner or node.op
                    result.apply_operation_back(operation, node.qargs, node.cargs, check=False)
        return result if changed else grouped.given

    def _inside(self, operation: Any, choice: int) -> Any:
        """Return a control-flow operation with better blocks, or None. No qubit is clean there."""
        before = list(map(self._converters.circuit_to_dag, operation.blocks))
        after = [
            self._rewritten(self._grouped(dag), Spares(dag.num_qubits(), False), choice)
            for dag in before
        ]
        if all(new is old for new, old in zip(after, before, strict=True)):
            return None
        return operation.replace_blocks([self._converters.dag_to_circuit(dag) for dag in after])

    def _placed(self, members: list[Member], spares: Spares) -> _PlacedStretch | None:
        """Give a stretch that is worth a look the spare qubits that it could use."""
        sizes = [len(lines_of(each)) for member in members for each in member.operations]
        sums = [m for m in members if not m.node.is_standard_gate() and is_arithmetic(m.node.op)]
        if not sums and not self._is_worth_a_look(sizes):
            return None
        own = sorted({qubit for member in members for qubit in member.qubits})
        rungs = max(max(sizes) - 3, 0) if self._baseline else 0
        wanted = max([rungs, *(len(member.qubits) for member in sums)]) if self._baseline else 0
        clean = spares.clean(own, wanted)
        borrowed = spares.borrowed(own, rungs - len(clean))
        index = {qubit: line for line, qubit in enumerate([*own, *borrowed, *clean])}
        built = _built(members, sums, clean, spares.zeros())
        operations = tuple(renamed(each, index) for each in built)
        lent = len(clean) if sums else 0  # blocks have used them, and logic does not know them as 0
        stretch = Stretch(operations, len(own) + len(borrowed) + lent, len(clean) - lent)
        return _PlacedStretch(stretch, list(index))

    def _replacements(
        self, members: list[Member], placed: _PlacedStretch, spares: Spares
    ) -> list[Any]:
        index, zeros = {qubit: line for line, qubit in enumerate(placed.qubits)}, spares.zeros()
        used = tuple(line for qubit, line in index.items() if qubit not in zeros)
        key = placed.stretch, used, tuple(member.node.name for member in members)
        if key not in self._known:
            stated = import_extra("qiskit", "qiskit").QuantumCircuit(len(index))
            if self._baseline and self._baseline.starts_at_zero and used:
                stated.h(used)  # Qiskit takes any qubit as clean until its first gate
            for node, qubits, _ in members:
                stated.append(node.op, [index[qubit] for qubit in qubits], copy=False)
            self._known[key] = self._replacer.replacements(placed.stretch, stated)
        return self._known[key]

    def _is_worth_a_look(self, sizes: list[int]) -> bool:
        """Qiskit is as good at a lone Toffoli gate, and turns bare swaps into a layout."""
        if self._baseline is None:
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


def _is_entangling(members: list[Member]) -> bool:
    return any(len(member.qubits) > 1 and member.node.name != "barrier" for member in members)
