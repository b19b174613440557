"""Make the circuit that replaces one stretch: optimized, and lowered if that beats Qiskit."""

import math
from functools import partial
from typing import Any, NamedTuple

import attrs

from revkit_lite.analysis.objectives import cx
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.lowering import Lowering
from revkit_lite.drivers.optimize import optimized
from revkit_lite.interop.qiskit import operations_of
from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.clifford_t import CX_GATES, T_GATES, WIDE, Statement, count
from revkit_lite.ir.steps import steps_of
from revkit_lite.transpiler.rival import Rival

# Qiskit's later stages take at most about this share off a lowered program.
_LATER_GAIN = 0.2
# With no line to borrow, a gate on so many qubits is cheapest as a diagonal, in 2^n - 2 CX gates.
_DIAGONAL_QUBITS = (5, 6)


class Stretch(NamedTuple):
    """Logic on its own lines and borrowed ones, then `clean` more lines that start and end as 0.

    `stated` is the same as a `qiskit.QuantumCircuit` of its own instructions.
    """

    logic: Circuit
    clean: int
    stated: Any


@attrs.frozen
class Replacer:
    """With a `rival`, stretches are lowered and judged against it; without, by the objective.

    `only` names the gates that may be made, for a basis in which not every gate can be spelt.
    """

    call: CallOptions
    rival: Rival | None = None
    only: frozenset[str] | None = None

    def replacement(self, stretch: Stretch) -> Any:
        """Return a better `qiskit.QuantumCircuit` on the same qubits, or None."""
        before, clean, stated = stretch
        after = optimized(before, attrs.evolve(self.call, ancillas=clean))
        if self.rival:
            return _lowered_if_better(stretch, after, self.rival, self.call)
        objective = self.call.objective
        costs = [objective.circuit(c.gates, after.num_lines) for c in (after, before)]
        cnots = [sum(len(controls) == 1 for _, controls, _ in steps_of(c)) for c in (after, before)]
        # With no rival, Toffoli gates stay whole. Where CX gates count, no CNOT may then be added.
        if costs[0] >= costs[1] or (objective.saves_cx and cnots[0] > cnots[1]):
            return None
        result = stated.copy_empty_like()
        for operation, lines in operations_of(after.gates):
            result.append(operation, lines, copy=False)
        return result if self.only is None or self.only.issuperset(result.count_ops()) else None


def _lowered_if_better(stretch: Stretch, after: Circuit, rival: Rival, call: CallOptions) -> Any:
    before, clean, stated = stretch
    constants = with_ancillas(before, clean).constants
    estimate = partial(_estimate, rival=rival, width=len(constants))
    call = attrs.evolve(call, ancillas=len(constants) - after.num_lines)
    lowering = Lowering(steps_of(after.gates), constants[: after.num_lines], call, estimate)
    # Qiskit opens a lone wide gate in fewer CX gates, but shares nothing between neighbours.
    found = lowering.best(leaves_wide=not rival.counts_t)
    statements, eighths = found.statements, lowering.confirm(found)
    ours, result = estimate(statements), _as_circuit(statements, stated, rival.counts_t)
    result.global_phase = -eighths * math.pi / 4
    if (theirs := rival.cost(stated)) is None:
        return None
    unsure = count(statements, [WIDE]) or theirs <= ours
    if unsure and abs(ours[0] - theirs[0]) <= _LATER_GAIN * ours[0]:
        ours = rival.cost(result) or theirs
    return result if ours < theirs else None


def _estimate(statements: list[Statement], rival: Rival, width: int) -> tuple[int, ...]:
    sizes = [len(qubits) for name, qubits, _ in statements if name == WIDE]
    wide = sum(
        2**size - 2
        if size == width in _DIAGONAL_QUBITS
        else cx.OBJECTIVE.toffoli(size - 1, width - size, False)
        for size in sizes
    )
    return rival.key(count(statements, T_GATES) + wide, count(statements, CX_GATES) + wide)


def _as_circuit(statements: list[Statement], like: Any, counts_t: bool) -> Any:
    library, result = import_extra("qiskit.circuit.library", "qiskit"), like.copy_empty_like()
    instruction = import_extra("qiskit.circuit", "qiskit").CircuitInstruction
    gates, qubits = library.get_standard_gate_name_mapping(), result.qubits
    made = {
        statement: instruction(
            gates.get(statement.name) or library.MCXGate(len(statement.qubits) - 1),
            [qubits[qubit] for qubit in statement.qubits],
        )
        for statement in set(statements)
    }
    for statement in statements:
        if len(statement.qubits) == len(qubits) in _DIAGONAL_QUBITS and not counts_t:
            result.h(statement.qubits[-1])
            result.append(
                library.DiagonalGate([1] * (2 ** len(qubits) - 1) + [-1]), statement.qubits
            )
            result.h(statement.qubits[-1])
        else:
            result._append(made[statement])  # Qiskit's documented fast path
    return result
