"""Build words in their normal form, and remember what an expansion stood for."""

from typing import TypeVar

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.word_builder import Number, WordBuilder, bounds, negated
from revkit_lite.ir.word_operators import Operator

_Fact = TypeVar("_Fact")


class Expander(WordBuilder):
    """The words that the operators' expansions share.

    >>> words = Expander()
    >>> bounds(words.absolute(words.make(Operator.ADD, words.input(0, 4), -9)))
    Range(low=0, high=9)
    """

    def __init__(self) -> None:
        super().__init__()
        self._facts: dict[Number, list[object]] = {}

    def note(self, number: Number, fact: object) -> Number:
        """Return a word, and remember how it was spelt, since a later rule may know better."""
        self._facts.setdefault(number, []).insert(0, fact)
        return number

    def facts(self, number: Number, kind: type[_Fact]) -> list[_Fact]:
        """Return what has been noted of a word, the latest first."""
        return [fact for fact in self._facts.get(number, ()) if isinstance(fact, kind)]

    def truth(self, number: Number) -> Number:
        """Return the flag that a word is not 0."""
        return negated(self.make(Operator.EQUAL, number, 0))

    def select(self, flag: Number, one: Number, zero: Number) -> Number:
        """Return `one` where the flag holds, else `zero`."""
        test = self.literal(flag)
        return self.make(Operator.SELECT, flag, self._given(test, one), self._given(test ^ 1, zero))

    def _given(self, truth: int, number: Number) -> Number:
        """Return a number without a selection that a flag, known to hold, settles."""
        node = self.nodes[node_of(literal := self.literal(number))]
        if node.operator is not Operator.SELECT or is_negated(literal):
            return number
        flag, one, zero = node.operands
        return self.number(one if flag == truth else zero) if flag | 1 == truth | 1 else number

    def bits(self, number: Number) -> list[Number]:
        """Return a word's bits as flags, the lowest first."""
        positions = range(max(bounds(number).high, 0).bit_length())
        moved = (self.make(Operator.SHIFT_RIGHT, number, position) for position in positions)
        return [self.make(Operator.AND, each, 1) for each in moved]

    def negated_where(self, flag: Number, number: Number) -> Number:
        """Return minus a word where a flag holds, else the word."""
        if flag == 0:
            return number
        return self.select(flag, self.make(Operator.SUBTRACT, 0, number), number)

    def absolute(self, number: Number) -> Number:
        """Return abs(number)."""
        result = self.negated_where(self.make(Operator.LESS, number, 0), number)
        return self.narrowed(result, 0, bounds(number).size)

    def at_least_one(self, number: Number) -> Number:
        """Return 1 in place of 0, for a word that is not negative."""
        result = self.make(Operator.XOR, number, self.make(Operator.EQUAL, number, 0))
        return self.narrowed(result, 1, max(bounds(number).high, 1))
