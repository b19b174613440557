"""Cancel pairs of CX, CZ, X and H gates across the gates that commute with them."""

from collections.abc import Iterable

from revkit_lite.ir.clifford_t import EIGHTHS, Statement

_X, _Z, _H, _OTHER = range(4)  # how a gate acts on one qubit; gates alike in that commute on it
_ACTIONS = {"cx": (_Z, _X), "cz": (_Z, _Z), "x": (_X,), "h": (_H,)} | dict.fromkeys(EIGHTHS, (_Z,))
_SELF_INVERSE = ("cx", "cz", "x", "h", "z")


def cancelled(statements: Iterable[Statement]) -> list[Statement]:
    """Return the statements without such pairs, in one pass.

    Each qubit has a stack of runs of commuting gates. A gate meets its twin if that is in the top
    run of each of its qubits.

    >>> gates = [Statement("cx", (0, 1)), Statement("t", (0,)), Statement("cx", (2, 1))]
    >>> [statement.name for statement in cancelled([*gates, gates[0]])]
    ['t', 'cx']
    """
    result: list[Statement | None] = []
    runs: dict[int, list[tuple[int, dict[Statement, list[int]]]]] = {}
    for statement in statements:
        name, qubits, condition = statement
        actions = _ACTIONS.get(name) if condition is None else None
        stacks = [runs.setdefault(qubit, []) for qubit in qubits]
        if actions and name in _SELF_INVERSE and all(s and statement in s[-1][1] for s in stacks):
            for stack in stacks:
                _, positions = stack[-1]
                result[positions[statement].pop()] = None
                if not positions[statement]:
                    del positions[statement]
                if not positions:
                    stack.pop()
            continue
        for stack, action in zip(stacks, actions or (_OTHER,) * len(qubits), strict=True):
            if not stack or stack[-1][0] != action:
                stack.append((action, {}))
            stack[-1][1].setdefault(statement, []).append(len(result))
        result.append(statement)
    return [statement for statement in result if statement]
