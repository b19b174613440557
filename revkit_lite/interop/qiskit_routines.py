"""A routine in Qiskit. Importing this module needs Qiskit."""

import math
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.definitions import Definition, definition_of, register_sizes
from revkit_lite.ir.routine import Routine, title_of

qiskit = import_extra("qiskit", "qiskit")


class BlockGate(qiskit.circuit.Gate):  # type: ignore[name-defined,misc]
    """A block, whose `definition` is made when Qiskit first asks for it."""

    def __init__(self, block: Definition) -> None:
        super().__init__(block.name, block.block.width, [])
        self._block = block

    def _define(self) -> None:
        self.definition = _filled(qiskit.QuantumCircuit(self.num_qubits), self._block)

    def inverse(self, annotated: bool = False) -> Any:
        """Return the block backwards, without opening it."""
        return BlockGate(self._block.inverse())


def circuit_of(routine: Routine) -> Any:
    """Return a circuit with a register for each parameter and result, and one of ancillas."""
    own = {name for name, _, _ in routine.registers}
    registers = [
        (qiskit.QuantumRegister if name in own else qiskit.AncillaRegister)(size, name)
        for name, size in register_sizes(routine)
    ]
    empty = qiskit.QuantumCircuit(*registers, name=title_of(routine))
    return _filled(empty, definition_of(routine))


def _filled(circuit: Any, definition: Definition) -> Any:
    gates: dict[Definition, BlockGate] = {}
    for what, lines in definition.body():
        if what == "neg":
            circuit.global_phase += math.pi
        elif isinstance(what, str):
            getattr(circuit, what)(*lines)
        else:
            if what not in gates:
                gates[what] = BlockGate(what)
            circuit.append(gates[what], lines, copy=False)
    return circuit
