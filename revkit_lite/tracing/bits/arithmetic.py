"""Ask the prover of routines whether a condition can hold. It reasons on whole words."""

from collections.abc import Sequence

from revkit_lite.ir.word_builder import Number, WordBuilder, negated
from revkit_lite.ir.word_graph import WordNode, conjuncts, constant_at, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.proof import holds


def is_false(
    nodes: Sequence[WordNode], parameters: Sequence[int], literal: int, hides_products: bool = False
) -> bool:
    """Tell whether a flag is proved never to hold.

    Of the flags whose AND it is, the others are assumed in order to refute the latest. If it
    `hides_products`, each is any number in its range, which may leave only linear arithmetic.

    >>> words, n = WordBuilder(), 2**255 - 19
    >>> x = words.input(0, 256)
    >>> rest = words.make(Operator.MULTIPLY, words.make(Operator.QUOTIENT, x, n), n)
    >>> is_negative = words.make(Operator.LESS, words.make(Operator.SUBTRACT, x, rest), 0)
    >>> is_false(words.nodes, [256], is_negative.literal)
    True
    """
    words, made, parameters = WordBuilder(), dict[int, Number](), list(parameters)
    for index in word_cone(nodes, [literal]) if hides_products else ():
        node = nodes[index]
        is_of_words = all(constant_at(nodes, each) is None for each in node.operands)
        if node.operator is Operator.POWER or (node.operator is Operator.MULTIPLY and is_of_words):
            above = words.input(sum(parameters), size := (node.high - node.low).bit_length())
            made[index], parameters = words.make(Operator.ADD, above, node.low), [*parameters, size]
    *others, latest = words.copied(nodes, conjuncts(nodes, literal), made)
    domain = words.literal(words.all_of(others))
    return holds(words.graph(parameters, [negated(latest)], [1], domain)).status == "proved"
