"""A Qiskit transpiler pass that optimizes the reversible stretches of a quantum circuit."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from revkit_lite.analysis.costs import Model, gates_cost
from revkit_lite.drivers.call import CallOptions, check_toffoli_objective
from revkit_lite.drivers.optimize import Effort, optimize
from revkit_lite.drivers.recipes import RECIPES
from revkit_lite.interop.qiskit import operations_of
from revkit_lite.interop.qiskit_operations import operations_in
from revkit_lite.ir.arguments import check_choice, import_extra
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.cubes import mask_of
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.gate import V_KINDS, Gate, moved
from revkit_lite.lifting.operations import NotLogicError
from revkit_lite.passes.gathering import connected_parts

_Stretch = list[tuple[Any, list[Gate]]]  # nodes of the DAG, each with its gates


def qiskit_pass(*, objective: Model = "quantum", effort: Effort = 1, seed: int = 0) -> Any:
    """Return a `TransformationPass` that keeps the unitary, and leaves other instructions alone.

    Run it before layout and routing: its gates may join any qubits of a stretch.

    >>> import qiskit
    >>> circuit = qiskit.QuantumCircuit(3)
    >>> _ = circuit.h(0), circuit.ccx(0, 1, 2), circuit.ccx(0, 1, 2, ctrl_state=0b01)
    >>> [instruction.name for instruction in qiskit_pass()(circuit).data]
    ['h', 'cx']
    """
    check_choice("effort", effort, RECIPES)
    check_toffoli_objective(objective)
    CallOptions.checked(objective, seed=seed)
    return _pass_class()(objective, effort, seed)


@cache
def _pass_class() -> Any:
    """Define the class on first use, because its base comes from an optional extra."""
    base = import_extra("qiskit.transpiler", "qiskit").TransformationPass

    class OptimizeReversible(base):  # type: ignore[misc,valid-type]
        def __init__(self, objective: Model, effort: Effort, seed: int) -> None:
            super().__init__()
            self._objective = objective
            self._optimize = partial(optimize, objective=objective, effort=effort, seed=seed)

        def run(self, dag: Any) -> Any:
            return _rewritten(dag, self._optimize, self._objective)

    return OptimizeReversible


def _rewritten(dag: Any, optimizer: partial[Circuit], objective: Model) -> Any:
    result = dag.copy_empty_like()
    for stretch in _stretches(dag):
        gates = [gate for _, own in stretch for gate in own]
        lines = sorted({line for gate in gates for line in gate.lines})
        index = {line: position for position, line in enumerate(lines)}
        before = Circuit(len(lines), [moved(gate, index) for gate in gates])
        after = optimizer(before) if len(gates) > 1 else before
        if gates_cost(after.gates, len(lines), objective) < gates_cost(
            before.gates, len(lines), objective
        ):
            for operation, places in operations_of(after.gates):
                result.apply_operation_back(operation, [dag.qubits[lines[i]] for i in places])
        else:
            for node, _ in stretch:
                result.apply_operation_back(node.op, node.qargs, node.cargs)
    return result


def _logic(node: Any, dag: Any) -> list[Gate]:
    """Return a node's gates if it permutes basis states, else none."""
    gates = []
    try:
        for operation in operations_in(node.op, _qubits(node, dag)):
            if not isinstance(operation, Gate) or operation.kind in V_KINDS:
                return []
            gates.append(operation)
    except (NotLogicError, LimitError):
        return []
    return gates


def _stretches(dag: Any) -> Iterator[_Stretch]:
    """Yield the nodes in a valid order: connected reversible ones together, and others alone.

    Levels alternate. Reversible nodes take the lowest even level that their predecessors allow,
    and the others the lowest odd one.
    """
    level_of: dict[Any, int] = {}
    levels: dict[int, _Stretch] = {}
    for node in dag.topological_op_nodes():
        gates = _logic(node, dag)
        wires = [*node.qargs, *node.cargs]
        if not gates and not node.is_standard_gate():  # it may also read classical variables
            wires += dag.iter_vars()
        level = max((level_of.get(wire, 0) for wire in wires), default=0)
        level += level % 2 == bool(gates)
        level_of |= dict.fromkeys(wires, level)
        levels.setdefault(level, []).append((node, gates))
    for level, members in sorted(levels.items()):
        yield from ([member] for member in members) if level % 2 else _connected(members, dag)


def _connected(members: _Stretch, dag: Any) -> list[_Stretch]:
    return connected_parts(members, lambda member: mask_of(_qubits(member[0], dag)))


def _qubits(node: Any, dag: Any) -> list[int]:
    return [dag.find_bit(qubit).index for qubit in node.qargs]
