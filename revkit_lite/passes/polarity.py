"""Absorb NOT gates into the polarity of controls."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.ops import Op
from revkit_lite.passes.context import PassContext
from revkit_lite.steering.goal import CostGoal

_LOOKAHEAD = 12  # gates, so that the pass stays linear


def without_nots(ops: Sequence[Op]) -> list[Op]:
    """Move every NOT gate to the end, and make each CNOT positive by moving one more."""
    result, flipped = [], 0
    for target, care, ones in ops:
        ones ^= care & flipped
        if not ones and not care & care - 1:
            flipped ^= 1 << target
            ones = care
        if care:
            result.append((target, care, ones))
    return result + [(line, 0, 0) for line in bits(flipped)]


def place_nots(ops: list[Op], context: PassContext) -> list[Op]:
    """Keep only the NOT gates that are needed, or that are cheaper than the polarity they avoid."""
    goal = context.goal
    return min([_forward(ops, goal), _forward(ops[::-1], goal)[::-1], ops], key=goal.total)


def _forward(ops: list[Op], goal: CostGoal) -> list[Op]:
    result, flipped = [], 0
    for position, (target, care, ones) in enumerate(ops):
        if not care:
            flipped ^= 1 << target
            continue
        op = target, care, ones ^ care & flipped
        positive = target, care, care
        if goal[op] > goal[positive]:
            if not care & care - 1:
                flipped ^= 1 << target
                op = positive
            elif choices := _cheaper_flips(op, goal):
                ahead = ops[position + 1 : position + _LOOKAHEAD]
                mask = min(choices, key=lambda m: _trouble(ahead, flipped ^ m))
                result += [(line, 0, 0) for line in bits(mask)]
                flipped ^= mask
                op = target, care, op[2] ^ mask
        result.append(op)
    return result + [(line, 0, 0) for line in bits(flipped)]


def _cheaper_flips(op: Op, goal: CostGoal) -> list[int]:
    """Return masks of negative controls that are worth a NOT gate each: one of them, or all."""
    target, care, ones = op
    return [
        mask
        for mask in (*(1 << line for line in bits(care ^ ones)), care ^ ones)
        if goal[target, care, ones | mask] + mask.bit_count() * goal.weight(0) < goal[op]
    ]


def _trouble(ops: Sequence[Op], flipped: int) -> tuple[int, int]:
    """Count the all-negative gates ahead, and then the NOT gates still owed."""
    count = 0
    for target, care, ones in ops:
        if ones == care & flipped:
            if care & care - 1:
                count += 1
            else:
                flipped ^= 1 << target
    return count, flipped.bit_count()
