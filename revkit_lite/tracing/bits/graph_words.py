"""The interface `Words`, on an XOR-AND graph."""

from collections.abc import Sequence
from typing import cast

from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.tracing.bits import arithmetic
from revkit_lite.tracing.bits.solving import Solver
from revkit_lite.tracing.bits.word import BitWord
from revkit_lite.tracing.state.words import Condition, Number


def _plain(word: BitWord) -> Number:
    return word.low if word.low == word.high else word


class GraphWords:
    """A condition is a literal of `builder`. The methods are those of `Words`.

    >>> words = GraphWords(8)
    >>> total = words.add(words.input(0, 4), words.input(4, 4))
    >>> total.high, words.builder.graph(words.bits(total)).ands
    (30, 4)
    """

    def __init__(self, inputs: int) -> None:
        self.builder = GraphBuilder(inputs)
        self.both, self.choose = self.builder.and_, self.builder.mux
        self.witness = Solver(self.builder).witness

    def input(self, start: int, width: int) -> Number:
        """Return some of the inputs as an unsigned number."""
        bits = self.builder.inputs[start : start + width]
        return _plain(BitWord.of_bits(self.builder, [*bits, FALSE]))

    def bits(self, number: Number) -> list[int]:
        """Return a number's literals, lowest first. The last is the sign."""
        return self._word(number).bits

    def _word(self, number: Number) -> BitWord:
        if isinstance(number, int):
            return arithmetic.constant(self.builder, number)
        return cast(BitWord, number)

    def add(self, a: Number, b: Number) -> Number:
        if isinstance(a, int) and isinstance(b, int):
            return a + b
        return _plain(arithmetic.add(self._word(a), self._word(b)))

    def subtract(self, a: Number, b: Number) -> Number:
        if isinstance(b, int):
            return self.add(a, -b)
        return _plain(arithmetic.subtract(self._word(a), self._word(b)))

    def multiply(self, a: Number, b: Number) -> Number:
        return _plain(arithmetic.multiply(self._word(a), self._word(b)))

    def divide(self, a: Number, b: Number) -> tuple[Number, Number]:
        quotient, rest = arithmetic.divide(self._word(a), self._word(b))
        return _plain(quotient), _plain(rest)

    def power(self, base: Number, exponent: Number, modulus: Number | None) -> Number:
        reducer = None if modulus is None else self._word(modulus)
        return _plain(arithmetic.power(self._word(base), self._word(exponent), reducer))

    def and_(self, a: Number, b: Number) -> Number:
        return _plain(arithmetic.and_(self._word(a), self._word(b)))

    def or_(self, a: Number, b: Number) -> Number:
        return _plain(arithmetic.or_(self._word(a), self._word(b)))

    def xor(self, a: Number, b: Number) -> Number:
        return _plain(arithmetic.xor(self._word(a), self._word(b)))

    def shift_left(self, a: Number, count: Number) -> Number:
        return _plain(arithmetic.shift(self._word(a), self._word(count), left=True))

    def shift_right(self, a: Number, count: Number) -> Number:
        return _plain(arithmetic.shift(self._word(a), self._word(count), left=False))

    def absolute(self, a: Number) -> Number:
        return _plain(arithmetic.absolute(self._word(a)))

    def bit_count(self, a: Number) -> Number:
        return _plain(arithmetic.bit_count(self._word(a)))

    def bit_length(self, a: Number) -> Number:
        return _plain(arithmetic.bit_length(self._word(a)))

    def lookup(self, table: Sequence[int], index: Number) -> Number:
        return _plain(arithmetic.lookup(table, self._word(index)))

    def select(self, condition: Condition, one: Number, zero: Number) -> Number:
        return _plain(arithmetic.select(condition, self._word(one), self._word(zero)))

    def less(self, a: Number, b: Number) -> Condition:
        return arithmetic.less(self._word(a), self._word(b))

    def equal(self, a: Number, b: Number) -> Condition:
        return arithmetic.equal(self._word(a), self._word(b))
