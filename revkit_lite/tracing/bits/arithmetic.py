"""Ask the prover of routines whether a condition can hold. It reasons on whole words."""

from collections.abc import Sequence

from revkit_lite.ir.word_builder import WordBuilder, negated
from revkit_lite.ir.word_graph import WordNode, conjuncts
from revkit_lite.prover.proof import holds


def is_false(nodes: Sequence[WordNode], parameters: Sequence[int], literal: int) -> bool:
    """Tell whether a flag is proved never to hold.

    Of the flags whose AND it is, the others are assumed in order to refute the latest.

    >>> from revkit_lite.ir.word_operators import Operator
    >>> words, n = WordBuilder(), 2**255 - 19
    >>> x = words.input(0, 256)
    >>> rest = words.make(Operator.MULTIPLY, words.make(Operator.QUOTIENT, x, n), n)
    >>> is_negative = words.make(Operator.LESS, words.make(Operator.SUBTRACT, x, rest), 0)
    >>> is_false(words.nodes, [256], is_negative.literal)
    True
    """
    words = WordBuilder()
    *others, latest = words.copied(nodes, conjuncts(nodes, literal), {})
    domain = words.literal(words.all_of(others))
    return holds(words.graph(parameters, [negated(latest)], [1], domain)).status == "proved"
