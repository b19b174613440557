"""Hooks through which a circuit shows itself, and a function is made from Python code.

Drawing, tracing and the compiler register the implementations, so the IR need not import them.
"""

from collections.abc import Iterable, Sequence
from functools import singledispatch
from typing import Any, NamedTuple, Protocol

from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_ranges import Range

Widths = int | Iterable[int]


class TracedFunction(NamedTuple):
    """A function's words, and the names of its ports."""

    words: WordGraph
    input_names: list[str]
    output_names: list[str] | None


class WordBits(Protocol):
    """What the layers below the compiler ask of its `BitBlaster`."""

    builder: GraphBuilder

    def bit(self, flag: int) -> int: ...
    def range_of(self, literal: int) -> Range: ...
    def bulk(self, node: WordNode) -> int: ...
    def size_of(self, literal: int) -> int: ...
    def graph(self, words: WordGraph) -> Graph: ...


@singledispatch
def traced(
    function: Any, widths: Widths, num_outputs: Widths | None, assume_assertions: bool
) -> TracedFunction:
    """Return the words of a function whose parameters have `widths` bits."""
    raise NotImplementedError


@singledispatch
def traced_with_types(function: Any, signature: Any) -> TracedFunction:
    """Return the words of a function that has a routine's `Signature`. Its assertions hold."""
    raise NotImplementedError


@singledispatch
def bit_blaster(nodes: Sequence[WordNode], inputs: int) -> WordBits:
    """Return what derives the bits of some words, which may grow."""
    raise NotImplementedError


@singledispatch
def as_text(item: object) -> str:
    """Return what `print` shows."""
    return repr(item)


@singledispatch
def as_svg(item: object) -> str | None:
    """Return the picture that a notebook shows, if there is one."""
    return None


@singledispatch
def as_html(item: object) -> str | None:
    """Return the tables and pictures that a notebook shows, if there are any."""
    return None
