"""A routine in Cirq. Importing this module needs Cirq."""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.definitions import Definition, definition_of
from revkit_lite.ir.routine import Routine

cirq = import_extra("cirq", "cirq")

_GATES = {"x": cirq.X, "cx": cirq.CNOT, "ccx": cirq.TOFFOLI, "neg": cirq.GlobalPhaseGate(-1)}
_GATES |= {"z": cirq.Z, "cz": cirq.CZ, "ccz": cirq.CCZ}


@attrs.frozen(slots=False, repr=False)
class BlockGate(cirq.Gate):  # type: ignore[name-defined,misc]
    """A block, which `cirq.decompose` opens."""

    block: Definition

    def _num_qubits_(self) -> int:
        return self.block.block.width

    def _has_unitary_(self) -> bool:
        return True

    def _decompose_(self, qubits: Sequence[Any]) -> Iterator[Any]:
        return _operations(self.block, qubits)

    def __pow__(self, power: object) -> Any:
        return BlockGate(self.block.inverse()) if power == -1 else super().__pow__(power)

    def __repr__(self) -> str:
        return self.block.name


def circuit_of(routine: Routine) -> Any:
    """Return a circuit in which `LineQubit(i)` is line i."""
    qubits = cirq.LineQubit.range(routine.num_qubits)
    operations = list(_operations(definition_of(routine), qubits))
    idle = set(qubits).difference(*(each.qubits for each in operations))
    return cirq.Circuit(cirq.I.on_each(sorted(idle)), operations)


def _operations(definition: Definition, qubits: Sequence[Any]) -> Iterator[Any]:
    for what, lines in definition.body():
        gate = _GATES[what] if isinstance(what, str) else BlockGate(what)
        yield gate.on(*(qubits[line] for line in lines))
