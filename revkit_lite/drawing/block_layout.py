"""A routine's blocks as a few columns over its registers, however many calls there are."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from revkit_lite.ir.blocks import Call, Move, parts_of, toffoli_counter
from revkit_lite.ir.definitions import register_sizes
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.profile import GATES
from revkit_lite.ir.routine import Routine, call_of, compiled_of

_MAX_COLUMNS, _MAX_ROWS = 10, 12  # which fit a notebook's cell
_MAX_PERIOD = 6  # columns of a loop's body
_NEARLY_ALL = 0.95  # a call with this share of the Toffoli gates would say little as one box


class Box(NamedTuple):
    """Some calls in a row, the rows of the registers that they touch, and their Toffoli gates."""

    name: str
    calls: int
    rows: frozenset[int]
    toffoli: int

    @property
    def title(self) -> str:
        """The name, with the number of calls if there are several."""
        return f"{self.name} x{self.calls:,}" if self.calls > 1 else self.name


class Stretch(NamedTuple):
    """Boxes under one caption, such as "24 times". Their Toffoli gates are those of all times."""

    boxes: list[Box]
    caption: str = ""


class BlockLayout(NamedTuple):
    """A label for each row, and the boxes from left to right."""

    labels: list[str]
    stretches: list[Stretch]


def lay_out_blocks(routine: Routine) -> BlockLayout:
    """Return the layout. Gates between the blocks are shown only if some are Toffoli gates.

    >>> from revkit_lite import compile_function
    >>> options = {"form": "in_place", "ancillas": 0}
    >>> add = compile_function(lambda a, b: (a, (a + b) % 2**32), [32, 32], **options)
    >>> labels, [([box], caption)] = lay_out_blocks(add)
    >>> labels, box.title, box.toffoli
    (['a[32]', 'b[32]'], 'add', 61)
    """
    sizes = register_sizes(routine)
    if len(sizes) > _MAX_ROWS:
        others = sizes[_MAX_ROWS - 2 : -1]
        sizes[_MAX_ROWS - 2 : -1] = [(f"{len(others)} more", sum(size for _, size in others))]
    row_of = [row for row, (_, size) in enumerate(sizes) for _ in range(size)]
    boxes = _boxes(call_of(routine), row_of, compiled_of(routine).measure)
    boxes = [box for box in boxes if box.name != GATES or box.toffoli] or boxes
    runs = [_joined(name, list(run)) for name, run in groupby(boxes, lambda box: box.name)]
    stretches = _folded(runs)
    if sum(len(each.boxes) for each in stretches) > _MAX_COLUMNS:
        stretches = [Stretch(_by_name(boxes), "interleaved")]
    return BlockLayout([f"{name}[{size}]" for name, size in sizes], stretches)


def _boxes(call: Call, row_of: Sequence[int], measure: bool, opens: bool = True) -> list[Box]:
    toffolis, boxes = toffoli_counter(measure), []
    total = toffolis.of(call)
    for part in parts_of(call.block, call.backwards):
        name, count = GATES, toffolis.of(part)
        if isinstance(part, Call):
            name, lines = part.block.label.name + "^-1" * part.backwards, part.lines
        else:
            lines = part.controls + part.targets if isinstance(part, Move) else (part.target,)
        rows = [row_of[line_of(line)] for line in lines]
        if (
            opens
            and isinstance(part, Call)
            and not part.block.vented
            and count > _NEARLY_ALL * total
        ):
            inner = _boxes(part, rows, measure, opens=False)
            if any(box.calls and box.toffoli for box in inner):
                boxes += inner
                continue
        if rows:
            boxes.append(Box(name, int(isinstance(part, Call)), frozenset(rows), count))
    return boxes


def _joined(name: str, boxes: Sequence[Box]) -> Box:
    rows = frozenset().union(*(box.rows for box in boxes))
    return Box(name, sum(box.calls for box in boxes), rows, sum(box.toffoli for box in boxes))


def _folded(boxes: list[Box]) -> list[Stretch]:
    """At each place, take the period whose repeats cover the most boxes."""
    titles, stretches, start = [box.title for box in boxes], [], 0

    def repeats(period: int) -> int:
        times, body = 1, titles[start : start + period]
        while titles[start + times * period : start + (times + 1) * period] == body:
            times += 1
        return times

    while start < len(boxes):
        period = max(range(1, _MAX_PERIOD + 1), key=lambda size: (repeats(size) - 1) * size)
        end = start + period * (times := repeats(period))
        body = [
            _joined(box.name, boxes[k:end:period])._replace(calls=box.calls)
            for k, box in enumerate(boxes[start : start + period], start)
        ]
        stretches.append(Stretch(body, f"{times:,} times" if times > 1 else ""))
        start = end
    return stretches


def _by_name(boxes: Sequence[Box]) -> list[Box]:
    """Return one box for all calls of a block. The cheapest blocks share the last box."""
    groups: dict[str, list[Box]] = {}
    for box in boxes:
        groups.setdefault(box.name, []).append(box)
    found = [_joined(name, group) for name, group in groups.items()]
    if len(found) > _MAX_COLUMNS:
        found.sort(key=lambda box: -box.toffoli)
        found[_MAX_COLUMNS - 1 :] = [_joined("others", found[_MAX_COLUMNS - 1 :])]
    return found
