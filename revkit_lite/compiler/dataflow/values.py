"""What the words of a graph have become in a dataflow, while its operations are selected."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.compiler.dataflow.bitwise import Cone, cone_of, literal_of
from revkit_lite.compiler.dataflow.graph import Bits, Dataflow
from revkit_lite.compiler.dataflow.polynomials import ONE, Arithmetic, Polynomial, plus
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.word_graph import WordNode, constant_at

_Bit = TypeVar("_Bit")


class Cones(NamedTuple):
    """A word whose bits are still small tables."""

    bits: list[Cone]


class Conjuncts(NamedTuple):
    """A flag that is still the AND of some literals."""

    literals: list[int]


Selected: TypeAlias = Cones | Conjuncts | Bits


class WordValues:
    """A word with one reader stays as terms, cones or conjuncts, if that reader can use them."""

    def __init__(self, dataflow: Dataflow, nodes: Sequence[WordNode], uses: Counter[int]) -> None:
        self.dataflow, self.nodes, self._uses = dataflow, nodes, uses
        self.arithmetic = Arithmetic(dataflow)
        self.words: dict[int, Sequence[int]] = {}  # this and the others go by node
        self.polynomials: dict[int, Polynomial] = {}
        self._cones: dict[int, list[Cone]] = {}
        self._conjuncts: dict[int, list[int]] = {}

    def node(self, literal: int) -> WordNode:
        """Return a literal's node."""
        return self.nodes[node_of(literal)]

    def put(self, index: int, value: Selected) -> None:
        """Note what a node has become."""
        if isinstance(value, Cones):
            self._cones[index] = value.bits
        elif isinstance(value, Conjuncts):
            self._conjuncts[index] = value.literals
        else:
            self.words[index] = value

    def reduced(self, node: WordNode, ring: int) -> Polynomial:
        """Return the terms of a mask or a remainder, which the ring has taken over."""
        return self.polynomial(node.operands[0], ring)

    def bits(self, literal: int, count: int | None = None) -> Bits:
        """Return the low bits of a word in two's complement, or all of them."""
        index, dataflow = node_of(literal), self.dataflow
        if index in self._cones:
            self.words[index] = [literal_of(dataflow, cone) for cone in self._cones.pop(index)]
        elif index in self._conjuncts:
            self.words[index] = [dataflow.all_of(self._conjuncts.pop(index))]
        first, *others = self._extended(index, self.words[index], FALSE, count)
        return first ^ literal & 1, *others

    def _extended(
        self, index: int, bits: Sequence[_Bit], zero: _Bit, count: int | None
    ) -> list[_Bit]:
        node = self.nodes[index]
        count, bits = count or node.width, bits[: node.width]
        return [*bits, *[bits[-1] if node.low < 0 else zero] * (count - len(bits))][:count]

    def is_private(self, literal: int) -> bool:
        """Tell whether a word has just one reader."""
        return self._uses[node_of(literal)] == 1 and not is_negated(literal)

    def cones(self, literal: int, count: int) -> list[Cone]:
        """Return the low bits of a word, as tables that are still open if that can be."""
        if node_of(literal) in self._cones and self.is_private(literal):
            return self._extended(
                node_of(literal), self._cones.pop(node_of(literal)), cone_of(FALSE), count
            )
        return list(map(cone_of, self.bits(literal, count)))

    def conjuncts(self, literal: int) -> list[int]:
        """Return literals whose AND is a flag."""
        if node_of(literal) in self._conjuncts and self.is_private(literal):
            return self._conjuncts.pop(node_of(literal))
        return list(self.bits(literal, 1))

    def polynomial(self, literal: int, ring: int) -> Polynomial:
        """Return a word as a polynomial modulo `ring`."""
        if node_of(literal) in self.polynomials:
            return self.polynomials.pop(node_of(literal))
        if (value := constant_at(self.nodes, literal)) is not None:
            return {ONE: value}
        node, of_bits = self.node(literal), self.arithmetic.of_bits
        count = ring.bit_length() - 1 if is_power_of_two(ring) else node.width
        bits = self.bits(literal, count)
        if node.low >= 0 and count >= node.width:
            return of_bits(bits, node.low, node.high)
        if is_power_of_two(ring):
            return of_bits(bits)
        return plus(of_bits((*bits[:-1], bits[-1] ^ 1)), {ONE: -1 << count - 1})
