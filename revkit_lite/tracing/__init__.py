"""Turn plain Python into logic. A trace is the function, or an error.

The function's own bytecode is run on a machine (`machine/`) that takes both sides of each branch.
Python's objects exist there only as models (`models/`), and integers only through `words.Words`.
"""

from typing import Any

from revkit_lite.ir.graph import Graph
from revkit_lite.ir.hooks import Traced, Widths, derived, traced
from revkit_lite.ir.word_graph import WordGraph


@traced.register(object)
def _traced(
    function: Any, widths: Widths, num_outputs: Widths | None, assume_assertions: bool
) -> Traced:
    from revkit_lite.tracing.trace import trace  # loaded on first use, like the formats

    return trace(function, widths, num_outputs, assume_assertions)


@derived.register(WordGraph)
def _derived(words: WordGraph) -> Graph:
    from revkit_lite.tracing.bits.derivation import derived_graph

    return derived_graph(words)
