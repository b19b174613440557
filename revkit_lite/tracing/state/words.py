"""All that the tracer does with integers. It is recorded as a word graph."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial, partialmethod, reduce
from typing import Literal, TypeAlias

from revkit_lite.algebra.decision_diagram import UndecidedError
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.analysis.simulation.word_rows import varied_rows
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.hooks import bit_blaster
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_graph import Origin, WordNode, word_cone
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.ir.word_values import column_at, column_of
from revkit_lite.tracing.bits.arithmetic import is_false
from revkit_lite.tracing.bits.contradictions import is_contradiction
from revkit_lite.tracing.bits.solving import MAX_ENUMERATED_INPUTS, RowFinder

# The literal of a flag: 0 is false, 1 is true, and c ^ 1 is not c.
Condition: TypeAlias = int

Search: TypeAlias = Literal["full", "brief", "none"]

_SAMPLE_ROWS = 32  # few, since each word is evaluated on all of them
_FEW_BITS = 200_000  # nodes, which take about a second to derive
_FEW_WORDS = 200  # of a condition that is worth the prover's time, which is up to some seconds
_PATIENCE = 3  # conditions that the prover may fail on, or that are too long for it
_DIVISIONS = Operator.QUOTIENT, Operator.REMAINDER


class WordRecorder(WordBuilder):
    """Python's exact arithmetic. Bits are derived only for a question that no sample answers.

    If it is `eager`, each word's bits are derived at once, and show constants that ranges miss.

    >>> words = WordRecorder([4, 4])
    >>> total = words.add(words.input(0, 4), words.input(4, 4))
    >>> total.high, hex(words.witness(words.equal(total, 30)))
    (30, '0xff')
    """

    def __init__(self, parameters: Sequence[int], eager: bool = False) -> None:
        super().__init__()
        self._eager, self._bits = eager, bit_blaster(self.nodes, sum(parameters))
        self._solver = RowFinder(self._bits.builder)
        self._is_narrow = sum(parameters) <= MAX_ENUMERATED_INPUTS
        self._parameters, self._patience = parameters, _PATIENCE
        self._flags: dict[int, Number] = {}  # by the literal of their bit
        self._rows = varied_rows(parameters, _SAMPLE_ROWS)
        self.locate: Callable[[], Origin | None] = lambda: None  # the line that is being traced
        self.error: float | None = None  # that a result of type `Fixed` may have
        self._samples: dict[int, list[int]] = {}

    add = partialmethod(WordBuilder.make, Operator.ADD)
    subtract = partialmethod(WordBuilder.make, Operator.SUBTRACT)
    multiply = partialmethod(WordBuilder.make, Operator.MULTIPLY)
    quotient = partialmethod(WordBuilder.make, Operator.QUOTIENT)
    remainder = partialmethod(WordBuilder.make, Operator.REMAINDER)
    power = partialmethod(WordBuilder.make, Operator.POWER)
    inverse = partialmethod(WordBuilder.make, Operator.INVERSE)
    and_ = partialmethod(WordBuilder.make, Operator.AND)
    or_ = partialmethod(WordBuilder.make, Operator.OR)
    xor = partialmethod(WordBuilder.make, Operator.XOR)
    shift_left = partialmethod(WordBuilder.make, Operator.SHIFT_LEFT)
    shift_right = partialmethod(WordBuilder.make, Operator.SHIFT_RIGHT)
    absolute = partialmethod(WordBuilder.make, Operator.ABSOLUTE)
    bit_count = partialmethod(WordBuilder.make, Operator.BIT_COUNT)
    bit_length = partialmethod(WordBuilder.make, Operator.BIT_LENGTH)

    def lookup(self, table: Sequence[int], index: Number) -> Number:
        """Return table[index], for an index that lies within the table."""
        return self.make(Operator.LOOKUP, index, detail=tuple(table))

    def select(self, condition: Condition, one: Number, zero: Number) -> Number:
        """Return `one` where the condition holds, else `zero`."""
        word = self.make(Operator.SELECT, self.number(condition), one, zero)
        if isinstance(word, int) or word in (one, zero) or word.high - word.low <= 1:
            return word
        sides = self._range_where(condition, one), self._range_where(condition ^ 1, zero)
        return self.narrowed(word, min(low for low, _ in sides), max(high for _, high in sides))

    def _range_where(self, condition: Condition, number: Number) -> Range:
        """A comparison with a constant bounds its word, and that word plus a constant."""
        test, (low, high) = self.nodes[node_of(condition)], bounds(number)
        if test.operator is not Operator.LESS or isinstance(number, int):
            return Range(low, high)
        (word, limit), node = map(self.number, test.operands), self.nodes[node_of(number.literal)]
        is_moved = node.operator is Operator.ADD and node.operands[0] == test.operands[0]
        offset = 0 if number == word else self.number(node.operands[1]) if is_moved else None
        if not isinstance(limit, int) or not isinstance(offset, int) or is_negated(number.literal):
            return Range(low, high)
        end = limit + offset
        return (
            Range(max(low, end), high) if is_negated(condition) else Range(low, min(high, end - 1))
        )

    def less(self, a: Number, b: Number) -> Condition:
        """Return where a < b."""
        return self.literal(self.make(Operator.LESS, a, b))

    def equal(self, a: Number, b: Number) -> Condition:
        """Return where a == b."""
        return self.literal(self.make(Operator.EQUAL, a, b))

    def both(self, a: Condition, b: Condition) -> Condition:
        """Return the AND of two conditions."""
        if min(a, b) <= TRUE:
            return a * b
        return self.literal(self.make(Operator.AND, self.number(a), self.number(b)))

    def choose(self, condition: Condition, one: Condition, zero: Condition) -> Condition:
        """Select between two conditions."""
        if one == zero:
            return one
        if FALSE in (one, zero):  # the usual case, by a shorter way
            return self.both(condition ^ (not one), one | zero)
        return self.literal(self.select(condition, self.number(one), self.number(zero)))

    def witness(self, condition: Condition, search: Search = "full") -> int | None:
        """Return a row on which a condition holds, or None. May raise `UndecidedError`.

        A brief `search` gives up on many bits. With none, only a sample or a constant bit decides.
        """
        if condition == FALSE:
            return None
        if (row := self.sampled_row(condition)) is not None:
            return row
        if is_contradiction(self.nodes, condition):
            return None
        size = self._bits.size_of(condition)
        with suppress(LimitError):
            if search == "full" or (search == "brief" and (size < _FEW_BITS or self._is_narrow)):
                return self._solver.witness(self._bits.bit(condition))
            is_cheap = len(self._bits.builder.nodes) + size < _FEW_BITS
            if is_cheap and self._bits.bit(condition) == FALSE:
                return None
        raise UndecidedError

    def is_ruled_out(self, condition: Condition) -> bool:
        """Tell whether short, wide arithmetic is shown on its words never to meet a condition."""
        if self._is_narrow or not self._patience or self.sampled_row(condition) is not None:
            return False
        nodes, is_shown = self.nodes, False
        if len(cone := word_cone(nodes, [condition])) <= _FEW_WORDS:
            if not any(self._is_wide_arithmetic(nodes[index]) for index in cone):
                return False
            is_shown = is_contradiction(nodes, condition) or is_false(
                nodes, self._parameters, condition
            )
        self._patience -= not is_shown
        return is_shown

    def is_disproved(self, condition: Condition) -> bool:
        """The same for short arithmetic of any width, as a last resort."""
        is_short = len(word_cone(self.nodes, [condition])) <= _FEW_WORDS
        return is_short and is_false(self.nodes, self._parameters, condition, hides_products=True)

    def _is_wide_arithmetic(self, node: WordNode) -> bool:
        widths = (self.nodes[node_of(literal)].width for literal in node.operands)
        is_wide = max(widths, default=0) > MAX_ENUMERATED_INPUTS
        return is_wide and (node.operator in _DIVISIONS or self._bits.bulk(node) > 0)

    def sampled_row(self, condition: Condition) -> int | None:
        """Return the first of a few rows on which a condition holds."""
        for index in word_cone(self.nodes, [condition], self._samples):
            self._samples[index] = column_of(self.nodes[index], self._samples, self._rows)
        column = column_at(self._samples, condition)
        return self._rows[column.index(1)] if 1 in column else None

    def _is_a_fixed_power(self, node: WordNode) -> bool:
        """Tell whether a node is a modular power of a fixed unit, which has a block at any size."""
        if node.operator is not Operator.POWER or len(node.operands) < 3:
            return False
        base, _, modulus = map(self.number, node.operands)
        return isinstance(base, int) and isinstance(modulus, int) and math.gcd(base, modulus) == 1

    def _origin_of(self, node: WordNode) -> Origin | None:
        """Branches are merged past their last line, so a selection takes its newest operand's."""
        here = self.locate()
        if here and node.operator is not Operator.SELECT:
            return here
        newest = self.nodes[node_of(max(node.operands, default=0))]
        return newest.origin or here

    def _added(self, node: WordNode) -> Number:
        word = super()._added(node := node._replace(origin=self._origin_of(node)))
        if node.operator is Operator.ROUNDED:  # it has no bits before it is approximated
            return word
        if not self._eager:
            if node.operator is not Operator.CALL and not self._is_a_fixed_power(node):
                check_limit("gates for one operation", self._bits.bulk(node), MAX_GATES)
            return word
        word = self.narrowed(word, *self._bits.range_of(literal := self.literal(word)))
        if isinstance(word, int) or bounds(word) != (0, 1):
            return word
        if (bit := self._bits.bit(literal)) not in self._flags:
            self._flags |= {bit: word, bit ^ 1: negated(word)}
        return self._flags[bit]


def any_one(words: WordRecorder, conditions: Iterable[Condition]) -> Condition:
    """Return where any of some conditions holds."""
    return reduce(partial(one_of, words), conditions, 0)


def one_of(words: WordRecorder, a: Condition, b: Condition) -> Condition:
    """Return the OR of two conditions."""
    return words.both(a ^ 1, b ^ 1) ^ 1


def bit_of(words: WordRecorder, number: Number, position: int) -> Condition:
    """Return one bit of a number."""
    return words.equal(words.and_(number, 1 << position), 0) ^ 1
