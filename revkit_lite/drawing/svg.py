"""A circuit as an SVG picture.

Notebooks often show SVG as an image, which cannot see the page's colours. So the picture brings
its own light card, and reads the same on light and dark themes.
"""

import zlib
from collections.abc import Iterator
from html import escape

from revkit_lite.drawing.layout import Grid, Mark, Symbol, lay_out, text_width
from revkit_lite.ir import hooks
from revkit_lite.ir.circuit import Circuit

INK, FAINT, _CARD, _EDGE = "#1f2933", "#66727f", "#fbfbfd", "#c9ced6"
_TINTS = "#cfe3f7 #f9dcc0 #cdeccf #f6cfd3 #e0d5f2 #f6edb9 #c5ebea #e6dccf".split()
_PITCH = 26  # between rows, and between columns
_PADDING = 14  # pixels
_FONT_SIZE, CHARACTER = 12, 7.4  # pixels; a monospaced letter is 0.62 of its size wide
_COLUMNS_PER_BAND = 30  # about the width of a notebook's cell


def text_at(x: float, y: float, text: str, anchor: str = "start", colour: str = INK) -> str:
    """Return some text, centred on a height."""
    place = f'x="{x:g}" y="{y + _FONT_SIZE / 3:g}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}" stroke="none">{escape(text, quote=False)}</text>'


def tint(name: str) -> str:
    """Return a pale colour that depends only on a name, and not on whether its block is undone."""
    return _TINTS[zlib.crc32(name.removesuffix("^-1").encode(errors="replace")) % len(_TINTS)]


def picture(title: str, width: int, height: int, parts: list[str]) -> str:
    """Return some parts on a card."""
    card = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="monospace" '
        f'font-size="{_FONT_SIZE}" stroke="{INK}" stroke-width="1.4" fill="none">',
        f"<title>{escape(title, quote=False)}</title>",
        f'<rect x=".5" y=".5" width="{width - 1}" height="{height - 1}" rx="6" fill="{_CARD}" '
        f'stroke="{_EDGE}" stroke-width="1"/>',
    ]
    return "\n".join([*card, *parts, "</svg>"])


def _symbol(symbol: Symbol, x: float, y: float) -> str:
    centre = f'cx="{x:g}" cy="{y:g}"'
    if symbol in ("positive", "negative"):
        return f'<circle {centre} r="4" fill="{INK if symbol == "positive" else _CARD}"/>'
    if symbol == "toffoli":
        return f'<circle {centre} r="8" fill="{_CARD}"/><path d="M{x - 8:g} {y:g}h16m-8-8v16"/>'
    if symbol == "fredkin":
        return f'<path d="M{x - 5:g} {y - 5:g}l10 10m0-10l-10 10"/>'
    box = f'<rect x="{x - 10:g}" y="{y - 9:g}" width="20" height="18" rx="2" fill="{_CARD}"/>'
    return box + text_at(x, y, "V" if symbol == "v" else "V\u2020", "middle")


def _band(
    layout: Grid, columns: list[list[Mark]], left: float, top: float, last: bool
) -> Iterator[str]:
    length = _PITCH * (len(columns) + 1)
    for row, (name, output) in enumerate(zip(layout.left, layout.right, strict=True)):
        y, end = top + _PITCH * row, output if last else "\u2026"
        yield f'<path d="M{left:g} {y:g}h{length}" stroke="{FAINT}" stroke-width="1"/>'
        yield text_at(left - 6, y, name, "end")
        yield text_at(left + length + 6, y, end, colour=FAINT if end == "(garbage)" else INK)
    for position, column in enumerate(columns, 1):
        x = left + _PITCH * position
        for mark in column:
            yield f'<path d="M{x:g} {top + _PITCH * min(mark):g}V{top + _PITCH * max(mark):g}"/>'
            yield from (_symbol(symbol, x, top + _PITCH * row) for row, symbol in mark.items())


@hooks.as_svg.register
def svg_diagram(circuit: Circuit) -> str:
    """Return the picture, wrapped into bands if it is long."""
    layout = lay_out(circuit)
    left, right = (
        _PADDING + 6 + CHARACTER * max(map(text_width, side), default=0)
        for side in (layout.left, layout.right)
    )
    bands = list(layout.bands(_COLUMNS_PER_BAND))
    band_height = _PITCH * (len(layout.left) + 1)
    width = round(
        max(
            left + _PITCH * (len(bands[0]) + 1) + right,
            CHARACTER * len(layout.notice) + 2 * _PADDING,
        )
    )
    height = band_height * len(bands) + (_PITCH if layout.notice else 0)
    parts: list[str] = []
    for number, band in enumerate(bands):
        parts += _band(layout, band, left, _PITCH + band_height * number, band is bands[-1])
    if layout.notice:
        parts.append(text_at(_PADDING, height - _PITCH, layout.notice, colour=FAINT))
    title = f"A circuit of {len(circuit):,} gates on {circuit.num_lines:,} lines"
    return picture(title, width, height, parts)
