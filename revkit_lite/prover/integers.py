"""Integers on symbolic bits: every word operator, by way of a few that a subclass gives.

Each identity here is a lemma, which is tested on every case at small widths.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Generic, Protocol, TypeVar

from revkit_lite.algebra.integers import is_power_of_two, width_for
from revkit_lite.ir.limits import MAX_WORD_BITS
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.ir.word_ranges import Range
from revkit_lite.prover.logics import Logic
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.symbols import UnknownEntries

ADD, SUBTRACT, MULTIPLY = Operator.ADD, Operator.SUBTRACT, Operator.MULTIPLY
QUOTIENT, REMAINDER, INVERSE = Operator.QUOTIENT, Operator.REMAINDER, Operator.INVERSE
LESS, EQUAL, SELECT, LOOKUP = Operator.LESS, Operator.EQUAL, Operator.SELECT, Operator.LOOKUP
AND, OR, XOR, FIELD_PRODUCT = Operator.AND, Operator.OR, Operator.XOR, Operator.FIELD_PRODUCT

_ANY_ENTRY = Range(-1 << MAX_WORD_BITS, 1 << MAX_WORD_BITS)  # wider than any word of a graph


class Bounded(Protocol):
    """An integer between `low` and `high`."""

    @property
    def low(self) -> int: ...
    @property
    def high(self) -> int: ...


Value = TypeVar("Value", bound=Bounded)


def width_of(number: Bounded) -> int:
    """Return the bits of a number, with a sign only if it can be negative."""
    return width_for(number.low, number.high) - (number.low >= 0)


def is_flag(number: Bounded) -> bool:
    """Tell whether a number is 0 or 1."""
    return number.low >= 0 and number.high <= 1


def range_of(kind: Operator, operands: Sequence[Bounded], detail: Any) -> Range:
    """Return the range of a result. No range that a graph or a planner states is believed."""
    if isinstance(detail, UnknownEntries):
        return _ANY_ENTRY
    return kind.given(detail, kind.range_of)(*(Range(x.low, x.high) for x in operands))


class Integers(Generic[Value]):
    """Numbers of some kind, and what can be shown of them on all inputs that occur."""

    logic: Logic

    def constant(self, value: int) -> Value:
        """Return a fixed number."""
        raise NotImplementedError

    def of_bits(self, bits: Sequence[int], is_signed: bool = False) -> Value:
        """Return the number that has some bits, the lowest first."""
        raise NotImplementedError

    def bits(self, number: Value, stop: int, start: int = 0) -> list[int]:
        """Return some bits of a number in two's complement."""
        raise NotImplementedError

    def within(self, number: Value, low: int, high: int) -> Value:
        """Return a number that is known to lie in a range."""
        raise NotImplementedError

    def arithmetic(self, kind: Operator, operands: Sequence[Value], detail: Any) -> Value:
        """Add, subtract, multiply, select by a flag, look up within a table, or invert a residue.

        Or divide by a positive number, which is fixed if the dividend can be negative.
        """
        raise NotImplementedError

    def confirm_same(self, have: Sequence[int], want: Sequence[int]) -> None:
        """Raise `UnprovedError` unless some bits are equal on every input that occurs."""
        raise NotImplementedError

    def confirm(self, kind: Operator, a: Value, b: Value, holds: bool) -> None:
        """Do the same for a comparison, or for its negation."""
        self.confirm_same(self.bits(self.apply(kind, a, b), 1), [self.logic.true if holds else 0])

    def assume(self, kind: Operator, a: Value, b: Value, holds: bool) -> None:
        """Take note of a comparison that holds on every input that occurs, or on none."""

    def register(self, bits: Sequence[int]) -> Value:
        """Return what some lines hold."""
        return self.of_bits(bits)

    @contextmanager
    def sweeping(self, is_on: bool) -> Iterator[None]:
        """Say whether new values are to be merged with equal ones that are known."""
        yield

    def apply(self, kind: Operator, *given: Value | int, detail: Any = ()) -> Value:
        """Return what any operator gives."""
        operands = [self.constant(x) if isinstance(x, int) else x for x in given]
        if all(x.low == x.high for x in operands) and not isinstance(detail, UnknownEntries):
            return self.constant(meaning(kind, detail)(*(x.low for x in operands)))
        low, high = range_of(kind, operands, detail)
        if low == high:
            return self.constant(low)
        return self.within(self._lowered(kind, operands, detail), low, high)

    def _lowered(self, kind: Operator, operands: list[Value], detail: Any) -> Value:
        apply = self.apply
        match kind, operands:
            case Operator.ADD | Operator.SUBTRACT | Operator.MULTIPLY, _:
                return self.arithmetic(kind, operands, ())
            case Operator.SELECT, [flag, one, zero]:
                flag = flag if is_flag(flag) else apply(XOR, apply(EQUAL, flag, 0), 1)
                if flag.low == flag.high:
                    return one if flag.low else zero
                return self.arithmetic(kind, [flag, one, zero], ())
            case Operator.AND | Operator.OR | Operator.XOR, [a, b]:
                return self._bitwise(kind, a, b)
            case Operator.LESS, [a, b]:
                width = width_for((gap := apply(SUBTRACT, a, b)).low, gap.high)
                return self.of_bits(self.bits(gap, width, width - 1))
            case Operator.EQUAL, [a, b]:
                return self.equality(a, b)
            case Operator.SHIFT_LEFT | Operator.SHIFT_RIGHT, [a, count]:
                return self._shifted(kind, a, count)
            case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
                return self._divided(kind, a, b)
            case Operator.ABSOLUTE, [a]:
                return self._negated_where(apply(LESS, a, 0), a)
            case Operator.BIT_COUNT | Operator.BIT_LENGTH, [a]:
                return self._counted(kind, apply(Operator.ABSOLUTE, a))
            case Operator.POWER, [base, exponent, *modulus]:
                return self._power(base, exponent, modulus)
            case Operator.FIELD_PRODUCT, [a, b]:
                size, polynomial = detail
                return self._field_product(self.bits(a, size), self.bits(b, size), polynomial)
            case Operator.INVERSE, [a, modulus] if 0 < modulus.low == modulus.high:
                return self.arithmetic(kind, [apply(REMAINDER, a, modulus), modulus], ())
            case Operator.LOOKUP, [index]:
                rows = 1 << (len(detail) - 1).bit_length()
                if rows > len(detail):
                    if isinstance(detail, UnknownEntries):
                        raise UnprovedError("an unknown table has no row for some index")
                    detail += detail[-1:] * (rows - len(detail))
                return self.arithmetic(kind, [apply(AND, index, rows - 1)], detail)
        raise UnprovedError(f"the prover has no rule for the operator {kind.name}")

    def _bitwise(self, kind: Operator, a: Value, b: Value) -> Value:
        logic, (low, high) = self.logic, range_of(kind, [a, b], ())
        width = width_of(Range(low, high))
        pairs = zip(self.bits(a, width), self.bits(b, width), strict=True)
        if kind is OR:
            bits = [logic.xor(logic.xor(x, y), logic.and_(x, y)) for x, y in pairs]
        else:
            gate = logic.and_ if kind is AND else logic.xor
            bits = [gate(x, y) for x, y in pairs]
        return self.of_bits(bits, low < 0)

    def equality(self, a: Value, b: Value) -> Value:
        """Return the flag a == b."""
        logic, width = self.logic, width_of(Range(min(a.low, b.low), max(a.high, b.high)))
        pairs = zip(self.bits(a, width), self.bits(b, width), strict=True)
        return self.of_bits(
            [logic.all_of([logic.xor(x, logic.xor(y, logic.true)) for x, y in pairs])]
        )

    def _flags_of_a_count(self, count: Value) -> list[Value]:
        """A negative count acts as 0."""
        count = self.apply(SELECT, self.apply(LESS, count, 0), 0, count)
        return [self.of_bits([bit]) for bit in self.bits(count, max(count.high, 0).bit_length())]

    def _shifted(self, kind: Operator, a: Value, count: Value) -> Value:
        if count.low < count.high:
            for position, flag in enumerate(self._flags_of_a_count(count)):
                a = self.apply(SELECT, flag, self.apply(kind, a, 1 << position), a)
            return a
        if kind is Operator.SHIFT_LEFT:
            return self.apply(MULTIPLY, a, 1 << max(count.low, 0))
        width = width_for(a.low, a.high)
        return self.of_bits(self.bits(a, width, min(max(count.low, 0), width - 1)), is_signed=True)

    def _negated_where(self, flag: Value, a: Value) -> Value:
        return self.apply(SELECT, flag, self.apply(SUBTRACT, 0, a), a)

    def _divided(self, kind: Operator, a: Value, b: Value) -> Value:
        apply = self.apply
        if b.low < 0:
            sign = apply(LESS, b, 0)
            result = apply(kind, self._negated_where(sign, a), apply(Operator.ABSOLUTE, b))
            return result if kind is QUOTIENT else self._negated_where(sign, result)
        if not b.low:  # which acts as 1
            b = self.within(apply(XOR, b, apply(EQUAL, b, 0)), 1, max(b.high, 1))
        if b.low == b.high and is_power_of_two(b.low):
            if kind is REMAINDER:
                return apply(AND, a, b.low - 1)
            return apply(Operator.SHIFT_RIGHT, a, b.low.bit_length() - 1)
        if a.low < 0 and b.low < b.high:  # a // b is ~(~a // b), and a % b is b + ~(~a % b)
            sign = apply(LESS, a, 0)
            mask = apply(SELECT, sign, -1, 0)
            size = self.within(apply(XOR, a, mask), 0, max(a.high, ~a.low))
            result = apply(XOR, apply(kind, size, b), mask)
            return result if kind is QUOTIENT else apply(ADD, result, apply(SELECT, sign, b, 0))
        if a.low >= 0 and a.high < b.low:
            return self.constant(0) if kind is QUOTIENT else a
        return self.arithmetic(kind, [a, b], ())

    def _counted(self, kind: Operator, size: Value) -> Value:
        total = counts = self.constant(0)
        for bit in reversed(self.bits(size, size.high.bit_length())):
            flag = self.of_bits([bit])
            counts = flag if kind is Operator.BIT_COUNT else self.apply(OR, counts, flag)
            total = self.apply(ADD, total, counts)
        return total

    def _field_product(self, x: list[int], y: list[int], modulus: int) -> Value:
        """Shift and add."""
        logic, degree = self.logic, modulus.bit_length() - 1
        x, total = x + [0] * (degree - len(x)), [0] * degree
        for flag in y:
            total = [
                logic.xor(bit, logic.and_(flag, other)) for bit, other in zip(total, x, strict=True)
            ]
            *x, top = [0, *x]
            x = [logic.xor(bit, top) if modulus >> k & 1 else bit for k, bit in enumerate(x)]
        return self.of_bits(total)

    def _power(self, base: Value, exponent: Value, modulus: Sequence[Value]) -> Value:
        def reduced(number: Value) -> Value:
            return self.apply(REMAINDER, number, *modulus) if modulus else number

        result = reduced(self.constant(1))
        for position, flag in enumerate(self._flags_of_a_count(exponent)):
            base = reduced(self.apply(MULTIPLY, base, base) if position else base)
            result = reduced(self.apply(MULTIPLY, result, self.apply(SELECT, flag, base, 1)))
        return result
