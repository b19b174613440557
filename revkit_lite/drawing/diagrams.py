"""`draw`. Importing this module also lets circuits, programs and routines draw themselves."""

from typing import Literal

import revkit_lite.drawing.routines
import revkit_lite.drawing.usage  # noqa: F401
from revkit_lite.drawing.block_diagrams import svg_blocks, text_blocks
from revkit_lite.drawing.svg import svg_diagram
from revkit_lite.drawing.text import text_diagram
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.routine import Routine

_STYLES = {"text": text_diagram, "svg": svg_diagram}


def draw(circuit: Circuit | Routine, format: Literal["text", "svg"] = "text") -> str:
    """Return a diagram. `print(circuit)` shows the text one, and a notebook shows the SVG one.

    A routine is drawn as its blocks, over its registers.

    >>> from revkit_lite import toffoli
    >>> print(draw(Circuit(3, [toffoli(0, ~1, 2)], names="abc", constants=[None, None, 0])))
        a ---*-- a
        b ---o-- b
    c = 0 --(+)- c
    """
    check_choice("diagram format", format, _STYLES)
    if isinstance(circuit, Routine):
        return svg_blocks(circuit) if format == "svg" else text_blocks(circuit)
    check_type("circuit", circuit, Circuit)
    return _STYLES[format](circuit)
