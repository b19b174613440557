"""Foreign gates that are given by what they mean: a matrix, or a diagonal."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import literals_of
from revkit_lite.algebra.polynomials import TURN
from revkit_lite.lifting.extraction import table_gates
from revkit_lite.lifting.operations import (
    TOLERANCE,
    NotLogicError,
    Operation,
    Phase,
    angle_of,
    of_matrix,
    under,
)


def of_unitary(
    matrix: NDArray[Any], lines: Sequence[int], controls: tuple[int, ...]
) -> list[Operation]:
    """Return any one-qubit matrix, or a wider one that is a permutation but for its phases.

    >>> of_unitary(np.eye(4)[[0, 3, 2, 1]], [5, 6], ())
    [cnot(5, 6)]
    """
    if len(lines) == 1:
        a, b, c, d = map(complex, matrix.ravel())
        return of_matrix((a, b, c, d), controls, lines[0])
    present = np.abs(matrix) > TOLERANCE
    if present.sum() != len(matrix):
        raise NotLogicError
    images = present.argmax(axis=0)
    phases = of_diagonal(matrix[images, np.arange(len(matrix))], lines, controls)
    return [*phases, *under(controls, table_gates(images, lines))]


def of_diagonal(
    entries: Iterable[complex], lines: Sequence[int], controls: tuple[int, ...]
) -> list[Operation]:
    """Return a phase for each row of `lines`, the first as a global one."""
    first, *others = map(angle_of, np.angle(list(entries)).tolist())
    phases = [Phase(first, controls)]
    for row, angle in enumerate(others, 1):
        literals = literals_of((1 << len(lines)) - 1, row)
        fired = tuple(lines[c] if c >= 0 else ~lines[~c] for c in literals)
        phases.append(Phase((angle - first) % TURN, controls + fired))
    return [phase for phase in phases if phase.angle]
