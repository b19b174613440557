"""The global phase between a program and a circuit that leaves every basis state in superposition.

Only V gates do that. Both run on one basis state, as a sparse state vector.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.ir.clifford_t import EIGHTHS, Statement
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, V_DAGGER, Step, V

_MAX_WORK = 2_000_000  # amplitude updates: about two seconds
_NEGLIGIBLE = 1e-9  # far above rounding, and far below any amplitude that is followed
_Matrix = tuple[tuple[complex, complex], tuple[complex, complex]]
_HALF = math.sqrt(0.5)
_TURNS: dict[int, _Matrix] = {
    NOT: ((0, 1), (1, 0)),
    V: ((0.5 + 0.5j, 0.5 - 0.5j), (0.5 - 0.5j, 0.5 + 0.5j)),
    V_DAGGER: ((0.5 - 0.5j, 0.5 + 0.5j), (0.5 + 0.5j, 0.5 - 0.5j)),
}


class _QubitGate(NamedTuple):
    matrix: _Matrix
    controls: Sequence[int]
    target: int


def phase_between(steps: Sequence[Step], statements: Sequence[Statement], row: int) -> int | None:
    """Return the eighths of a turn that a program adds to its circuit, or None if that is too hard.

    >>> program = [Statement(name, (0,)) for name in ("sdg", "h", "sdg")]
    >>> phase_between([(V, (), 0)], program, 0)
    7
    """
    wanted = _state(
        (_QubitGate(_TURNS[turns], controls, target) for turns, controls, target in steps), row
    )
    found = wanted and _state(_gates_of(statements), row)
    if not wanted or not found:
        return None
    overlap = sum(
        amplitude * wanted.get(state, 0).conjugate() for state, amplitude in found.items()
    )
    return round(4 * cmath.phase(overlap) / math.pi) % 8


def _gates_of(statements: Sequence[Statement]) -> Iterator[_QubitGate]:
    for name, (*controls, target), _ in statements:
        if name == "h":
            yield _QubitGate(((_HALF, _HALF), (_HALF, -_HALF)), (), target)
        elif eighths := EIGHTHS.get("z" if name == "cz" else name):
            yield _QubitGate(((1, 0), (0, cmath.rect(1, eighths * math.pi / 4))), controls, target)
        else:
            yield _QubitGate(_TURNS[NOT], controls, target)


def _state(gates: Iterable[_QubitGate], row: int) -> dict[int, complex] | None:
    state, work = {row: 1 + 0j}, 0
    for matrix, controls, target in gates:
        if (work := work + len(state)) > _MAX_WORK:
            return None
        tested, ones = mask_of(map(line_of, controls)), mask_of(c for c in controls if c >= 0)
        after: dict[int, complex] = defaultdict(complex)
        for basis, amplitude in state.items():
            if basis & tested != ones:
                after[basis] += amplitude
                continue
            for value, entries in enumerate(matrix):
                after[basis & ~(1 << target) | value << target] += (
                    entries[basis >> target & 1] * amplitude
                )
        state = {basis: each for basis, each in after.items() if abs(each) > _NEGLIGIBLE}
    return state
