"""Find the stretches of reversible logic in a Qiskit DAG."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from revkit_lite.algebra.cubes import connected_parts, mask_of
from revkit_lite.interop.qiskit_operations import operations_in
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.lifting.operations import NotLogicError

# The standard gates that permute basis states whatever their parameters.
_PERMUTING = {"x", "cx", "ccx", "mcx", "swap", "cswap", "dcx"}


class Member(NamedTuple):
    """A node of the DAG, its qubits by number, and its gates if it permutes basis states."""

    node: Any
    qubits: list[int]
    gates: list[Gate]


def may_gain(dag: Any) -> bool:
    """Tell at a glance whether a DAG can hold more than one- and two-qubit standard gates."""
    return any(
        node.num_qubits > 2 or not node.is_standard_gate()
        for name in dag.count_ops(recurse=False).keys() - {"measure", "barrier", "reset", "delay"}
        for node in dag.named_nodes(name)[:1]
    )


def stretches(dag: Any) -> Iterator[list[Member]]:
    """Yield the nodes in a valid order: connected reversible ones together, and others alone.

    Levels alternate. Reversible nodes take the lowest even level that their predecessors allow,
    and the others the lowest odd one. Predecessors come from the DAG's edges, since a node's
    `cargs` omit the bits and variables that its condition or its expression reads.
    """
    index = {qubit: position for position, qubit in enumerate(dag.qubits)}
    level_of: dict[int, int] = {}  # by number, since nodes compare by their whole definitions
    levels: dict[int, list[Member]] = {}
    for node in dag.topological_op_nodes():
        qubits = [index[qubit] for qubit in node.qargs]
        gates = _logic(node, qubits)
        level = max((level_of[each._node_id] for each in dag.op_predecessors(node)), default=0)
        level_of[node._node_id] = level = level + (level % 2 == bool(gates))
        levels.setdefault(level, []).append(Member(node, qubits, gates))
    for level, members in sorted(levels.items()):
        if level % 2:
            yield from ([member] for member in members)
        else:
            yield from connected_parts(members, lambda member: mask_of(member.qubits))


def _logic(node: Any, qubits: list[int]) -> list[Gate]:
    if node.is_standard_gate() and node.name.partition("_o")[0] not in _PERMUTING:
        return []
    gates = []
    try:
        for operation in operations_in(node.op, qubits):
            if not isinstance(operation, Gate) or operation.kind in V_KINDS:
                return []
            gates.append(operation)
    except (NotLogicError, RevkitError):
        return []
    return gates
