"""Hooks through which a circuit shows itself, and a function is made from Python code.

The layers for drawing and tracing register the implementations, so the IR need not import them.
"""

from collections.abc import Iterable
from functools import singledispatch
from typing import Any, NamedTuple

from revkit_lite.ir.graph import Graph
from revkit_lite.ir.word_graph import WordGraph

Widths = int | Iterable[int]


class Traced(NamedTuple):
    """A function's words, and the names of its ports."""

    words: WordGraph
    input_names: list[str]
    output_names: list[str] | None


@singledispatch
def traced(
    function: Any, widths: Widths, num_outputs: Widths | None, assume_assertions: bool
) -> Traced:
    """Return the words of a function whose parameters have `widths` bits."""
    raise NotImplementedError


@singledispatch
def derived(words: WordGraph) -> Graph:
    """Return the XOR-AND graph of the output bits."""
    raise NotImplementedError


@singledispatch
def as_text(item: object) -> str:
    """Return what `print` shows."""
    return repr(item)


@singledispatch
def as_svg(item: object) -> str | None:
    """Return the picture that a notebook shows, if there is one."""
    return None
