"""Find the stretches of reversible logic, and of phases, in a Qiskit DAG."""

from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

from revkit_lite.algebra.cubes import connected_parts, mask_of
from revkit_lite.interop.qiskit_operations import operations_in
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate
from revkit_lite.lifting.operations import HALF, Hadamard, NotLogicError, Operation, Phase
from revkit_lite.transpiler.arithmetic import rebuilt

# The phases that a stretch may hold. Clifford+T gates can spell signs exactly, but not all angles.
TakenPhases = Literal["none", "signs", "any"]

# The standard gates that take each basis state to one, whatever their parameters.
_PERMUTING = {"x", "cx", "ccx", "mcx", "swap", "cswap", "dcx"}
_DIAGONAL = {"z", "s", "sdg", "t", "tdg", "p", "u1", "rz", "cz", "cs", "csdg", "cp", "cu1", "ccz"}


class Member(NamedTuple):
    """A node of the DAG, its qubits by number, and what it does if it can be in a stretch."""

    node: Any
    qubits: list[int]
    operations: list[Gate | Phase]


def is_logic(name: str) -> bool:
    """Tell whether the standard gate of this name takes each basis state to one."""
    name = name.partition("_o")[0]
    return name in _PERMUTING or name in _DIAGONAL


def stretches(
    dag: Any, phases: TakenPhases, native: Collection[str] = ()
) -> Iterator[list[Member]]:
    """Yield the nodes in a valid order: connected members of a stretch together, and others alone.

    Levels alternate. Members of stretches take the lowest even level that their predecessors allow,
    and the others the lowest odd one. Predecessors come from the DAG's edges, since a node's
    `cargs` omit the bits and variables that its condition or its expression reads.

    A gate on over two qubits that is `native` to the target is in no stretch.
    """
    index = {qubit: position for position, qubit in enumerate(dag.qubits)}
    level_of: dict[int, int] = {}  # by number, since nodes compare by their whole definitions
    levels: dict[int, list[Member]] = {}
    for node in dag.topological_op_nodes():
        qubits = [index[qubit] for qubit in node.qargs]
        is_native = len(qubits) > 2 and node.name in native
        operations = [] if is_native else _meaning(node, qubits, phases)
        level = max((level_of[each._node_id] for each in dag.op_predecessors(node)), default=0)
        level_of[node._node_id] = level = level + (level % 2 == bool(operations))
        levels.setdefault(level, []).append(Member(node, qubits, operations))
    for level, members in sorted(levels.items()):
        if level % 2:
            yield from ([member] for member in members)
        else:
            yield from connected_parts(members, lambda member: mask_of(member.qubits))


def _meaning(node: Any, qubits: list[int], phases: TakenPhases) -> list[Gate | Phase]:
    if node.is_standard_gate():
        if not is_logic(node.name):
            return []
    elif gates := rebuilt(node.op, qubits):
        return list(gates)
    found: list[Gate | Phase] = []
    try:
        for part in (parts := operations_in(node.op, qubits)):
            each = _sign(part, parts) if isinstance(part, Hadamard) else part
            if not _is_taken(each, phases):
                return []
            found.append(each)
    except (NotLogicError, RevkitError):
        return []
    return found


def _sign(opening: Hadamard, rest: Iterator[Operation]) -> Phase:
    """Read on to the end of H, controlled X, H. Any other H gate is in no stretch."""
    gate = next(rest, None)
    if not isinstance(gate, Gate) or (gate.kind, gate.targets) != ("toffoli", (opening.line,)):
        raise NotLogicError
    if not isinstance(closing := next(rest, None), Hadamard) or closing != opening:
        raise NotLogicError
    return Phase(HALF, (*gate.controls, opening.line))


def _is_taken(operation: Gate | Phase, phases: TakenPhases) -> bool:
    if isinstance(operation, Gate):
        return operation.kind not in V_KINDS
    return phases == "any" or (phases == "signs" and operation.angle == HALF)
