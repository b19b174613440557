"""What a function's assertions say about the ranges of its words."""

from collections.abc import Collection, Sequence

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_graph import WordGraph, WordNode, constant_at, range_at
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range

_ROUNDS = 2  # so that a bound reaches a through a < b < 100


def assumed_ranges(words: WordGraph) -> dict[int, Range]:
    """Return the ranges, by node, that are narrower within the domain.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> builder = WordBuilder()
    >>> small = builder.make(Operator.LESS, x := builder.input(0, 8), 100)
    >>> assumed_ranges(builder.graph([8], [x], [8], small.literal))[x.literal >> 1]
    Range(low=0, high=99)
    """
    return ranges_given(words.nodes, implied_flags(words.nodes, words.domain))


def ranges_given(nodes: Sequence[WordNode], truths: Collection[int]) -> dict[int, Range]:
    """Return the ranges, by node, that are narrower where some flags hold."""
    ranges = {
        node_of(literal): Range(~literal & 1, ~literal & 1) for literal in truths if literal > 1
    }

    def known(literal: int) -> Range:
        own = range_at(nodes, literal)
        return own if is_negated(literal) else ranges.get(node_of(literal), own)

    def narrow(literal: int, low: int, high: int) -> None:
        old = known(literal)
        new = Range(max(low, old.low), min(high, old.high))
        if new != old and new.low <= new.high and not is_negated(literal):
            ranges[node_of(literal)] = new

    for literal in sorted(truths) * _ROUNDS:
        node, holds = nodes[node_of(literal)], ~literal & 1
        if node.operator is Operator.LESS:
            small, large = node.operands if holds else reversed(node.operands)
            narrow(small, known(small).low, known(large).high - holds)
            narrow(large, known(small).low + holds, known(large).high)
        elif node.operator is Operator.EQUAL:
            word, other = node.operands
            (low, high), value = known(word), constant_at(nodes, other)
            if holds:
                narrow(word, *known(other))
            else:
                narrow(word, low + (value == low), high - (value == high))
    return ranges


def implied_flags(nodes: Sequence[WordNode], *flags: int) -> set[int]:
    """Return flags that some others imply, by following their ANDs both ways."""
    ands = [
        (2 * index, *node.operands)
        for index, node in enumerate(nodes[: node_of(max(flags)) + 1])
        if node.operator is Operator.AND and all(nodes[node_of(x)].is_flag for x in node.operands)
    ]
    truths, before = set(flags), 0
    while len(truths) > before:
        before = len(truths)
        for both, a, b in [*reversed(ands), *ands]:
            if both in truths:
                truths |= {a, b}
            elif a in truths and b in truths:
                truths.add(both)
            elif both ^ 1 in truths:
                truths |= {other ^ 1 for one, other in ((a, b), (b, a)) if one in truths}
    return truths


def known_ranges(words: WordGraph) -> list[Range]:
    """Return each node's range on the domain, from its operands' and from the assertions."""
    assumed, ranges = assumed_ranges(words), list[Range]()
    for index in range(len(words.nodes)):
        ranges.append(range_from(words.nodes, index, ranges, assumed.get(index)))
    return ranges


def range_from(
    nodes: Sequence[WordNode], index: int, ranges: Sequence[Range], other: Range | None
) -> Range:
    """Return a node's range, given those of earlier nodes, and perhaps another that it has."""
    node = nodes[index]
    known = Range(node.low, node.high)
    if node.operands:
        operands = (
            range_at(nodes, x) if is_negated(x) else ranges[node_of(x)] for x in node.operands
        )
        known = node.operator.given(node.detail, node.operator.range_of)(*operands)
    low, high = other or known
    narrower = Range(max(low, known.low), min(high, known.high))
    return narrower if narrower.low <= narrower.high else known
