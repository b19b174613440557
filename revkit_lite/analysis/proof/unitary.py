"""The exact action of a narrow circuit whose controls are not always Boolean.

Amplitudes are Gaussian integers over a shared power of two, so nothing is rounded.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.verdict import Verdict, proved, refuted, undecided
from revkit_lite.ir.cubes import cube_of
from revkit_lite.ir.steps import NOT, Step, V, undo

MAX_UNITARY_LINES = 10
_MAX_MACHINE_SCALE = 59  # past this, a sum of four amplitudes could overflow 64 bits
_BATCH_COLUMNS = 64


def _evolved(steps: Sequence[Step], width: int, columns: NDArray[Any]) -> tuple[NDArray[Any], int]:
    """Return real and imaginary amplitudes by row and column, and their power of two."""
    rows = np.arange(1 << width)
    state: NDArray[Any] = np.zeros((len(rows), 2, len(columns)), np.int64)
    state[columns, 0, np.arange(len(columns))] = 1
    scale = 0
    for turns, controls, target in steps:
        care, ones = cube_of((*controls, ~target))
        low = rows[rows & care == ones]
        high = low | 1 << target
        zero, one = state[low], state[high]
        if turns == NOT:
            state[low], state[high] = one, zero
            continue
        # 2V sends (a, b) to (a + b) +- i(a - b).
        twist = (zero - one if turns == V else one - zero)[:, ::-1] * np.array([[-1], [1]])
        state *= 2
        state[low], state[high] = zero + one + twist, zero + one - twist
        scale += 1
        while not (state & 1).any():
            state >>= 1
            scale -= 1
        if scale > _MAX_MACHINE_SCALE:
            state = state.astype(object)
    return state, scale


def by_unitary(miter: Miter) -> Verdict:
    """Check that one side, then the inverse of the other, fixes every allowed basis state."""
    if miter.width > MAX_UNITARY_LINES:
        return undecided(
            f"V gates leave values that are not Boolean, on more than {MAX_UNITARY_LINES} lines"
        )
    care, ones = cube_of(i if c else ~i for i, c in enumerate(miter.constants) if c is not None)
    inputs = np.flatnonzero(np.arange(1 << miter.width) & care == ones)
    steps = [*miter.left, *undo(miter.right)]
    for start in range(0, len(inputs), _BATCH_COLUMNS):
        columns = inputs[start : start + _BATCH_COLUMNS]
        state, scale = _evolved(steps, miter.width, columns)
        # A column has norm 1, so it is a basis state exactly if its diagonal entry is 1.
        for column, amplitude in zip(columns, state[columns, 0, range(len(columns))], strict=True):
            if int(amplitude) == 1 << scale:
                continue
            if len(miter.observed) < miter.width:
                return undecided("the states differ, but perhaps only on garbage lines")
            return refuted(int(column))
    return proved("the exact unitaries agree")
