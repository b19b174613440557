"""Swaps of rows. One needs a gate on every line; two together leave a line to borrow."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import bits
from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.lifting.extraction import fewest_controls
from revkit_lite.synthesis.task import conjugated


def _image(ops: Sequence[Op], row: int) -> int:
    for target, care, ones in ops:
        row ^= (row & care == ones) << target
    return row


def swapped_rows(rows: Sequence[int], width: int) -> list[Op]:
    """Swap two rows, or two pairs of rows: move them to 0, 1, 2 and 3, and flip line 0 there.

    >>> ops = swapped_rows([1, 6, 11, 12], 4)
    >>> [_image(ops, row) for row in (1, 6, 11, 12, 0)], max(map(num_controls, ops))
    ([6, 1, 12, 11, 0], 2)
    """
    moves: list[Op] = []
    for place, row in enumerate(rows):
        while (value := _image(moves, row)) != place:
            target = bits(place & ~value or value & ~place)[0]
            needed = fewest_controls(value & ~(1 << target), place)
            moves.append((target, needed, needed))
    return conjugated(moves, [(0, (1 << width) - len(rows), 0)])


def without_full_gates(ops: Sequence[Op], width: int) -> list[Op]:
    """Pair off the gates that touch every line, so that an even permutation keeps none."""
    full = [k for k, op in enumerate(ops) if num_controls(op) == width - 1 > 2]
    result = list(ops)
    for first, second in reversed(list(zip(full[::2], full[1::2], strict=False))):
        between = ops[first + 1 : second]
        (target, _, ones), (other_target, _, other_ones) = ops[first], ops[second]
        early = [_image(between, row) for row in (ones, ones | 1 << target)]
        late = [other_ones, other_ones | 1 << other_target]
        distinct = {*early, *late}
        swaps = swapped_rows(early + late, width) if len(distinct) == 4 else []
        if len(distinct) == 3:
            aside = [row for row in range(5) if row not in distinct][:2]
            swaps = swapped_rows(early + aside, width) + swapped_rows(aside + late, width)
        result[first : second + 1] = [*between, *swaps]
    return result
