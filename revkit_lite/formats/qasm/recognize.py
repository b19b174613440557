"""Find out whether a sequence of rotations is one reversible gate, by running it.

Qiskit writes a multi-controlled X as a definition full of H and phase gates, under a name that
changes from run to run. Two different unitaries almost surely differ on a random state, so one
run tells what the definition does.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from revkit_lite.formats.qasm.standard import MATRICES, Matrix
from revkit_lite.ir.cubes import bits, literals_of
from revkit_lite.ir.gate import Gate, Kind, line_of

# A matrix, its signed controls, and its target: None for a bare phase.
Rotation = tuple[Matrix, tuple[int, ...], int | None]
State = NDArray[np.complex128]

_TOLERANCE = 1e-10
_BASES: dict[Kind, str] = {"toffoli": "x", "v": "sx", "v_dagger": "sxdg"}


def _applied(rotations: Iterable[Rotation], start: State, width: int) -> State:
    state = start.copy().reshape((2,) * width)
    for (a, b, c, d), controls, target in rotations:
        where = [slice(None)] * width
        for control in controls:
            where[~line_of(control)] = slice(1, 2) if control >= 0 else slice(0, 1)
        if target is None:
            state[tuple(where)] *= a
            continue
        where[~target] = slice(0, 1)
        zero = state[tuple(where)]
        where[~target] = slice(1, 2)
        one = state[tuple(where)]
        if b == 0 and c == 0:
            zero *= a
            one *= d
        else:
            zero[...], one[...] = a * zero + b * one, c * zero + d * one
    return state.reshape(-1)


def recognize(rotations: Sequence[Rotation], width: int) -> tuple[list[Gate], bool] | None:
    """Return the gate (or none, for the identity) and whether a global phase separates them."""
    start: State = np.random.default_rng(0).normal(size=2 << width).view(np.complex128)
    end = _applied(rotations, start, width)
    changed = np.flatnonzero(np.abs(np.abs(end) - np.abs(start)) > _TOLERANCE)
    candidates: list[list[Gate]] = [[]]
    if len(changed):
        # The rows that change must be a cube; of its free lines, one is the target.
        ones = int(np.bitwise_and.reduce(changed))
        free = int(np.bitwise_or.reduce(changed)) ^ ones
        controls = literals_of(((1 << width) - 1) ^ free, ones)
        elementary = len(controls) <= 1 and min(controls, default=0) >= 0
        kinds: list[Kind] = list(_BASES) if elementary else ["toffoli"]
        candidates = [[Gate(kind, controls, (target,))] for target in bits(free) for kind in kinds]
    for gates in candidates:
        exact = [(MATRICES[_BASES[g.kind]][1](), g.controls, g.targets[0]) for g in gates]
        wanted = _applied(exact, start, width)
        phase = np.vdot(wanted, end) / np.vdot(wanted, wanted)
        if np.abs(end - phase * wanted).max() < _TOLERANCE:
            return gates, bool(abs(phase - 1) > _TOLERANCE)
    return None
