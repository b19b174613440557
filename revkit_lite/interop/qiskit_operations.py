"""What a Qiskit operation does, going by its class and its definition, never by its name."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.gate import Gate, Kind
from revkit_lite.ir.limits import MAX_EXPANSION, MAX_NESTING, check_limit
from revkit_lite.lifting.extraction import add_constant, swap_gates
from revkit_lite.lifting.meanings import of_diagonal, of_unitary
from revkit_lite.lifting.operations import (
    NotLogicError,
    Operation,
    Phase,
    angle_of,
    controlled_gates,
    inverted,
    under,
)

CLASS_NAMES: dict[Kind, str] = {
    "toffoli": "XGate",
    "fredkin": "SwapGate",
    "v": "SXGate",
    "v_dagger": "SXdgGate",
}
_MAX_MATRIX_QUBITS = 14  # a matrix then takes 4 GB
# The parts of Qiskit's library whose definitions are quick to build, and may add up to logic.
_LIBRARY = "qiskit.circuit.library."
_OPENED = (
    "standard_gates",
    "arithmetic",
    "boolean_logic",
    "basis_change",
    "bit_flip_oracle",
    "phase_oracle",
    "generalized_gates.linear_function",
    "generalized_gates.mcmt",
    "generalized_gates.pauli",
)


def operations_in(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...] = (), depth: int = 0
) -> Iterator[Operation]:
    """Yield an operation's parts as they are needed, or raise `NotLogicError`."""
    check_limit("nesting of definitions", depth, MAX_NESTING)
    module = import_extra("qiskit.circuit", "qiskit")
    library = import_extra("qiskit.circuit.library", "qiskit")
    for kind, name in CLASS_NAMES.items():
        if isinstance(operation, getattr(library, name)):
            yield from controlled_gates(kind, controls, lines)
            return
    if isinstance(operation, library.IGate | module.Barrier):
        return
    if operation.num_clbits or getattr(operation, "_directive", False):
        raise NotLogicError
    if isinstance(operation, import_extra("qiskit.quantum_info", "qiskit").Clifford):
        yield from _defined(operation.to_instruction(), lines, controls, depth)
    elif isinstance(operation, module.AnnotatedOperation):
        yield from _annotated(operation, lines, controls, depth, module)
    elif (meant := _by_meaning(operation, lines, library)) is not None:
        yield from under(controls, meant)
    elif _is_plainly_controlled(operation, module, library):
        count = operation.num_ctrl_qubits
        controls += _signed(lines[:count], operation.ctrl_state)
        yield from operations_in(operation.base_gate, lines[count:], controls, depth + 1)
    elif isinstance(operation, library.DiagonalGate):
        yield from of_diagonal(operation.params, lines, controls)
    elif isinstance(operation, library.UnitaryGate) or (
        len(lines) == 1 and hasattr(operation, "__array__")
    ):
        yield from of_unitary(_matrix_of(operation), lines, controls)
    else:
        yield from _defined(operation, lines, controls, depth)


def _asked(question: Callable[[], Any]) -> Any:
    """An operation may be anyone's class, and one that cannot say what it does is not logic."""
    try:
        return question()
    except Exception as error:
        raise NotLogicError from error


def _matrix_of(operation: Any) -> Any:
    if not hasattr(operation, "__array__") or operation.num_qubits > _MAX_MATRIX_QUBITS:
        raise NotLogicError
    return _asked(lambda: operation.to_matrix())


def global_phase_of(circuit: Any) -> int:
    """Return the global phase that a circuit states, which must be a number."""
    try:
        return angle_of(float(circuit.global_phase))
    except (TypeError, RuntimeError):
        raise NotLogicError from None


def _is_plainly_controlled(operation: Any, module: Any, library: Any) -> bool:
    """Other shapes hide ancillas or further targets, and a `CUGate` its fourth parameter."""
    return (
        isinstance(operation, module.ControlledGate)
        and not (isinstance(operation.base_gate, library.UGate) and len(operation.params) > 3)
        and operation.num_ctrl_qubits + operation.base_gate.num_qubits == operation.num_qubits
    )


def _defined(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...], depth: int
) -> Iterator[Operation]:
    home = getattr(operation, "base_class", type(operation)).__module__
    if home.startswith(_LIBRARY) and not home.removeprefix(_LIBRARY).startswith(_OPENED):
        raise NotLogicError
    if (definition := _asked(lambda: getattr(operation, "definition", None))) is None:
        yield from of_unitary(_matrix_of(operation), lines, controls)
        return
    if phase := global_phase_of(definition):
        yield Phase(phase, controls)
    count = 0
    for inner in definition.data:
        places = [lines[definition.find_bit(qubit).index] for qubit in inner.qubits]
        for part in operations_in(inner.operation, places, controls, depth + 1):
            count += 1
            check_limit("gates from the expansion of definitions", count, MAX_EXPANSION)
            yield part


def _by_meaning(operation: Any, lines: Sequence[int], library: Any) -> list[Gate] | None:
    """Return the gates of a permutation whose definition is missing, or made of rotations."""
    if isinstance(operation, library.PermutationGate):
        return swap_gates({lines[k]: lines[at] for k, at in enumerate(operation.pattern)})
    terms: list[tuple[int, Sequence[int]]]  # a number to add, and the inputs that must be 1
    if isinstance(operation, library.MultiplierGate):
        size = operation.num_state_qubits
        terms = [(1 << i + j, (i, size + j)) for i, j in product(range(size), repeat=2)]
        inputs = 2 * size
    elif isinstance(operation, library.WeightedSumGate):
        inputs = operation.num_state_qubits
        terms = [(weight, (i,)) for i, weight in enumerate(operation.params)]
    elif isinstance(operation, library.QuadraticFormGate):
        inputs = int(operation.num_input_qubits)
        terms = [(operation.offset, ())]
        for part in (operation.linear, operation.quadratic):
            terms += [(value, at) for at, value in np.ndenumerate(part)]
    else:
        return None
    if not all(is_whole(value) for value, _ in terms):
        raise NotLogicError
    return [
        gate
        for value, places in terms
        for gate in add_constant(int(value), (lines[place] for place in places), lines[inputs:])
    ]


def is_whole(parameter: object) -> bool:
    """Tell whether a gate's parameter is a whole number, of whatever type."""
    return isinstance(parameter, int | float | np.number) and bool(parameter == int(parameter))


def _signed(lines: Sequence[int], state: int) -> tuple[int, ...]:
    return tuple(line if state >> bit & 1 else ~line for bit, line in enumerate(lines))


def _annotated(
    operation: Any, lines: Sequence[int], controls: tuple[int, ...], depth: int, module: Any
) -> list[Operation]:
    power = 1
    for modifier in reversed(operation.modifiers):
        if isinstance(modifier, module.ControlModifier):
            controls += _signed(lines[: modifier.num_ctrl_qubits], modifier.ctrl_state)
            lines = lines[modifier.num_ctrl_qubits :]
        elif isinstance(modifier, module.InverseModifier):
            power = -power
        elif float(modifier.power).is_integer():
            power *= int(modifier.power)
        else:
            raise NotLogicError
    parts = list(operations_in(operation.base_op, lines, controls, depth + 1))
    check_limit("gates from the expansion of definitions", len(parts) * abs(power), MAX_EXPANSION)
    return (parts if power > 0 else inverted(parts)) * abs(power)
