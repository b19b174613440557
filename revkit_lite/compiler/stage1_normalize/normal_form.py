"""Rebuild a word graph on the operators that blocks can do, with the ranges that it assumes.

Afterwards shifts are by constants, dividends are not negative, divisors are positive, and an
inverse is of a unit modulo a large prime. That holds on all rows of the domain, also on those where
the function does not use the result, since a circuit computes and erases it there too.
"""

from collections.abc import Sequence

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.compiler.operators.expander import Expander
from revkit_lite.compiler.operators.table import PRIMITIVES
from revkit_lite.compiler.stage1_normalize.rules import RULES
from revkit_lite.ir.assumptions import assumed_ranges
from revkit_lite.ir.word_builder import Number, negated
from revkit_lite.ir.word_graph import WordGraph, WordNode, range_at, word_cone
from revkit_lite.ir.word_invariants import obeying
from revkit_lite.ir.word_operators import Operator


def normalized(words: WordGraph, keeps_counts: bool = False) -> WordGraph:
    """Return a graph that is the same function on the domain, and may be anything elsewhere.

    Unless it `keeps_counts` for their block, ones are added up singly, which takes no ancillas.

    >>> builder = Expander()
    >>> power = builder.make(Operator.POWER, builder.input(0, 8), 2)
    >>> normalized(builder.graph([8], [power], [16])).nodes[-1].operator.name
    'MULTIPLY'
    """
    builder, ranges, made = Expander(), assumed_ranges(words), dict[int, Number]()
    rules = {kind: [rule for rule in RULES if kind in rule.operators] for kind in Operator}

    def number(literal: int) -> Number:
        return (
            negated(builder.truth(made[node_of(literal)]))
            if is_negated(literal)
            else made[node_of(literal)]
        )

    def result(literal: int) -> Number:
        """An input that is returned stays on its lines, even if an assertion fixes its value."""
        node, found = words.nodes[node_of(literal)], number(literal)
        is_fixed = node.operator is Operator.INPUT and isinstance(found, int)
        return builder.input(*node.detail) if is_fixed and not is_negated(literal) else found

    def rewritten(node: WordNode, *operands: Number) -> Number:
        if node.operator is Operator.CONSTANT:
            return node.low
        if keeps_counts and node.operator is Operator.BIT_COUNT:
            return builder.make(node.operator, *map(builder.absolute, operands))
        for rule in rules[node.operator]:
            if (found := rule.applies(builder, node.operator, *operands)) is not None:
                return rule.rewritten(builder, *found)
        return builder.make(node.operator, *operands, detail=node.detail)

    for index in word_cone(words.nodes, words.outputs):
        builder.origin = (node := words.nodes[index]).origin
        made[index] = rewritten(node, *map(number, node.operands))
        if index in ranges:
            made[index] = builder.narrowed(made[index], *ranges[index])
    outputs = map(result, words.outputs)
    return checked_as_normal(builder.graph(words.parameters, outputs, words.output_widths))


def checked_as_normal(words: WordGraph) -> WordGraph:
    """Return a graph, or raise unless blocks can do each node on all values in its operands' range.

    >>> builder = Expander()
    >>> less = builder.make(Operator.ADD, builder.input(0, 8), -1)
    >>> checked_as_normal(builder.graph([8], [builder.make(Operator.REMAINDER, less, 7)], [3]))
    Traceback (most recent call last):
    revkit_lite.ir.errors.VerificationError: ... REMAINDER, has a dividend that can be negative...
    """
    return obeying(words, _breach)


def _breach(nodes: Sequence[WordNode], index: int) -> str | None:
    if not (node := nodes[index]).operands:
        return None
    if not ((primitive := PRIMITIVES[node.operator]).selected or primitive.terms):
        return "has no block"
    return primitive.breach(*(range_at(nodes, literal) for literal in node.operands))
