"""Compute a product once, on a clean line, for all the gates that fire on the same value."""

from __future__ import annotations

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.cubes import literals_of
from revkit_lite.ir.ops import Op, touched
from revkit_lite.passes.context import PassContext


def reuse_products(ops: list[Op], context: PassContext) -> list[Op]:
    """Hold a value from the first gate that needs it to the last, on whichever lines they read it.

    >>> from revkit_lite.analysis.goal import CostGoal
    >>> ops = [(2, 3, 3), (3, 4, 4), (3, 3, 3), (4, 8, 8), (4, 3, 3)]
    >>> result = reuse_products(ops, PassContext(CostGoal("toffoli", 6), {5: 0}))
    >>> sum(care.bit_count() == 2 for _, care, _ in result)
    2
    """
    goal, used = context.goal, touched(ops)
    spare = {line: 0 for line in context.known if not used >> line & 1}  # each with its busy times
    if not spare:
        return ops
    values = LineValues([context.known.get(line) for line in range(context.width)])
    uses: dict[int, list[int]] = {}
    for position, (target, care, ones) in enumerate(ops):
        value = values.apply(literals_of(care, ones), target)
        if care & care - 1:
            uses.setdefault(value, []).append(position)

    def gain(positions: list[int]) -> float:
        return goal.total([ops[k] for k in positions[1:-1]]) - len(positions) * goal.weight(1)

    replaced: dict[int, list[Op]] = {}
    for positions in sorted(
        (each for each in uses.values() if gain(each) > 0), key=gain, reverse=True
    ):
        first, last = positions[0], positions[-1]
        span = (2 << last) - (1 << first)
        line = next((line for line, busy in spare.items() if not busy & span), None)
        if line is not None:
            spare[line] |= span
            fires = 1 << line, (1 - context.known[line]) << line
            replaced |= {k: [(ops[k][0], *fires)] for k in positions}
            replaced[first].insert(0, (line, *ops[first][1:]))
            replaced[last].append((line, *ops[last][1:]))
    return [part for position, op in enumerate(ops) for part in replaced.get(position, [op])]
