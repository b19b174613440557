"""Pull a group of gates together across the gates that commute with them."""

from collections.abc import Callable

from revkit_lite.ir.ops import Op, commute, lines_mask

# With more gates left behind than this, only the quick test on masks is used.
_EXACT_SKIPS = 4


def gather(todo: list[Op], joins: Callable[[Op], bool], patience: int) -> tuple[list[Op], list[Op]]:
    """Split the next ops into a group, and the ops that are left behind to follow it.

    `todo` is a stack whose next op is last; it is not changed. `joins` is asked only about ops
    that can move to the group, and may keep state. The scan ends after `patience` misses in a
    row. The two lists together replace as many ops of `todo`.
    """
    group: list[Op] = []
    skipped: list[Op] = []
    reads = writes = misses = 0
    for op in reversed(todo):
        target, care, _ = op
        movable = not (care & writes or reads >> target & 1) or (
            len(skipped) <= _EXACT_SKIPS and all(commute(op, other) for other in skipped)
        )
        if movable and joins(op):
            group.append(op)
            misses = 0
            continue
        skipped.append(op)
        reads |= care
        writes |= 1 << target
        misses += 1
        if misses >= patience or not group or len(skipped) > patience * (len(group) + 1):
            break
    return group, skipped[: len(skipped) - misses]


def put_back(todo: list[Op], count: int, ops: list[Op]) -> None:
    """Replace the next `count` ops of the stack `todo`."""
    todo[len(todo) - count :] = ops[::-1]


class FewLines:
    """Admits ops to a group while it stays on at most `size` lines."""

    def __init__(self, size: int) -> None:
        self._size, self._lines = size, 0

    def joins(self, op: Op) -> bool:
        """Tell whether the op fits, and count its lines if so."""
        lines = self._lines | lines_mask(op)
        if lines.bit_count() > self._size:
            return False
        self._lines = lines
        return True
