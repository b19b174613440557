"""Build a word graph: each distinct node once, and none that its operands' ranges settle."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from revkit_lite.algebra.integers import is_power_of_two, width_for
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_graph import Origin, WordGraph, WordNode, range_at, word_cone
from revkit_lite.ir.word_invariants import well_formed
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.ir.word_ranges import Range, check_word_bits

_COMMUTATIVE = frozenset(
    {Operator.ADD, Operator.MULTIPLY, Operator.AND, Operator.OR, Operator.XOR, Operator.EQUAL}
)


class Word(NamedTuple):
    """An integer that depends on the inputs, and lies between `low` and `high`."""

    literal: int
    low: int
    high: int


Number: TypeAlias = Word | int


def bounds(number: Number) -> Range:
    """Return the least and the greatest value that a number may have."""
    return Range(number, number) if isinstance(number, int) else Range(number.low, number.high)


def negated(flag: Number) -> Number:
    """Return 1 - flag."""
    return flag ^ 1 if isinstance(flag, int) else Word(flag.literal ^ 1, 0, 1)


def _are_flags(*numbers: Number) -> bool:
    return all(low >= 0 and high <= 1 for low, high in map(bounds, numbers))


class WordBuilder:
    """A result that is constant comes back as an int.

    >>> words = WordBuilder()
    >>> rest = words.make(Operator.REMAINDER, words.input(0, 8), 10)
    >>> bounds(rest), words.make(Operator.LESS, rest, 10)
    (Range(low=0, high=9), 1)
    """

    def __init__(self) -> None:
        self.nodes = [WordNode(Operator.CONSTANT, (), 0, 0)]
        self.origin: Origin | None = None  # of the nodes that are made next
        self._constants = {0: 0, 1: TRUE}
        self._made: dict[tuple[object, ...], Number] = {}

    def input(self, start: int, width: int) -> Number:
        """Return some of the inputs as an unsigned number."""
        return self.make(Operator.INPUT, detail=(start, width))

    def literal(self, number: Number) -> int:
        """Return a number's literal. A constant gets a node if it has none."""
        if isinstance(number, Word):
            return number.literal
        if number not in self._constants:
            check_word_bits(width_for(number, number))
            self._constants[number] = 2 * len(self.nodes)
            self.nodes.append(WordNode(Operator.CONSTANT, (), number, number))
        return self._constants[number]

    def number(self, literal: int) -> Number:
        """Return what a literal stands for."""
        low, high = range_at(self.nodes, literal)
        return low if low == high else Word(literal, low, high)

    def narrowed(self, number: Number, low: int, high: int) -> Number:
        """Note that a number is known to lie in a range, and return it."""
        low, high = max(low, bounds(number).low), min(high, bounds(number).high)
        if low == high:
            return low
        if isinstance(number, int) or low > high:
            return number
        index = node_of(number.literal)
        self.nodes[index] = self.nodes[index]._replace(low=low, high=high)
        return Word(number.literal, low, high)

    def make(self, kind: Operator, *operands: Number, detail: tuple[object, ...] = ()) -> Number:
        """Apply an operator."""
        if kind in _COMMUTATIVE and isinstance(operands[0], int):
            operands = operands[::-1]
        low, high = kind.given(detail, kind.range_of)(*map(bounds, operands))
        if operands and all(isinstance(each, int) for each in operands):
            return meaning(kind, detail)(*operands)
        if low == high:
            return low
        if (simpler := self._simplified(kind, operands)) is not None:
            return simpler
        literals = tuple(map(self.literal, operands))
        key = kind, detail, *(sorted(literals) if kind in _COMMUTATIVE else literals)
        if key not in self._made:
            if kind is Operator.MULTIPLY and operands[0] == operands[1]:
                low = max(low, 0)
            self._made[key] = self._added(WordNode(kind, literals, low, high, detail, self.origin))
        return self._made[key]

    def _added(self, node: WordNode) -> Number:
        check_word_bits(width_for(node.low, node.high))
        check_limit("nodes of a graph", len(self.nodes), MAX_GATES)
        self.nodes.append(node)
        return Word(2 * len(self.nodes) - 2, node.low, node.high)

    def _simplified(self, kind: Operator, operands: Sequence[Number]) -> Number | None:
        if _are_flags(*operands) and (result := self._of_flags(kind, operands)) is not None:
            return result
        match kind, operands:
            case _, [Word() as a, int(b)] if (result := self._by_constant(kind, a, b)) is not None:
                return result
            case Operator.AND | Operator.OR, [a, b] if a == b:
                return a
            case Operator.SUBTRACT | Operator.XOR | Operator.LESS | Operator.EQUAL, [a, b] if (
                a == b
            ):
                return int(kind is Operator.EQUAL)
            case Operator.LESS, [int(a), b]:
                return negated(self.make(Operator.LESS, b, a + 1))
            case Operator.REMAINDER, [a, b] if 0 <= bounds(a).low <= bounds(a).high < bounds(b).low:
                return a
            case Operator.ABSOLUTE, [a] if bounds(a).low >= 0:
                return a
            case Operator.SELECT, [flag, one, zero] if isinstance(flag, int) or one == zero:
                return zero if flag == 0 else one
        return None

    def _by_constant(self, kind: Operator, a: Word, b: int) -> Number | None:
        ones = (1 << a.high.bit_length()) - 1 if a.low >= 0 else -1
        match kind:
            case Operator.ADD | Operator.OR | Operator.XOR | Operator.SHIFT_RIGHT if b == 0:
                return a
            case Operator.MULTIPLY if b == 1:
                return a
            case Operator.AND if b & ones == ones:
                return a
            case Operator.SUBTRACT:
                return self.make(Operator.ADD, a, -b)
            case Operator.SHIFT_LEFT:
                return self.make(Operator.MULTIPLY, a, 1 << max(b, 0))
            case Operator.QUOTIENT if is_power_of_two(b):
                return self.make(Operator.SHIFT_RIGHT, a, b.bit_length() - 1)
            case Operator.REMAINDER if is_power_of_two(b):
                return self.make(Operator.AND, a, b - 1)
            case Operator.LESS if b == 1 and a.low == 0:
                return self.make(Operator.EQUAL, a, 0)
        return None

    def _of_flags(self, kind: Operator, flags: Sequence[Number]) -> Number | None:
        match kind, flags:
            case Operator.AND, [a, b] if a == negated(b):
                return 0
            case Operator.OR, [a, b]:
                return negated(self.make(Operator.AND, negated(a), negated(b)))
            case Operator.EQUAL, [a, b]:
                return negated(self.make(Operator.XOR, a, b))
            case Operator.XOR, [a, b] if self.literal(b) & 1:
                return negated(self.make(Operator.XOR, a, negated(b)))
            case Operator.XOR, [a, b] if self.literal(a) & 1:
                return negated(self.make(Operator.XOR, negated(a), b))
            case Operator.SELECT, [flag, one, zero]:
                for side, own, other in ((flag, one, zero), (negated(flag), zero, one)):
                    if own in (1, side):
                        return self.make(Operator.OR, side, other)
                    if own in (0, negated(side)):
                        return self.make(Operator.AND, negated(side), other)
        return None

    def embed(
        self, words: WordGraph, arguments: Sequence[Number], literals: Sequence[int]
    ) -> list[Number]:
        """Copy in what some literals of a graph need, with its parameters as these numbers."""
        starts = dict(zip(accumulate(words.parameters, initial=0), arguments, strict=False))
        inputs = (pair for pair in enumerate(words.nodes) if pair[1].operator is Operator.INPUT)
        made = {index: starts[node.detail[0]] for index, node in inputs}
        return self.copied(words.nodes, literals, made)

    def copied(
        self, nodes: Sequence[WordNode], literals: Sequence[int], made: dict[int, Number]
    ) -> list[Number]:
        """Copy in what some literals need, down to the nodes in `made`, which gains the others."""

        def number(literal: int) -> Number:
            found = made[node_of(literal)]
            return self.make(Operator.EQUAL, found, 0) if is_negated(literal) else found

        for index in word_cone(nodes, literals, made):
            node = nodes[index]
            if node.operator is Operator.CONSTANT:
                made[index] = node.low
                continue
            self.origin = node.origin or self.origin
            operands = list(map(number, node.operands))
            if node.operator is Operator.SELECT and not _are_flags(operands[0]):  # from `made`
                operands[0] = negated(self.make(Operator.EQUAL, operands[0], 0))
            word = self.make(node.operator, *operands, detail=node.detail)
            made[index] = self.make(Operator.AND, word, 1) if node.is_flag else word
        return list(map(number, literals))

    def all_of(self, flags: Iterable[Number]) -> Number:
        """Return the AND of some flags."""
        result: Number = 1
        for flag in flags:
            result = self.make(Operator.AND, result, flag)
        return result

    def is_within(self, number: Number, low: int, high: int) -> Number:
        """Return the flag that a number lies in a range."""
        is_below = self.make(Operator.LESS, number, low)
        return self.all_of([negated(is_below), self.make(Operator.LESS, number, high + 1)])

    def graph(
        self,
        parameters: Iterable[int],
        outputs: Iterable[Number],
        output_widths: Iterable[int],
        domain: int = TRUE,
    ) -> WordGraph:
        """Return the graph of some numbers, without the nodes that they do not need."""
        literals = list(map(self.literal, outputs))
        needed = word_cone(self.nodes, [0, domain, *literals])
        places = {index: 2 * place for place, index in enumerate(needed)}

        def moved(literals: Iterable[int]) -> tuple[int, ...]:
            return tuple([places[node_of(literal)] | is_negated(literal) for literal in literals])

        kept = (self.nodes[index] for index in needed)
        nodes = tuple(node._replace(operands=moved(node.operands)) for node in kept)
        widths, (flag,) = tuple(output_widths), moved([domain])
        return well_formed(WordGraph(tuple(parameters), nodes, moved(literals), widths, flag))
