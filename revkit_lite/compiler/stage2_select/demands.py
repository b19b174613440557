"""Work out, from the outputs down, how much of each word matters.

Sums and products matter only modulo what is taken of them in the end. So where a mask or a
remainder stands, and how often, makes no difference.
"""

from collections import Counter

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.compiler.operators.table import PRIMITIVES
from revkit_lite.ir.word_graph import (
    Origin,
    WordGraph,
    WordNode,
    constant_at,
    range_at,
    reduction_of,
)
from revkit_lite.ir.word_operators import SUMS, Operator


def scaled_sums(words: WordGraph) -> set[int]:
    """Return the reduced sums that are multiplied by a constant which is more than a shift."""
    nodes, found = words.nodes, set[int]()
    for node in nodes:
        factor = node.operator is Operator.MULTIPLY and constant_at(nodes, node.operands[1])
        if (
            factor
            and factor.bit_count() > 1
            and reduction_of(nodes, inner := nodes[node_of(node.operands[0])])
        ):
            found.update(
                node.operands[:1] if nodes[node_of(inner.operands[0])].operator in SUMS else ()
            )
    return found


class Demands:
    """Unless it is `modular`, a remainder is taken by division, and not by modular arithmetic.

    Unless it `distributes`, a reduced sum is added up before it is multiplied by a constant.

    >>> from revkit_lite.ir.word_builder import WordBuilder
    >>> words = WordBuilder()
    >>> total = words.make(Operator.ADD, words.input(0, 8), 3)
    >>> demands = Demands(words.graph([8], [words.make(Operator.REMAINDER, total, 7)], [3]), True)
    >>> demands.rings[total.literal >> 1], total.literal >> 1 in demands.opened
    (7, True)
    """

    def __init__(self, words: WordGraph, modular: bool, distributes: bool = True) -> None:
        self._nodes = nodes = words.nodes
        self._kept = set[int]() if distributes else scaled_sums(words)
        self.uses = Counter(node_of(x) for node in nodes for x in node.operands)
        self.uses.update(node_of(literal) for literal in words.outputs)
        self.bits = [0] * len(nodes)  # how many of its low bits are read
        self.rings: dict[int, int] = {}  # the modulus under which an arithmetic node is read
        self.opened: set[int] = set()  # their one reader takes their terms, and not their bits
        self._moduli: dict[int, int] = {}  # by which an arithmetic node reduces; 0 for none
        for index, node in enumerate(nodes):
            if (modulus := self._modulus_of(node, modular)) is not None:
                self._moduli[index] = modulus
        for literal, width in zip(words.outputs, words.output_widths, strict=True):
            self._read(literal, width)
        for index in reversed(range(len(nodes))):
            if self.bits[index] or index in self.opened:
                self._pass_down(index, nodes[index])
        # A polynomial counts for the source line of a product in it, which is most of its cost.
        self.origins: dict[int, Origin | None] = {}
        for index in sorted(self.rings):
            inner = (k for k in map(node_of, nodes[index].operands) if k in self.opened)
            if found := [self.origins[k] for k in inner if k in self.origins]:
                self.origins[index] = found[0]
            elif self._has_factors(nodes[index]):
                self.origins[index] = nodes[index].origin

    def _has_factors(self, node: WordNode) -> bool:
        is_product = node.operator is Operator.MULTIPLY
        return is_product and constant_at(self._nodes, node.operands[-1]) is None

    def _private_modulus(self, literal: int) -> int | None:
        is_private = self.uses[node_of(literal)] == 1 and not is_negated(literal)
        is_private &= literal not in self._kept
        return self._moduli.get(node_of(literal)) if is_private else None

    def _modulus_of(self, node: WordNode, modular: bool) -> int | None:
        match node.operator:
            case kind if node.operands and not PRIMITIVES[kind].selected:  # it has only terms
                return 0
            case Operator.REMAINDER if modular:
                return reduction_of(self._nodes, node)
            case Operator.AND if self._private_modulus(node.operands[0]) is not None:
                return reduction_of(self._nodes, node)
            case Operator.SELECT if not node.is_flag and not node.detail:
                for modulus in filter(None, map(self._private_modulus, node.operands[1:])):
                    if not is_power_of_two(modulus) and 0 <= node.low <= node.high < modulus:
                        return modulus
                return 0
        return None

    def _read(self, literal: int, count: int | None = None) -> None:
        width = self._nodes[node_of(literal)].width
        self.bits[node_of(literal)] = max(self.bits[node_of(literal)], min(count or width, width))

    def _pass_down(self, index: int, node: WordNode) -> None:
        count, operands = self.bits[index], node.operands
        if index not in self._moduli:
            ranges = [range_at(self._nodes, literal) for literal in operands]
            for literal in operands:
                self._read(literal, PRIMITIVES[node.operator].reach(count, *ranges))
            return
        modulus = self._moduli[index]
        wraps = not modulus or is_power_of_two(modulus)
        ring = self.rings.setdefault(index, 1 << count if wraps else modulus)
        for position, literal in enumerate(operands):
            own = self._private_modulus(literal)
            is_flag = node.operator is Operator.SELECT and not position
            if own is None or own % ring or self._has_factors(node) or is_flag:
                self._read(literal, ring.bit_length() - 1 if is_power_of_two(ring) else None)
            else:
                self.rings[node_of(literal)] = ring
                self.opened.add(node_of(literal))
