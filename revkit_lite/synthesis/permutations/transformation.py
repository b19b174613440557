"""Bidirectional transformation-based synthesis, with negative controls.

Miller, Maslov and Dueck, "A Transformation Based Algorithm for Reversible Logic Synthesis". Rows
are put right one after another, from whichever side of the circuit is nearer, by gates that leave
the earlier rows alone. Starting from a corner other than row 0 turns controls negative.
"""

import numpy as np

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.ops import Op
from revkit_lite.lifting.extraction import fewest_controls
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.permutations.decomposition import Images

MAX_LINES = 12  # its time is the square of the rows


def transform(images: Images, goal: CostGoal, corner: int = 0) -> list[Op]:
    """Return a circuit for a permutation, putting row `corner` right first."""
    rows = np.arange(len(images))
    forward = images[rows ^ corner] ^ corner
    tables = [forward, np.argsort(forward)]
    found: list[list[Op]] = [[], []]  # at the output, and at the input
    for row in range(len(images)):
        goal.meter.poll()
        side = min((0, 1), key=lambda side: (int(tables[side][row]) ^ row).bit_count())
        table = tables[side]
        while (value := int(table[row])) != row:
            op = target, care, ones = _next_gate(row, value, goal)
            table ^= (table & care == ones).astype(np.int64) << target
            found[side].append(op)
        tables[1 - side][table] = rows
    return [
        (target, care, ones ^ corner & care) for target, care, ones in found[1] + found[0][::-1]
    ]


def _next_gate(row: int, value: int, goal: CostGoal) -> Op:
    """Bring `value` one bit nearer to `row`, setting bits before clearing any."""
    options: list[Op] = []
    for target in bits(row & ~value or value & ~row):
        # No earlier row is touched if the positive controls alone spell at least `row`.
        if (needed := value & ~(1 << target)) >= row:
            needed = fewest_controls(needed, row)
            options.append((target, needed, needed))
    return min(options, key=goal.__getitem__)
