"""What a Cirq operation does, going by its class, its decomposition or its matrix."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import Kind
from revkit_lite.ir.limits import MAX_LINES, MAX_NESTING, check_limit
from revkit_lite.lifting.collector import Collector, Condition, Subject
from revkit_lite.lifting.extraction import swap_gates, table_gates
from revkit_lite.lifting.meanings import of_unitary
from revkit_lite.lifting.operations import (
    NotLogicError,
    Operation,
    Phase,
    angle_of,
    controlled_gates,
    under,
    x_power,
)

_MAX_MATRIX_QUBITS, _MAX_TABLE_QUBITS = 12, 16  # a matrix then takes 256 MB
_KIND_OF_EXPONENT: dict[float, Kind] = {0.5: "v", 1: "toffoli", 1.5: "v_dagger"}


class _Enclosure(NamedTuple):
    """What governs an operation inside others."""

    subject: Subject
    controls: tuple[int, ...] = ()
    condition: Condition | None = None
    depth: int = 0


class Opener:
    """Hands operations to a collector. The work qubits of a decomposition become clean lines."""

    def __init__(self, index: dict[Any, int], collector: Collector) -> None:
        self.index, self._collector = index, collector
        self.keys: dict[str, int] = {}  # how many bits have been measured under each
        self._latest: dict[str, range] = {}
        self._cirq = cirq = import_extra("cirq", "cirq")
        manager = cirq.GreedyQubitManager("revkit_work_", maximize_reuse=True)
        self._context = cirq.DecompositionContext(manager)

    def take(self, operation: Any, subject: Subject) -> None:
        """Take in one operation of the circuit."""
        try:
            self._open(operation, _Enclosure(subject))
        except NotLogicError as refusal:
            raise RevkitError(refusal.explained(subject())) from None

    def _line(self, qubit: Any) -> int:
        if qubit.dimension != 2:
            raise NotLogicError
        if qubit not in self.index:
            check_limit("lines", len(self.index) + 1, MAX_LINES)
            self._collector.clean.add(self.index.setdefault(qubit, len(self.index)))
        return self.index[qubit]

    def _open(self, operation: Any, scope: _Enclosure) -> None:
        check_limit("nesting of definitions", scope.depth, MAX_NESTING)
        cirq, operation = self._cirq, operation.untagged
        lines, gate = list(map(self._line, operation.qubits)), operation.gate
        inner = scope._replace(depth=scope.depth + 1)
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            inner = inner._replace(condition=self._condition_of(operation, scope))
            self._open(operation.without_classical_controls(), inner)
        elif isinstance(operation, cirq.ControlledOperation):
            for extra in _alternatives(operation.control_values, lines):
                self._open(operation.sub_operation, inner._replace(controls=scope.controls + extra))
        elif isinstance(gate, cirq.ControlledGate):
            for extra in _alternatives(gate.control_values, lines):
                part = gate.sub_gate.on(*operation.qubits[len(extra) :])
                self._open(part, inner._replace(controls=scope.controls + extra))
        elif isinstance(gate, cirq.MeasurementGate | cirq.ResetChannel):
            self._measure_or_reset(gate, lines, scope)
        elif cirq.is_parameterized(operation):
            raise NotLogicError
        elif (known := _by_meaning(gate, lines, scope.controls, cirq)) is not None:
            self._collector.add(known, scope.subject, scope.condition)
        elif (parts := cirq.decompose_once(operation, None, context=self._context)) is None:
            known = _by_matrix(operation, lines, scope.controls, cirq)
            self._collector.add(known, scope.subject, scope.condition)
        else:
            for part in parts:
                self._open(part, inner)

    def _measure_or_reset(self, gate: Any, lines: list[int], scope: _Enclosure) -> None:
        if scope.controls or scope.condition:
            raise NotLogicError
        if isinstance(gate, self._cirq.ResetChannel):
            self._collector.reset(lines[0], scope.subject)
            return
        if any(gate.invert_mask) or gate.confusion_map:
            raise NotLogicError
        start = self.keys.get(gate.key, 0)
        self.keys[gate.key] = start + len(lines)
        self._latest[gate.key] = range(start, start + len(lines))
        for bit, line in enumerate(lines, start):
            self._collector.measure(line, (gate.key, bit))

    def _condition_of(self, operation: Any, scope: _Enclosure) -> Condition:
        test, *others = operation.classical_controls
        is_plain = isinstance(test, self._cirq.KeyCondition) and test.index == -1
        bits = self._latest.get(str(test.key), ()) if is_plain else ()
        if others or scope.condition or len(bits) != 1:
            raise NotLogicError(0, "a condition must test the last outcome of one qubit")
        return Condition((str(test.key), bits[0]), True)


def _alternatives(values: Any, lines: Sequence[int]) -> list[tuple[int, ...]]:
    """Return each assignment that Cirq's control values accept. They exclude one another."""
    return [
        tuple(line if value else ~line for value, line in zip(row, lines, strict=False))
        for row in values.expand()
    ]


