"""Cancel pairs of CX, CZ, X and H gates across the gates that commute with them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from revkit_lite.ir.clifford_t import EIGHTHS, Statement

_X, _Z, _BOTH = ("x",), ("z",), ("x", "z")  # how a gate acts on one qubit
_ACTIONS = {"cx": (_Z, _X), "cz": (_Z, _Z), "x": (_X,)} | dict.fromkeys(EIGHTHS, (_Z,))
_OPPOSED = {_X: _Z, _Z: _X, _BOTH: _BOTH}
_SELF_INVERSE = ("cx", "cz", "x", "h", "z")


class _Stacks(NamedTuple):
    """Lists of positions that concern one statement."""

    own: list[list[int]]  # of the gates that act as it does, on each of its qubits
    opposed: list[list[int]]  # of those that do not commute with it
    twins: list[int] | None  # None unless it is its own inverse


def cancelled(statements: Iterable[Statement]) -> list[Statement]:
    """Return the statements without such pairs, in one pass.

    >>> gates = [Statement("cx", (0, 1)), Statement("t", (0,)), Statement("cx", (2, 1))]
    >>> [statement.name for statement in cancelled([*gates, gates[0]])]
    ['t', 'cx']
    """
    result: list[Statement | None] = []
    acting: dict[tuple[str, int], list[int]] = defaultdict(list)
    known: dict[Statement, _Stacks] = {}

    def stacks_of(statement: Statement) -> _Stacks:
        name, qubits, condition = statement
        actions = _ACTIONS.get(name) if condition is None else None
        own, opposed = [], []
        for qubit, action in zip(qubits, actions or (_BOTH,) * len(qubits), strict=True):
            own += [acting[axis, qubit] for axis in action]
            opposed += [acting[axis, qubit] for axis in _OPPOSED[action]]
        twins = list[int]() if name in _SELF_INVERSE and condition is None else None
        return known.setdefault(statement, _Stacks(own, opposed, twins))

    for statement in statements:
        own, opposed, twins = known.get(statement) or stacks_of(statement)
        if twins:
            for stack in opposed:
                while stack and result[stack[-1]] is None:
                    stack.pop()
                if stack and stack[-1] > twins[-1]:
                    break
            else:
                result[twins.pop()] = None
                continue
        position = len(result)
        result.append(statement)
        if twins is not None:
            twins.append(position)
        for stack in own:
            stack.append(position)
    return list(filter(None, result))
