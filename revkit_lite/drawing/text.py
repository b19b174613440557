"""A circuit as a text diagram. It is plain ASCII, so that every terminal can show it."""

from revkit_lite.drawing.layout import Grid, Mark, lay_out, text_width
from revkit_lite.ir import hooks
from revkit_lite.ir.circuit import Circuit

_CELLS = {
    "positive": "-*--",
    "negative": "-o--",
    "toffoli": "(+)-",
    "fredkin": "-x--",
    "v": "-V--",
    "v_dagger": "-V+-",
}
_WIRE, _CROSSING = "----", "-|--"
_PAGE_WIDTH = 100  # characters, which most terminals show
_FEWEST_COLUMNS = 8  # wide characters in the names may push a band past the page


@hooks.as_text.register
def text_diagram(circuit: Circuit) -> str:
    """Return the diagram, wrapped to the width of a page."""
    layout = lay_out(circuit)
    margins = sum(
        max(map(text_width, side), default=0) for side in (layout.left, [*layout.right, "..."])
    )
    bands = list(layout.bands(max((_PAGE_WIDTH - margins - 4) // len(_WIRE), _FEWEST_COLUMNS)))
    parts = [_band(layout, band, band is bands[-1]) for band in bands]
    return "\n\n".join(filter(None, [*parts, layout.notice]))


def _band(layout: Grid, columns: list[list[Mark]], last: bool) -> str:
    margin = max(map(text_width, layout.left), default=0)
    rows = [[" " * (margin - text_width(label)), label, " --"] for label in layout.left]
    for column in columns:
        cells = [_WIRE] * len(rows)
        for mark in column:
            for row in range(min(mark), max(mark) + 1):
                cells[row] = _CELLS[mark[row]] if row in mark else _CROSSING
        for parts, cell in zip(rows, cells, strict=True):
            parts.append(cell)
    ends = layout.right if last else ["..."] * len(rows)
    return "\n".join(f"{''.join(parts)} {end}" for parts, end in zip(rows, ends, strict=True))