def _by_matrix(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation]:
    if len(lines) > _MAX_MATRIX_QUBITS or not cirq.has_unitary(operation):
        raise NotLogicError
    return of_unitary(cirq.unitary(operation), lines[::-1], controls)


def _by_meaning(
    gate: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation] | None:
    """Return the gates whose own decomposition would be dearer, inexact or missing."""
    if isinstance(gate, cirq.IdentityGate):
        return []
    if isinstance(gate, cirq.CSwapGate):
        return controlled_gates("fredkin", (*controls, lines[0]), lines[1:])
    if isinstance(gate, cirq.QubitPermutationGate):
        sources = {lines[place]: lines[k] for k, place in enumerate(gate.permutation)}
        return under(controls, swap_gates(sources))
    if isinstance(gate, cirq.ArithmeticGate):
        return under(controls, table_gates(_arithmetic_table(gate), lines[::-1]))
    if (
        isinstance(gate, cirq.EigenGate)
        and (power := _power(gate, lines, controls, cirq)) is not None
    ):
        shift = angle_of(np.pi * gate.exponent * gate.global_shift)
        return power + ([Phase(shift, controls)] if shift else [])
    plain = cirq.EigenGate | cirq.PhasedXZGate | cirq.PhasedXPowGate
    if isinstance(gate, cirq.MatrixGate) or (isinstance(gate, plain) and len(lines) == 1):
        return _by_matrix(gate, lines, controls, cirq)
    return None


def _power(
    gate: Any, lines: Sequence[int], controls: tuple[int, ...], cirq: Any
) -> list[Operation] | None:
    """Return a power of X, Z or a swap under controls, without its global shift."""
    exponent = float(gate.exponent) % 2
    angle, fired = angle_of(np.pi * exponent), (*controls, *lines[:-1])
    if isinstance(gate, cirq.SwapPowGate) and exponent in (0, 1):
        return controlled_gates("fredkin", controls, lines) * int(exponent)
    if isinstance(gate, cirq.ZPowGate | cirq.CZPowGate | cirq.CCZPowGate):
        return [Phase(angle, (*fired, lines[-1]))] if angle else []
    if not isinstance(gate, cirq.XPowGate | cirq.CXPowGate | cirq.CCXPowGate):
        return None
    if exponent in _KIND_OF_EXPONENT:
        return controlled_gates(_KIND_OF_EXPONENT[exponent], fired, lines[-1:])
    return x_power(angle, fired, lines[-1]) if angle else []


def _arithmetic_table(gate: Any) -> Any:
    """Apply an arithmetic gate to every row. Its first register holds the top bits."""
    registers = gate.registers()
    sizes = [0 if isinstance(register, int) else len(register) for register in registers]
    check_limit("qubits of an ArithmeticGate", sum(sizes), _MAX_TABLE_QUBITS)
    images = []
    for values in product(*([r] if isinstance(r, int) else range(1 << len(r)) for r in registers)):
        result = gate.apply(*values)
        changed = [result] if isinstance(result, int | np.integer) else list(result)
        image = 0
        for size, value in zip(sizes, [*changed, *values[len(changed) :]], strict=True):
            image = image << size | int(value) % (1 << size)
        images.append(image)
    if len(set(images)) < len(images):
        raise NotLogicError(0, "it sends two inputs to one output")
    return np.array(images, np.int64)
