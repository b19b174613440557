"""Find out what a narrow sequence of rotations does, by running it.

Two different unitaries almost surely differ on a random state, so one run tells. This serves
angles that path sums cannot follow, and recognizes Qiskit's multi-controlled X as one gate.
"""

import cmath
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import bits, literals_of
from revkit_lite.ir.gate import Gate, Kind, line_of
from revkit_lite.ir.steps import steps_of
from revkit_lite.lifting.operations import (
    TOLERANCE,
    Erased,
    Event,
    Hadamard,
    Operation,
    Phase,
    angle_of,
    radians_of,
    without_v,
)

State = NDArray[np.complex128]
_KINDS: tuple[Kind, ...] = ("toffoli", "v", "v_dagger")


def random_state(width: int) -> State:
    """Return a state, not normalized, whose amplitudes all differ in size."""
    return np.random.default_rng(0).normal(size=2 << width).view(np.complex128)


def applied(operations: Iterable[Event], start: State) -> State:
    """Return the state after the operations. An erasure drops the lesser of its two halves."""
    width = len(start).bit_length() - 1
    state = start.copy().reshape((2,) * width)

    def where(*controls: int) -> State:
        index = [slice(None)] * width
        for control in controls:
            index[~line_of(control)] = slice(1, 2) if control >= 0 else slice(0, 1)
        return state[tuple(index)] if index else state

    for operation in (part for whole in operations for part in without_v(whole)):
        if isinstance(operation, Phase):
            where(*operation.controls)[...] *= cmath.rect(1, radians_of(operation.angle))
        elif isinstance(operation, Hadamard):
            zero, one = where(~operation.line), where(operation.line)
            zero[...], one[...] = (zero + one) * 0.5**0.5, (zero - one) * 0.5**0.5
        elif isinstance(operation, Erased):
            zero, one = where(~operation.line), where(operation.line)
            zero[...], one[...] = max(zero, one, key=np.linalg.norm), 0
        else:
            for _, controls, target in steps_of([operation]):
                zero, one = where(*controls, ~target), where(*controls, target)
                zero[...], one[...] = one.copy(), zero.copy()
    return state.reshape(-1)


def _phase_between(wanted: State, found: State) -> int | None:
    phase = np.vdot(wanted, found) / np.vdot(wanted, wanted)
    same = max(np.abs(found - phase * wanted).max(), abs(abs(phase) - 1)) < TOLERANCE
    return angle_of(cmath.phase(phase)) if same else None


def as_one_gate(operations: Sequence[Operation], width: int) -> tuple[list[Gate], int] | None:
    """Return the one gate (or none, for the identity) that they are, and the global phase.

    >>> as_one_gate([Hadamard(1), Phase(angle_of(np.pi / 2), (0, 1)), Hadamard(1)], 2)
    ([v(0, 1)], 0)
    """
    start = random_state(width)
    end = applied(operations, start)
    changed = np.flatnonzero(np.abs(np.abs(end) - np.abs(start)) > TOLERANCE)
    candidates: list[list[Gate]] = [[]]
    if len(changed):
        # The rows that change must be a cube; of its free lines, one is the target.
        ones = int(np.bitwise_and.reduce(changed))
        free = int(np.bitwise_or.reduce(changed)) ^ ones
        controls = literals_of(((1 << width) - 1) ^ free, ones)
        kinds = _KINDS if len(controls) <= 1 and min(controls, default=0) >= 0 else _KINDS[:1]
        candidates = [[Gate(kind, controls, (target,))] for target in bits(free) for kind in kinds]
    for gates in candidates:
        if (phase := _phase_between(applied(gates, start), end)) is not None:
            return gates, phase
    return None


def as_permutation(
    operations: Sequence[Event], width: int, zeros: int = 0
) -> tuple[NDArray[np.int64], int] | None:
    """Return the image of each row, and the global phase, if they are a permutation.

    Only rows count on which the lines of the mask `zeros` are 0. The others get what is left.
    """
    start = np.where(np.arange(1 << width) & zeros, 0, random_state(width))
    end = applied(operations, start)
    sizes = (np.where(np.abs(state) > TOLERANCE, np.abs(state), 0) for state in (start, end))
    rows, ends = (np.argsort(each, kind="stable") for each in sizes)
    images = np.zeros(len(start), np.int64)
    images[rows] = ends
    phase = _phase_between(start, end[images])
    return None if phase is None else (images, phase)
