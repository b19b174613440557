"""`draw`. Importing this module also lets circuits and programs draw themselves."""

from typing import Literal

import revkit_lite.drawing.usage  # noqa: F401
from revkit_lite.drawing.svg import svg_diagram
from revkit_lite.drawing.text import text_diagram
from revkit_lite.ir.arguments import check_choice, check_type
from revkit_lite.ir.circuit import Circuit

_STYLES = {"text": text_diagram, "svg": svg_diagram}


def draw(circuit: Circuit, format: Literal["text", "svg"] = "text") -> str:
    """Return a diagram. `print(circuit)` shows the text one, and a notebook shows the SVG one.

    >>> from revkit_lite import toffoli
    >>> print(draw(Circuit(3, [toffoli(0, ~1, 2)], names="abc", constants=[None, None, 0])))
        a ---*-- a
        b ---o-- b
    c = 0 --(+)- c
    """
    check_type("circuit", circuit, Circuit)
    check_choice("diagram format", format, _STYLES)
    return _STYLES[format](circuit)
