"""`to_pennylane` and `to_qualtran`. The modules behind them load with their libraries."""

from collections.abc import Hashable, Iterable
from typing import Any

from revkit_lite.ir.arguments import as_tuple, check_type, import_extra
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.routine import Routine


def to_pennylane(routine: Routine, *, wires: Iterable[Hashable] | None = None) -> Any:
    """Return a unitary PennyLane operation, which decomposes into one for each block.

    Line i is `wires[i]`, by default i. Inside a QNode, the call applies the operation.

    >>> from revkit_lite import compile_function
    >>> both = compile_function(lambda a, b: a & b, [1, 1], [1])
    >>> to_pennylane(both, wires="abc")  # doctest: +SKIP
    lambda_3(wires=['a', 'b', 'c'])
    """
    check_type("routine", routine, Routine)
    labels = range(routine.num_qubits) if wires is None else as_tuple("wires", wires)
    if not len(set(labels)) == len(labels) == routine.num_qubits:
        raise RevkitError(
            f"wires must list {routine.num_qubits} distinct wires, one for each qubit of "
            f"{routine.name}, ancillas included, not {len(set(labels))} in {len(labels)} entries"
        )
    import_extra("pennylane", "pennylane")
    from revkit_lite.interop.pennylane import operation_of

    return operation_of(routine, list(labels))


def to_qualtran(routine: Routine) -> Any:
    """Return a Qualtran bloq with a typed register for each parameter and result.

    It allocates its own ancillas. Its ANDs are Qualtran's `And`, and each block is a bloq.

    >>> from revkit_lite import compile_function
    >>> both = compile_function(lambda a, b: a & b, [1, 1], [1], form="output")
    >>> to_qualtran(both).call_classically(a=1, b=1)  # doctest: +SKIP
    (1, 1, 1)
    """
    check_type("routine", routine, Routine)
    import_extra("qualtran", "qualtran")
    from revkit_lite.interop.qualtran import RoutineBloq

    return RoutineBloq(routine)
