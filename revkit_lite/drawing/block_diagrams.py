"""A routine's blocks over its registers, as text or as an SVG picture."""

import textwrap

from revkit_lite.drawing.block_layout import Box, lay_out_blocks
from revkit_lite.drawing.layout import text_width
from revkit_lite.drawing.svg import CHARACTER, FAINT, INK, picture, text_at, tint
from revkit_lite.ir.routine import Routine, title_of

_PITCH, _GAP, _TOP = 52, 14, 68  # pixels between rows, between boxes, and above the first row
_HALF, _LEADING = 22, 13  # pixels from a row to the edge of its box, and between lines of text
_SHORT_LINE = 10  # characters, so that ten boxes fit a notebook's cell


def text_blocks(routine: Routine) -> str:
    """Return the diagram in ASCII, with the Toffoli gates of each box below it.

    >>> from revkit_lite import compile_function
    >>> options = {"form": "in_place", "ancillas": 0}
    >>> add = compile_function(lambda a, b: (a, (a + b) % 2**32), [32, 32], **options)
    >>> print(text_blocks(add))
      a[32] --[add]--
      b[32] --[   ]--
    Toffoli     61
    """
    labels, stretches = lay_out_blocks(routine)
    margin = max(map(text_width, [*labels, "Toffoli"]))
    rows = [f"{' ' * (margin - text_width(label))}{label} --" for label in labels]
    above, below = " " * (margin + 3), "Toffoli".rjust(margin) + "   "
    for boxes, caption in stretches:
        for box in boxes:
            size = max(len(box.title), len(count := f"{box.toffoli:,}"))
            for row in range(len(rows)):
                inside = box.title if row == min(box.rows) else ""
                rows[row] += f"[{inside:^{size}}]--" if row in box.rows else "-" * (size + 4)
            below += f" {count:>{size}}   "
        span = len(below) - len(above) - 2
        above += f"|{f' {caption} ':.^{span - 2}}|  " if caption else " " * (span + 2)
    return "\n".join(row.rstrip() for row in [above, *rows, below] if row.strip())


def svg_blocks(routine: Routine) -> str:
    """Return the diagram as a picture. A dashed frame holds a loop."""
    labels, stretches = lay_out_blocks(routine)
    start = 2 * _GAP + CHARACTER * max(map(text_width, [*labels, "Toffoli"]))
    bottom, x, parts = _TOP + _PITCH * len(labels) - _GAP, start + _GAP, []
    for boxes, caption in stretches:
        left = x
        for box in boxes:
            size = _GAP + CHARACTER * max(map(text_width, [*_lines(box), f"{box.toffoli:,}"]))
            parts += _box(box, x, size)
            parts.append(text_at(x + size / 2, bottom, f"{box.toffoli:,}", "middle", FAINT))
            x += size + _GAP
        if caption:
            frame = f'x="{left - 5:g}" y="{_TOP - _HALF - 5}" width="{x - left - _GAP + 10:g}"'
            style = f'rx="5" stroke="{FAINT}" stroke-dasharray="4 3" stroke-width="1"'
            parts.append(f'<rect {frame} height="{bottom - _TOP + _HALF - 6}" {style}/>')
            parts.append(text_at((left + x - _GAP) / 2, _TOP - _HALF - 14, caption, "middle"))
    wires = [text_at(start - 6, bottom, "Toffoli", "end", FAINT)]
    for row, label in enumerate(labels):
        y = _TOP + _PITCH * row
        wires.append(f'<path d="M{start:g} {y}H{x:g}" stroke="{FAINT}" stroke-width="2"/>')
        wires.append(text_at(start - 6, y, label, "end"))
    title = f"The blocks of {title_of(routine)}"
    width = round(max(x, _GAP + CHARACTER * text_width(title)) + _GAP)
    return picture(title, width, bottom + 20, [text_at(_GAP, _GAP, title), *wires, *parts])


def _box(box: Box, x: float, size: float) -> list[str]:
    """Rows that the box passes over but does not touch show through it."""
    top = _TOP + _PITCH * min(box.rows) - _HALF
    height = _PITCH * (max(box.rows) - min(box.rows)) + 2 * _HALF
    place = f'x="{x:g}" y="{top}" width="{size:g}" height="{height}"'
    passed = (row for row in range(min(box.rows), max(box.rows)) if row not in box.rows)
    lines = enumerate(_lines(box))
    return [
        f'<rect {place} rx="3" fill="{tint(box.name)}" stroke="{INK}" stroke-width="1"/>',
        *(f'<path d="M{x:g} {_TOP + _PITCH * row}h{size:g}" stroke="{FAINT}"/>' for row in passed),
        *(text_at(x + size / 2, top + 9 + _LEADING * k, text, "middle") for k, text in lines),
    ]


def _lines(box: Box) -> list[str]:
    """Break a title between its words, into the three lines that a box of one row holds."""
    words, size = box.title.replace("_", "_ "), _SHORT_LINE
    while len(lines := textwrap.wrap(words, size, break_long_words=False)) > 3:
        size += 1
    return [line.replace("_ ", "_") for line in lines]
