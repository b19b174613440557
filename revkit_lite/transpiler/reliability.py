"""The chance that a transpiled circuit runs with no error, by the error rates of a target."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from revkit_lite.transpiler.baseline import CONTROL_FLOW

_LEAST_CHANCE = 1e-12  # for a gate whose error is 1, so that fewer of those still count as better


class Loss(NamedTuple):
    """Minus the logarithm of the chance of success: of all instructions, and of those on pairs."""

    total: float = 0.0
    entangling: float = 0.0

    def is_within(self, other: "Loss") -> bool:
        """Tell whether this is no worse by either measure."""
        return self.total <= other.total and self.entangling <= other.entangling


def is_calibrated(target: Any) -> bool:
    """Tell whether a `Target`, if there is one, states the error of any instruction."""
    names = getattr(target, "operation_names", ())
    return any(each and each.error for name in names for each in target[name].values())


def loss_on(target: Any, circuit: Any) -> Loss:
    """Return the loss of a circuit on a target's own qubits. Each block of control flow runs once.

    >>> from qiskit import QuantumCircuit, circuit, transpiler
    >>> target, pair = transpiler.Target(), QuantumCircuit(2)
    >>> errors = {(0, 1): transpiler.InstructionProperties(error=0.1)}
    >>> _ = target.add_instruction(circuit.library.CXGate(), errors), pair.cx([0, 0], [1, 1])
    >>> round(math.exp(-loss_on(target, pair).total), 2)
    0.81
    """
    total = entangling = 0.0
    wires = {qubit: wire for wire, qubit in enumerate(circuit.qubits)}
    for (name, on), count in _uses(circuit, wires):
        if properties := name in target and target[name].get(on):
            loss = -count * math.log(max(1 - (properties.error or 0), _LEAST_CHANCE))
            total, entangling = total + loss, entangling + (loss if len(on) > 1 else 0)
    return Loss(total, entangling)


def _uses(circuit: Any, wires: Mapping[Any, int]) -> Iterator[tuple[tuple[str, Any], int]]:
    """Yield each instruction's name and wires, with how often it stands there."""
    data = list(circuit.data)
    for (name, qubits), count in Counter([(each.name, each.qubits) for each in data]).items():
        yield (name, tuple(map(wires.__getitem__, qubits))), count
    for each in (each for each in data if each.name in CONTROL_FLOW):
        for block in each.operation.blocks:
            inner = zip(block.qubits, map(wires.__getitem__, each.qubits), strict=True)
            yield from _uses(block, dict(inner))
