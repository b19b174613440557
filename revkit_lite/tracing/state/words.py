"""All that the tracer asks of whatever represents its integers."""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from typing import Protocol, TypeAlias

# A truth value that may depend on the inputs: 0 is false, 1 is true, and c ^ 1 is not c.
Condition: TypeAlias = int


class Word(Protocol):
    """An integer that depends on the inputs, and lies between `low` and `high`."""

    low: int
    high: int


Number: TypeAlias = Word | int


class Words(Protocol):
    """Python's exact arithmetic. A result that is constant comes back as an int.

    No operation fails. Where Python would raise, as on division by 0, the result is arbitrary.
    """

    def add(self, a: Number, b: Number) -> Number: ...
    def subtract(self, a: Number, b: Number) -> Number: ...
    def multiply(self, a: Number, b: Number) -> Number: ...
    def divide(self, a: Number, b: Number) -> tuple[Number, Number]: ...
    def power(self, base: Number, exponent: Number, modulus: Number | None) -> Number: ...
    def and_(self, a: Number, b: Number) -> Number: ...
    def or_(self, a: Number, b: Number) -> Number: ...
    def xor(self, a: Number, b: Number) -> Number: ...
    def shift_left(self, a: Number, count: Number) -> Number: ...
    def shift_right(self, a: Number, count: Number) -> Number: ...
    def absolute(self, a: Number) -> Number: ...
    def bit_count(self, a: Number) -> Number: ...
    def bit_length(self, a: Number) -> Number: ...
    def lookup(self, table: Sequence[int], index: Number) -> Number: ...
    def select(self, condition: Condition, one: Number, zero: Number) -> Number: ...

    def less(self, a: Number, b: Number) -> Condition: ...
    def equal(self, a: Number, b: Number) -> Condition: ...
    def both(self, a: Condition, b: Condition) -> Condition: ...
    def choose(self, condition: Condition, one: Condition, zero: Condition) -> Condition: ...

    def witness(self, condition: Condition) -> int | None:
        """Return a row on which a condition holds, or None. May raise `UndecidedError`."""


def bounds(number: Number) -> tuple[int, int]:
    """Return the least and the greatest value that a number may have."""
    return (number, number) if isinstance(number, int) else (number.low, number.high)


def flag(words: Words, condition: Condition) -> Number:
    """Return a condition as 0 or 1."""
    return words.select(condition, 1, 0)


def any_one(words: Words, conditions: Iterable[Condition]) -> Condition:
    """Return where any of some conditions holds."""
    return reduce(partial(one_of, words), conditions, 0)


def one_of(words: Words, a: Condition, b: Condition) -> Condition:
    """Return the OR of two conditions."""
    return words.both(a ^ 1, b ^ 1) ^ 1


def bit_of(words: Words, number: Number, position: int) -> Condition:
    """Return one bit of a number."""
    return words.equal(words.and_(number, 1 << position), 0) ^ 1
