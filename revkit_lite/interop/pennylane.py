"""A routine in PennyLane. Importing this module needs PennyLane."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.definitions import Definition, definition_of
from revkit_lite.ir.routine import Routine

qml = import_extra("pennylane", "pennylane")

_GATES = {"x": qml.PauliX, "cx": qml.CNOT, "ccx": qml.Toffoli}
_GATES |= {"z": qml.PauliZ, "cz": qml.CZ, "ccz": qml.CCZ}


class BlockOperation(qml.operation.Operation):  # type: ignore[name-defined,misc]
    """A block under its own name."""

    num_params = 0
    grad_method = None

    def __init__(self, block: Definition, wires: Any) -> None:
        super().__init__(wires=wires)
        self._name, self.hyperparameters["block"] = block.name, block

    @staticmethod
    def compute_decomposition(wires: Any, block: Definition) -> list[Any]:
        """Return the gates and the blocks one level down."""
        operations = []
        for what, lines in block.body():
            own = [wires[line] for line in lines]
            if isinstance(what, Definition):
                operations.append(BlockOperation(what, own))
            else:
                operations.append(qml.GlobalPhase(math.pi) if what == "neg" else _GATES[what](own))
        return operations

    def adjoint(self) -> Any:
        """Return the block backwards, without opening it."""
        return BlockOperation(self.hyperparameters["block"].inverse(), self.wires)


def operation_of(routine: Routine, wires: Sequence[Hashable]) -> Any:
    """Return a routine on some wires."""
    return BlockOperation(definition_of(routine), wires)
