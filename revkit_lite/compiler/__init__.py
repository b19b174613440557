"""Compile a function's words to blocks of arithmetic. docs/architecture.md has the stages."""

from collections.abc import Sequence

from revkit_lite.ir.hooks import WordBits, bit_blaster
from revkit_lite.ir.word_graph import WordNode


@bit_blaster.register(Sequence)
def _bit_blaster(nodes: Sequence[WordNode], inputs: int) -> WordBits:
    from revkit_lite.compiler.operators.table import blaster_of  # loaded on first use

    return blaster_of(nodes, inputs)
