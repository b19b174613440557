"""Amazon Braket's pragmas: those that ask for results, and the one that is a gate."""

import re

import numpy as np

from revkit_lite.formats.parsing.text import shown
from revkit_lite.formats.qasm.registers import Registers
from revkit_lite.formats.qasm.syntax import split_list
from revkit_lite.ir.errors import RevkitError
from revkit_lite.lifting.meanings import of_unitary
from revkit_lite.lifting.operations import TOLERANCE, NotLogicError, Operation

_PASSED_OVER = r"pragma\s++braket\s++(result\s.*+|verbatim)"
_UNITARY = r"pragma\s++braket\s++unitary\s*+\(([^()]*+)\)(.*+)"


def operations_of(text: str, registers: Registers) -> list[Operation]:
    """Return what a pragma does. A matrix has its first qubit on top.

    >>> operations_of("pragma braket unitary([[0, 1.0], [1.0, 0]]) $2", Registers())
    [not_(2)]
    """
    if re.fullmatch(_PASSED_OVER, text):
        return []
    if (match := re.fullmatch(_UNITARY, text)) is None:
        raise RevkitError(f"{shown(text)} is unknown, or is not reversible logic")
    lines = [line for operand in split_list(match[2]) for line in registers.qubits(operand, text)]
    entries = re.sub(r"[\[\]\s]", "", match[1]).replace("im", "j").split(",")
    try:
        size = 1 << len(set(lines))
        matrix = np.array(list(map(complex, entries))).reshape(size, 1 << len(lines))
    except (ValueError, OverflowError):
        raise RevkitError(f"{shown(text)} lacks a matrix that fits its qubits") from None
    with np.errstate(all="ignore"):
        if not lines or not np.abs(matrix @ matrix.conj().T - np.eye(size)).max() < TOLERANCE:
            raise RevkitError(f"{shown(text)} has a matrix that is not unitary")
    try:
        return of_unitary(matrix, lines[::-1], ())
    except NotLogicError as refusal:
        raise RevkitError(refusal.explained(shown(text))) from None
