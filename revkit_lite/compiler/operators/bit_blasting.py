"""Bit-blasting: derive the XOR-AND graph (XAG) of some words, a node at a time."""

from collections.abc import Mapping, Sequence

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.compiler.operators.bit_words import BitWord, constant
from revkit_lite.compiler.operators.primitive import Primitive
from revkit_lite.ir.graph import Graph, GraphBuilder
from revkit_lite.ir.word_graph import WordGraph, WordNode, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range


class BitBlaster:
    """The bits of those nodes that have been asked for. `nodes` may grow."""

    def __init__(
        self, primitives: Mapping[Operator, Primitive], inputs: int, nodes: Sequence[WordNode]
    ) -> None:
        self.builder, self._nodes, self._primitives = GraphBuilder(inputs), nodes, primitives
        self._blasted: dict[int, BitWord] = {}

    def _words(self, *literals: int) -> list[BitWord]:
        for index in word_cone(self._nodes, literals, self._blasted):
            word = self._made(self._nodes[index])
            is_fixed = word.low == word.high
            self._blasted[index] = constant(self.builder, word.low) if is_fixed else word
        return list(map(self._at, literals))

    def bit(self, flag: int) -> int:
        """Return a flag as a literal of `builder`."""
        (word,) = self._words(flag)
        return word.bits[0]

    def range_of(self, literal: int) -> Range:
        """Return the range that a word's bits show, which may be less than its node's."""
        (word,) = self._words(literal)
        return Range(word.low, word.high)

    def bulk(self, node: WordNode) -> int:
        """Estimate the ANDs of a node if they grow faster than its width, and else return 0."""
        operands = [self._nodes[node_of(literal)] for literal in node.operands]
        return self._primitives[node.operator].bulk(node, *operands) if operands else 0

    def size_of(self, literal: int) -> int:
        """Estimate the nodes that a word's bits would add."""
        new = map(self._nodes.__getitem__, word_cone(self._nodes, [literal], self._blasted))
        return sum(node.width + self.bulk(node) for node in new)

    def graph(self, words: WordGraph) -> Graph:
        """Return the graph of all output bits."""
        outputs = zip(self._words(*words.outputs), words.output_widths, strict=True)
        return self.builder.graph([x for word, width in outputs for x in word.extended(width)])

    def _at(self, literal: int) -> BitWord:
        word = self._blasted[node_of(literal)]
        return BitWord.unsigned(self.builder, [word.bits[0] ^ 1]) if is_negated(literal) else word

    def _made(self, node: WordNode) -> BitWord:
        if node.operator is Operator.CONSTANT:
            return constant(self.builder, node.low)
        if node.operator is Operator.INPUT:
            start, width = node.detail
            return BitWord.unsigned(self.builder, self.builder.inputs[start : start + width])
        bits = node.operator.given(node.detail, self._primitives[node.operator].bits)
        return bits(*map(self._at, node.operands))
