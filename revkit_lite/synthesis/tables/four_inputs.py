"""A cheap circuit for `target ^= prefix * f`, for each of the 65,536 functions of four inputs.

Shortest paths over two kinds of move: XOR in a cube, or wrap everything so far between two
copies of a gate on the inputs. Functions are indexed by their algebraic normal form.
"""

from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.tables import (
    cube_table,
    firing_rows,
    full_table,
    reed_muller,
    variable_tables,
)
from revkit_lite.ir.ops import Op, run_ops
from revkit_lite.steering.goal import CostGoal

INPUTS = 4  # five would have four billion functions
TARGET = INPUTS  # the line that stands for the target
_ROUNDS = 3  # over all moves, which the first call waits for
_MAX_PREFIX = 3  # longer prefixes rank the moves alike
_RESOLUTION = 8  # integer steps in one unit of price
_MAX_STEP = 1 << 17  # so that a sum of prices and its move fit one integer
_MOVE_BITS = 8  # the low bits of an entry, which name its last move

_CUBES = [(care, ones) for care in range(16) for ones in range(16) if ones & care == ones]
_MOVES: list[Op] = [(TARGET, *cube) for cube in _CUBES] + [
    (line, care, ones)
    for line in range(INPUTS)
    for care, ones in _CUBES
    if ones and care.bit_count() <= 2 and not care >> line & 1
]


def _shape(move: Op) -> tuple[bool, int, bool]:
    """Return all that a move's price depends on."""
    return move[0] == TARGET, move[1].bit_count(), not move[2]


_SHAPES = sorted(set(map(_shape, _MOVES)))


@cache
def _images(move: Op) -> NDArray[np.uint16]:
    """Return the function that each function becomes under a move, which is an involution."""
    if move[0] == TARGET:
        term = reed_muller(cube_table(move[1], move[2], INPUTS), INPUTS)
        return np.arange(1 << 16, dtype=np.uint16) ^ np.uint16(term)
    full = full_table(INPUTS)
    planes = run_ops([move], variable_tables(INPUTS), full)
    images = np.zeros(1, np.uint16)
    for monomial in range(16):
        image = reed_muller(firing_rows(monomial, monomial, planes, full), INPUTS)
        images = np.concatenate([images, images ^ np.uint16(image)])
    return images


@lru_cache(maxsize=16)
def _solve(steps: tuple[int, ...]) -> tuple[list[int], bytes]:
    """Return each function's price and last move. One minimum on packed integers finds both."""
    best = np.full(1 << 16, 1 << 30, np.int32)
    best[0] = 0
    for number in [*range(len(_MOVES))] * _ROUNDS + [*range(len(_CUBES))]:
        candidate = best.take(_images(_MOVES[number]))
        candidate &= -1 << _MOVE_BITS
        candidate += steps[_SHAPES.index(_shape(_MOVES[number]))] << _MOVE_BITS | number
        np.minimum(best, candidate, out=best)
    return (best >> _MOVE_BITS).tolist(), best.astype(np.uint8).tobytes()


class FourInputs:
    """The table for one objective and one length of prefix."""

    def __init__(self, goal: CostGoal, prefix: int) -> None:
        prefix = min(prefix, _MAX_PREFIX)
        self.scale = goal.unit / _RESOLUTION
        prices = [
            goal.table_weight(prefix + count, negative and not prefix)
            if on_target
            else 2 * goal.table_weight(count)
            for on_target, count, negative in _SHAPES
        ]
        steps = tuple(max(round(min(price / self.scale, _MAX_STEP)), 1) for price in prices)
        self.steps: Sequence[int]
        self.steps, self._moves = _solve(steps)

    def circuit(self, anf: int) -> list[Op]:
        """Return ops on lines 0 to 3 and `TARGET`. Those on `TARGET` still need the prefix."""
        ops: list[Op] = []
        undo: list[Op] = []
        while anf:
            move = _MOVES[self._moves[anf]]
            anf = _images(move).item(anf)
            ops.append(move)
            if move[0] != TARGET:
                undo.append(move)
        return ops + undo[::-1]
