"""Qiskit's arithmetic gates, built from their meaning with the blocks of in-place synthesis."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from revkit_lite.analysis.objectives import cx
from revkit_lite.compiler.blocks.adders import add
from revkit_lite.compiler.blocks.builder import (
    BlockLibrary,
    Builder,
    Lines,
    OutOfAncillasError,
    alone,
)
from revkit_lite.compiler.blocks.constants import add_constant, below
from revkit_lite.compiler.blocks.products import add_product
from revkit_lite.interop.qiskit import operations_of
from revkit_lite.interop.qiskit_operations import is_whole
from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.blocks import Purpose, steps_of_call
from revkit_lite.ir.gate import Gate, moved
from revkit_lite.ir.steps import gates_of_steps
from revkit_lite.transpiler.spares import Spares

_PAIRED_CX = 3  # of a Toffoli gate that another will undo
_MAX_COMPARED_QUBITS = 8  # above that, Qiskit's own comparator is exponential
_Write = Callable[[Builder, Lines], None]


def is_arithmetic(operation: Any) -> bool:
    """Tell whether `rebuilt` knows an operation."""
    return _writer_of(operation, False) is not None


def rebuilt(
    operation: Any, lines: Sequence[int], clean: Sequence[int] = (), is_fresh: bool = False
) -> list[Gate] | None:
    """Return an operation's gates, if blocks fit on its lines and some `clean` ones.

    If it `is_fresh`, the register for its result is 0.

    >>> from qiskit.circuit.library import ModularAdderGate
    >>> sum(len(gate.controls) > 1 for gate in rebuilt(ModularAdderGate(8), range(16)))
    13
    """
    if (write := _writer_of(operation, is_fresh)) is None:
        return None
    try:
        call = alone(BlockLibrary(_price, False), write, [range(len(lines))], len(clean))
    except OutOfAncillasError:
        return None
    places = dict(enumerate([*lines, *clean]))
    return [moved(gate, places) for gate in gates_of_steps(steps_of_call(call))]


def result_of(operation: Any, lines: Sequence[int]) -> Sequence[int]:
    """Return the lines of a product, and of any other operation all its lines."""
    library = import_extra("qiskit.circuit.library", "qiskit")
    is_product = isinstance(operation, library.MultiplierGate)
    return lines[2 * operation.num_state_qubits :] if is_product else lines


def without_wide_comparators(dag: Any, starts_at_zero: bool) -> Any:
    """Build each comparator that Qiskit has no clean qubits for, and so cannot be asked about.

    Its circuit for those doubles with each bit.
    """
    kind = import_extra("qiskit.circuit.library", "qiskit").IntegerComparatorGate
    if not any(node.num_qubits > _MAX_COMPARED_QUBITS for node in dag.op_nodes(kind)):
        return dag
    result, spares = dag.copy_empty_like(), Spares(dag.num_qubits(), starts_at_zero)
    for node in dag.topological_op_nodes():
        spares.note(node.name, (dag.find_bit(qubit).index for qubit in node.qargs))
        size, most = node.num_qubits, max(_MAX_COMPARED_QUBITS, len(spares.unused) + 2)
        is_wide = size > most and isinstance(node.op, kind)
        if is_wide and (gates := rebuilt(node.op, range(size))) is not None:
            for operation, lines in operations_of(gates):
                result.apply_operation_back(operation, [node.qargs[line] for line in lines])
        else:
            result.apply_operation_back(node.op, node.qargs, node.cargs, check=False)
    return result


def _price(purpose: Purpose, controls: int) -> float:
    if controls == 2 and purpose is not Purpose.FLIP:
        return _PAIRED_CX
    return cx.OBJECTIVE.toffoli(controls, 1, False)


def _writer_of(operation: Any, is_fresh: bool) -> _Write | None:
    """A subclass may mean something else. Qiskit's full adder is already the best ripple."""
    library, kind = import_extra("qiskit.circuit.library", "qiskit"), type(operation)
    if kind in (library.HalfAdderGate, library.ModularAdderGate):
        return partial(_sum, size=operation.num_state_qubits)
    if kind is library.MultiplierGate:
        return partial(_product, size=operation.num_state_qubits, clean=is_fresh)
    if kind is library.IntegerComparatorGate and isinstance(operation.value, int):
        return partial(_comparison, value=operation.value, negated=operation.geq)
    if kind is library.WeightedSumGate and all(map(is_whole, operation.params)):
        return partial(_weighted_sum, weights=[int(weight) for weight in operation.params])
    return None


def _sum(b: Builder, lines: Lines, size: int) -> None:
    add(b, lines[:size], lines[size:])


def _product(b: Builder, lines: Lines, size: int, clean: bool) -> None:
    add_product(b, lines[:size], lines[size : 2 * size], lines[2 * size :], clean=clean)


def _comparison(b: Builder, lines: Lines, value: int, negated: bool) -> None:
    *x, out = lines
    if 0 < value < 1 << len(x):
        below(b, x, [out], value=value)
    if negated != (value >= 1 << len(x)):
        b.flip([], out)


def _weighted_sum(b: Builder, lines: Lines, weights: Sequence[int]) -> None:
    total = lines[len(weights) :]
    for line, weight in zip(lines, weights, strict=False):
        if value := weight % (1 << len(total)):
            add_constant(b, total, [line], value=value)
