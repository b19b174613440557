"""A word graph on symbolic integers. The ranges that its nodes state are never read."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Generic

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.callees import Callee
from revkit_lite.ir.word_graph import WordGraph, WordNode
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.integers import AND, EQUAL, LESS, OR, SELECT, XOR, Integers, Value
from revkit_lite.prover.symbols import Symbol, SymbolGraph

Judge = Callable[[Operator, Value, Value, bool], None]  # assumes or confirms a comparison


def register_at(words: WordGraph, literal: int) -> tuple[int, int] | None:
    """Return the first line and the size of the register that a literal is, if it is one."""
    node = words.nodes[node_of(literal)]
    return node.detail if node.operator is Operator.INPUT and not is_negated(literal) else None


class Evaluation(Generic[Value]):
    """Each node is evaluated when it is first needed.

    >>> from revkit_lite.ir.function import BooleanFunction, words_of
    >>> from revkit_lite.prover.logics import TruthTables
    >>> from revkit_lite.prover.vectors import Vectors
    >>> words = words_of(BooleanFunction.from_python(lambda x: x * x == 4, [2]))
    >>> numbers = Vectors(logic := TruthTables(2))
    >>> given = lambda start, size: numbers.of_bits(logic.variables[start : start + size])
    >>> bin(*Evaluation(numbers, words, given, None).outputs())
    '0b100'
    """

    def __init__(
        self,
        numbers: Integers[Value],
        words: WordGraph,
        given: Callable[[int, int], Value],
        called: Callable[[Callee, Sequence[Value]], Value],
    ) -> None:
        self._numbers, self._words, self._given, self._called = numbers, words, given, called
        self._values: dict[int, Value] = {}

    def at(self, literal: int) -> Value:
        """Return a literal's value."""
        values, waiting = self._values, [node_of(literal)]
        while waiting:
            node = self._words.nodes[index := waiting[-1]]
            operands = field[:1] if (field := self._field(node)) else node.operands
            if index in values:
                waiting.pop()
            elif missing := [node_of(each) for each in operands if node_of(each) not in values]:
                waiting += reversed(missing)
            else:
                values[index] = self._evaluated(node)
        value = values[node_of(literal)]
        return self._numbers.apply(XOR, value, 1) if is_negated(literal) else value

    def bits(self, literal: int, count: int) -> list[int]:
        """Return a literal's low bits."""
        return self._numbers.bits(self.at(literal), count) if count else []

    def outputs(self) -> list[int]:
        """Return the bits of all outputs."""
        pairs = zip(self._words.outputs, self._words.output_widths, strict=True)
        return [bit for literal, width in pairs for bit in self.bits(literal, width)]

    def changed(self, literals: Sequence[int], lines: Sequence[int]) -> list[int]:
        """Return the bits of new values for the registers, given their old bits."""
        widths, result = self._words.output_widths, list[int]()
        for literal, size in zip(literals, widths, strict=True):
            if register_at(self._words, literal) == (start := len(result), size):
                result += lines[start : start + size]
            else:
                result += [self.flag(literal)] if size == 1 else self.bits(literal, size)
        return result

    def flag(self, literal: int) -> int:
        """Return a literal's lowest bit, as a register of one line holds it."""
        return self._numbers.bits(self._numbers.register(self.bits(literal, 1)), 1)[0]

    def _constant(self, literal: int) -> int:
        """Return a literal's value if that is fixed, and else -1."""
        node = self._words.nodes[node_of(literal)]
        return node.low ^ is_negated(literal) if node.operator is Operator.CONSTANT else -1

    def _field(self, node: WordNode) -> tuple[int, int, int] | None:
        """Return x, k and the mask of `x >> k & mask`, which need not shift all of a long x."""
        if node.operator is not AND or is_negated(node.operands[0]):
            return None
        inner, mask = self._words.nodes[node_of(node.operands[0])], self._constant(node.operands[1])
        if inner.operator is not Operator.SHIFT_RIGHT or mask < 0:
            return None
        shift = self._constant(inner.operands[1])
        return (inner.operands[0], shift, mask) if shift >= 0 else None

    def _evaluated(self, node: WordNode) -> Value:
        numbers = self._numbers
        if node.operator is Operator.CONSTANT:
            return numbers.constant(node.low)
        if node.operator is Operator.INPUT:
            return self._given(*node.detail)
        if field := self._field(node):
            word, shift, mask = field
            bits = numbers.bits(self.at(word), shift + mask.bit_length(), shift)
            return numbers.apply(AND, numbers.of_bits(bits), mask)
        operands = list(map(self.at, node.operands))
        if node.operator is Operator.CALL:
            return self._called(node.detail[0], operands)
        if node.operator is Operator.ACCUMULATE:
            term, width = node.detail
            sizes = width, *term.sizes
            return self._by_steps(lambda y, *x: term.added(y, width, *x), sizes, operands)
        return numbers.apply(node.operator, *operands, detail=node.detail)

    def _by_steps(
        self, steps: Callable[..., Symbol], sizes: Sequence[int], operands: Sequence[Value]
    ) -> Value:
        """Take the steps that define an operator, on registers as a block would have them."""
        numbers, graph = self._numbers, SymbolGraph()
        result = graph.literal(steps(*map(graph.input, range(len(sizes)), sizes)))
        words = WordGraph((), tuple(graph.nodes), (), ())

        def given(position: int, size: int) -> Value:
            return numbers.register(numbers.bits(operands[position], size))

        return Evaluation(numbers, words, given, self._called).at(result)

    @cached_property
    def _flags(self) -> list[bool]:
        """For each node, whether its operator and its operands make it 0 or 1."""
        flags: list[bool] = []
        for node in self._words.nodes:
            kind, own = node.operator, [flags[node_of(literal)] for literal in node.operands]
            if kind is Operator.CONSTANT or kind is Operator.INPUT:
                flags.append(node.detail[1] == 1 if node.detail else node.low in (0, 1))
            elif kind in (OR, XOR, SELECT):
                flags.append(all(own[-2:]))
            else:
                flags.append(kind in (LESS, EQUAL) or (kind is AND and any(own)))
        return flags

    def conjuncts(self, literal: int) -> Iterator[int]:
        """Yield literals that are all true just where one is, from left to right."""
        waiting = [literal]
        while waiting:
            node = self._words.nodes[node_of(literal := waiting.pop())]
            if self._is_an_and_of_flags(node) and not is_negated(literal):
                waiting += reversed(node.operands)
            else:
                yield literal

    def _is_an_and_of_flags(self, node: WordNode) -> bool:
        return node.operator is AND and all(self._flags[node_of(each)] for each in node.operands)

    def settle(self, literal: int, judge: Judge[Value]) -> None:
        """Have each comparison judged that makes a literal true. Each is then known to be so."""
        for part in self.conjuncts(literal):
            node, holds = self._words.nodes[index := node_of(part)], not is_negated(part)
            if self._is_an_and_of_flags(node) and self.at(node.operands[0]).low == 1:
                self.settle(node.operands[1] ^ 1, judge)
            elif node.operator in (LESS, EQUAL):
                a, b = map(self.at, node.operands)
                judge(node.operator, a, b, holds)
            else:
                judge(EQUAL, self.at(part), self._numbers.constant(0), False)
            if self._flags[index]:
                self._values[index] = self._numbers.constant(int(holds))
