"""The exact action of a narrow circuit whose controls are not always Boolean.

Amplitudes are Gaussian integers over a shared power of two, so nothing is rounded.
"""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import cube_of
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.ir.steps import NOT, Step, V, undo
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided

MAX_UNITARY_LINES = 10  # a million entries, and four times that for each further line
NO_PROOF = -1.0  # as a deadline: only look for a difference
_MAX_MACHINE_SCALE = 59  # past this, a sum of four amplitudes could overflow 64 bits
_BATCH_COLUMNS = 64  # so that a batch stays in the cache
_ROUNDING = 1e-6  # far above what ten million gates lose in floating point


def _evolved(
    steps: Sequence[Step], width: int, columns: NDArray[Any], deadline: float
) -> tuple[NDArray[Any], int] | None:
    """Return real and imaginary amplitudes by row and column, and their power of two.

    Amplitudes that outgrow a machine word are slow, and are followed only until `deadline`.
    """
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
            if time.monotonic() >= deadline:
                return None
            state = state.astype(object)
    return state, scale


def _moved_input(steps: Sequence[Step], width: int, inputs: NDArray[Any]) -> int | None:
    """Find an input that is surely not fixed, from one random state in floating point."""
    rows = np.arange(1 << width)
    start = np.zeros(len(rows), complex)
    start[inputs] = 1 + np.random.default_rng(0).random(len(inputs))
    state = start.copy()
    for turns, controls, target in undo(steps):  # the inverse leaves the weight on the inputs
        care, ones = cube_of((*controls, ~target))
        low = rows[rows & care == ones]
        high = low | 1 << target
        change = (state[high] - state[low]) * (1 - 1j**turns) / 2
        state[low] += change
        state[high] -= change
    errors = np.abs(state - start)[inputs]
    return int(inputs[errors.argmax()]) if errors.max() > _ROUNDING else None


def by_unitary(miter: Miter, deadline: float) -> Verdict:
    """Check that one side, then the inverse of the other, fixes every allowed basis state."""
    if miter.width > MAX_UNITARY_LINES:
        return undecided(
            f"V gates leave values that are not Boolean, on more than {MAX_UNITARY_LINES} lines"
        )
    care, ones = cube_of(i if c else ~i for i, c in enumerate(miter.constants) if c is not None)
    inputs = np.flatnonzero(np.arange(1 << miter.width) & care == ones)
    steps = [*miter.left, *undo(miter.right)]
    if (row := _moved_input(steps, miter.width, inputs)) is not None:
        return _differs(miter, row)
    for start in range(0, len(inputs), _BATCH_COLUMNS):
        columns = inputs[start : start + _BATCH_COLUMNS]
        if deadline == NO_PROOF or not (evolved := _evolved(steps, miter.width, columns, deadline)):
            return undecided("the unitaries agree in floating point, but time ran out for a proof")
        state, scale = evolved
        # A column has norm 1, so it is a basis state exactly if its diagonal entry is 1.
        for column, amplitude in zip(columns, state[columns, 0, range(len(columns))], strict=True):
            if int(amplitude) != 1 << scale:
                return _differs(miter, int(column))
    return proved("the exact unitaries agree")


def _differs(miter: Miter, row: int) -> Verdict:
    if len(miter.observed) < miter.width:
        return undecided("the states differ, but perhaps only on garbage lines")
    return refuted(row)
