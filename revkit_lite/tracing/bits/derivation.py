"""Derive the XOR-AND graph of some words, a node at a time."""

from collections.abc import Callable, Sequence
from functools import partial

from revkit_lite.constructions.inverses import inverse
from revkit_lite.ir.graph import FALSE, Graph, GraphBuilder
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_graph import Operator, WordGraph, WordNode, bulk, word_cone
from revkit_lite.tracing.bits import arithmetic
from revkit_lite.tracing.bits.word import BitWord

_CIRCUITS: dict[Operator, Callable[..., BitWord]] = {
    Operator.ADD: arithmetic.add,
    Operator.SUBTRACT: arithmetic.subtract,
    Operator.MULTIPLY: arithmetic.multiply,
    Operator.POWER: arithmetic.power,
    Operator.AND: arithmetic.and_,
    Operator.OR: arithmetic.or_,
    Operator.XOR: arithmetic.xor,
    Operator.SHIFT_LEFT: partial(arithmetic.shift, left=True),
    Operator.SHIFT_RIGHT: partial(arithmetic.shift, left=False),
    Operator.ABSOLUTE: arithmetic.absolute,
    Operator.BIT_COUNT: arithmetic.bit_count,
    Operator.BIT_LENGTH: arithmetic.bit_length,
}


def derived_graph(words: WordGraph) -> Graph:
    """Return the graph of all output bits.

    >>> words = WordBuilder()
    >>> total = words.make(Operator.ADD, words.input(0, 4), words.input(4, 4))
    >>> derived_graph(words.graph([4, 4], [total], [5])).ands
    4
    """
    derivation = Derivation(sum(words.parameters), words.nodes)
    outputs = zip(derivation.words(*words.outputs), words.output_widths, strict=True)
    return derivation.builder.graph([x for word, width in outputs for x in word.extended(width)])


class Derivation:
    """The bits of those nodes that have been asked for. `nodes` may grow."""

    def __init__(self, inputs: int, nodes: Sequence[WordNode]) -> None:
        self.builder, self._nodes = GraphBuilder(inputs), nodes
        self._words: dict[int, BitWord] = {}
        self._divisions: dict[tuple[int, ...], tuple[BitWord, BitWord]] = {}

    def words(self, *literals: int) -> list[BitWord]:
        """Return some words as bits."""
        for index in word_cone(self._nodes, literals, self._words):
            word = self._made(self._nodes[index])
            is_fixed = word.low == word.high
            self._words[index] = arithmetic.constant(self.builder, word.low) if is_fixed else word
        return list(map(self._at, literals))

    def bit(self, flag: int) -> int:
        """Return a flag as a literal of `builder`."""
        (word,) = self.words(flag)
        return word.bits[0]

    def size_of(self, literal: int) -> int:
        """Return about how many more nodes the bits of a word would take."""
        nodes = [self._nodes[index] for index in word_cone(self._nodes, [literal], self._words)]
        return sum(node.width + bulk(self._nodes, node) for node in nodes)

    def _at(self, literal: int) -> BitWord:
        word = self._words[literal >> 1]
        return self._unsigned([word.bits[0] ^ 1]) if literal & 1 else word

    def _unsigned(self, bits: Sequence[int], high: int | None = None) -> BitWord:
        return BitWord.of_bits(self.builder, [*bits, FALSE], 0, high)

    def _made(self, node: WordNode) -> BitWord:
        operands = list(map(self._at, node.operands))
        match node.operator, operands:
            case Operator.CONSTANT, _:
                return arithmetic.constant(self.builder, node.low)
            case Operator.INPUT, _:
                start, width = node.detail
                return self._unsigned(self.builder.inputs[start : start + width])
            case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
                if node.operands not in self._divisions:
                    self._divisions[node.operands] = arithmetic.divide(a, b)
                quotient, rest = self._divisions[node.operands]
                return quotient if node.operator is Operator.QUOTIENT else rest
            case Operator.INVERSE, [residue, modulus]:
                return self._inverse(residue, modulus.low)
            case Operator.LOOKUP, [index]:
                return arithmetic.lookup(node.detail, index)
            case Operator.SELECT, [flag, one, zero]:
                return arithmetic.select(flag.bits[0], one, zero)
            case Operator.LESS, [a, b]:
                return self._unsigned([arithmetic.less(a, b)])
            case Operator.EQUAL, [a, b]:
                return self._unsigned([arithmetic.equal(a, b)])
        return _CIRCUITS[node.operator](*operands)

    def _inverse(self, residue: BitWord, modulus: int) -> BitWord:
        words, leaves = WordBuilder(), residue.bits[:-1]
        given = words.narrowed(words.input(0, len(leaves)), 0, residue.high)
        steps = words.graph([len(leaves)], [inverse(words, given, modulus)], [modulus.bit_length()])
        return self._unsigned(self.builder.embed(derived_graph(steps), leaves), modulus - 1)
