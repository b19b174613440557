"""Cancel pairs of CX, CZ, X and H gates across the gates that commute with them.

A gate acts on a qubit along Z, along X, or along both. Each such axis has a stack of the gates that
act along it, as a linked list. A gate meets its twin unless a later one is on an opposite stack.
"""

from collections.abc import Sequence

from revkit_lite.ir.clifford_t import EIGHTHS, Statement

_Z, _X = 0, 1  # the axis along which a gate acts on a qubit
# The axes of a gate's first and last qubit. Z on qubit q has the stack 2q, and X the next.
_AXES = {"cx": (_Z, _X), "cz": (_Z, _Z), "x": (_X, _X), "h": (_Z, _X), "z": (_Z, _Z)}
_NONE = -1  # no position


def cancelled(statements: Sequence[Statement], width: int) -> list[Statement]:
    """Return the statements on `width` qubits without such pairs, in one pass.

    >>> gates = [Statement("cx", (0, 1)), Statement("t", (0,)), Statement("cx", (2, 1))]
    >>> [statement.name for statement in cancelled([*gates, gates[0]], 3)]
    ['t', 'cx']
    """
    result: list[Statement | None] = list(statements)
    tops, twins = [_NONE] * (2 * width), dict[Statement, int]()
    # For a gate that may yet go: its first stack, what lies below it on both, and its earlier twin.
    links: dict[int, tuple[int, int, int, int]] = {}
    for position, statement in enumerate(statements):
        name, qubits, condition = statement
        if condition is not None or name not in _AXES:
            for qubit in qubits:
                tops[2 * qubit + _Z] = position
                if condition is not None or name not in EIGHTHS:
                    tops[2 * qubit + _X] = position
            continue
        first, last = _AXES[name]
        first, last, twin = (
            first + 2 * qubits[0],
            last + 2 * qubits[-1],
            twins.get(statement, _NONE),
        )
        if twin == _NONE or tops[first ^ 1] > twin or tops[last ^ 1] > twin:
            links[position] = first, tops[first], tops[last], twin
            tops[first] = tops[last] = twins[statement] = position
            continue
        result[position] = result[twin] = None
        *_, twins[statement] = links[twin]
        for stack in (first, last):
            while (top := tops[stack]) != _NONE and result[top] is None:
                own, below_first, below_last, _ = links[top]
                tops[stack] = below_first if stack == own else below_last
    return list(filter(None, result))
