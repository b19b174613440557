"""The record of a word operator. Its value and its range are in `ir/word_operators.py`."""

from collections.abc import Callable
from typing import NamedTuple

from revkit_lite.compiler.dataflow.polynomials import Polynomial
from revkit_lite.compiler.dataflow.values import Selected, WordValues
from revkit_lite.compiler.operators.bit_words import BitWord
from revkit_lite.ir.word_builder import Number
from revkit_lite.ir.word_graph import WordNode


class Primitive(NamedTuple):
    """How a word operator is compiled. For a plan it needs `expanded`, `selected` or `terms`."""

    bits: Callable[..., BitWord]  # bit-blasts it, given its operands as `BitWord`s
    # Stage 1: rewrites it into other operators, given an `Expander` and its operands.
    expanded: Callable[..., Number] | None = None
    # What the normal form promises of its operands' ranges. This returns any breach of that.
    breach: Callable[..., str | None] = lambda *_: None
    # Stage 2: gives so many of its low bits; or, modulo a number, its value as a polynomial.
    selected: Callable[[WordValues, WordNode, int], Selected] | None = None
    terms: Callable[[WordValues, WordNode, int], Polynomial] | None = None
    # How many low bits of the operands so many of its own depend on, given their ranges. 0 is all.
    reach: Callable[..., int] = lambda *_: 0
    # About how many ANDs it takes, given its node and its operands', if that outgrows its width.
    bulk: Callable[..., int] = lambda *_: 0
