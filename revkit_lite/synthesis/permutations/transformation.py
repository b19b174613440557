"""Bidirectional transformation-based synthesis, with negative controls.

Miller, Maslov and Dueck, "A Transformation Based Algorithm for Reversible Logic Synthesis". Rows
are put right one after another, from whichever side of the circuit is nearer, by gates that leave
the earlier rows alone. Starting from a corner other than row 0 turns controls negative, and a gate
takes a further control of either polarity where that leaves the later rows nearer to their places.
"""

import numpy as np

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.ops import Op
from revkit_lite.lifting.extraction import fewest_controls
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.permutations.decomposition import Images

MAX_LINES = 12
# What one bit that is out of place is thought to cost later, in Toffoli gates.
_MISPLACED_BIT = 0.6
_MAX_LOOKAHEAD_LINES = 9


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
            op = target, care, ones = _next_gate(table, row, value, goal)
            table ^= (table & care == ones).astype(np.int64) << target
            found[side].append(op)
        tables[1 - side][table] = rows
    return [
        (target, care, ones ^ corner & care) for target, care, ones in found[1] + found[0][::-1]
    ]


def _next_gate(table: Images, row: int, value: int, goal: CostGoal) -> Op:
    """Bring `value` one bit nearer to `row`, setting bits before clearing any."""
    count = len(table).bit_length() - 1
    options: list[Op] = []
    for target in bits(row & ~value or value & ~row):
        # No earlier row is touched if the positive controls alone spell at least `row`.
        needed = value & ~(1 << target)
        if needed < row:
            continue
        needed = fewest_controls(needed, row)
        options.append((target, needed, needed))
        for line in range(count if count <= _MAX_LOOKAHEAD_LINES else 0):
            if not (needed | 1 << target) >> line & 1:
                options.append((target, needed | 1 << line, needed | value & 1 << line))
    targets, cares, ones = np.array(options).T[:, :, None]
    later = table[row:]
    fires, misplaced = later & cares == ones, (later ^ np.arange(row, len(table))) >> targets & 1
    gains = (2 * (fires * misplaced).sum(axis=1) - fires.sum(axis=1)).tolist()
    worth = _MISPLACED_BIT * goal.table_weight(2)
    return min(zip(options, gains, strict=True), key=lambda pair: goal[pair[0]] - worth * pair[1])[
        0
    ]
