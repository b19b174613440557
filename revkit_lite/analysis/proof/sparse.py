"""The exact state that one input leads to, for wide circuits whose controls are not Boolean."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import cube_of
from revkit_lite.ir.steps import NOT, Step, V

_MAX_TERMS = 256  # each V gate may double them, and every gate visits them all


def moves_row(steps: Sequence[Step], row: int) -> bool:
    """Tell whether the steps surely fail to fix a basis state. Too spread a state gives False."""
    state, scale = {row: (1, 0)}, 1  # Gaussian integers over a common denominator
    for turns, controls, target in steps:
        (care, ones), bit = cube_of(controls), 1 << target
        if turns == NOT:
            state = {r ^ bit if r & care == ones else r: value for r, value in state.items()}
            continue
        sign, spread = 1 if turns == V else -1, dict[int, tuple[int, int]]()
        for r, (real, imaginary) in state.items():
            # 2V keeps a row with the factor 1 + i, and flips it with 1 - i.
            parts = [(r, 1, sign), (r ^ bit, 1, -sign)] if r & care == ones else [(r, 2, 0)]
            for image, a, b in parts:
                old = spread.get(image, (0, 0))
                spread[image] = old[0] + a * real - b * imaginary, old[1] + a * imaginary + b * real
        state, scale = {r: value for r, value in spread.items() if value != (0, 0)}, 2 * scale
        while not any(a & 1 or b & 1 for a, b in state.values()):
            state, scale = {r: (a >> 1, b >> 1) for r, (a, b) in state.items()}, scale >> 1
        if len(state) > _MAX_TERMS:
            return False
    return state != {row: (scale, 0)}
