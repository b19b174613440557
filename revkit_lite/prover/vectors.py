"""Integers as vectors of bits in a canonical logic, by the schoolbook's arithmetic."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.algebra.integers import width_for
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.integers import (
    ADD,
    INVERSE,
    MULTIPLY,
    QUOTIENT,
    SUBTRACT,
    Integers,
    range_of,
)
from revkit_lite.prover.logics import CanonicalLogic
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.symbols import UnknownEntries

_MAX_INVERTED_BITS = 12  # an inverse is read from a table


class BitVector(NamedTuple):
    """The last bit is the sign."""

    bits: list[int]
    low: int
    high: int


class Vectors(Integers[BitVector]):
    """Only the rows of `care` count. A failure names one by what the bits of `start` are there.

    >>> from revkit_lite.prover.logics import DecisionDiagrams
    >>> numbers = Vectors(logic := DecisionDiagrams(64, steps=10_000))
    >>> x, y = (numbers.of_bits(logic.variables[k::2]) for k in (0, 1))
    >>> numbers.bits(numbers.apply(SUBTRACT, numbers.apply(ADD, x, y), y), 32) == x.bits[:32]
    True
    """

    logic: CanonicalLogic

    def __init__(self, logic: CanonicalLogic) -> None:
        self.logic, self.care = logic, logic.true
        self.start: Sequence[int] = ()

    def constant(self, value: int) -> BitVector:
        bits = [self.logic.true if value >> k & 1 else 0 for k in range(width_for(value, value))]
        return BitVector(bits, value, value)

    def of_bits(self, bits: Sequence[int], is_signed: bool = False) -> BitVector:
        *body, sign = bits if is_signed else [*bits, 0]
        true, top = self.logic.true, 1 << len(body)
        low = mask_of(k for k, bit in enumerate(body) if bit == true) - (top if sign else 0)
        high = mask_of(k for k, bit in enumerate(body) if bit) - (top if sign == true else 0)
        return BitVector([*body[: width_for(low, high) - 1], sign], low, high)

    def bits(self, number: BitVector, stop: int, start: int = 0) -> list[int]:
        own = number.bits[start:stop]
        return own + number.bits[-1:] * (stop - start - len(own))

    def within(self, number: BitVector, low: int, high: int) -> BitVector:
        low, high = max(low, number.low), min(high, number.high)
        if low >= high:
            return self.constant(low)
        body = self.bits(number, width_for(low, high) - 1)
        return BitVector([*body, 0 if low >= 0 else number.bits[-1]], low, high)

    def arithmetic(self, kind: Operator, operands: Sequence[BitVector], detail: Any) -> BitVector:
        low, high = range_of(kind, operands, detail)
        width, logic = width_for(low, high), self.logic
        match kind, operands:
            case Operator.ADD | Operator.SUBTRACT, [a, b]:
                bits = self._sum(self.bits(a, width), self.bits(b, width), kind is SUBTRACT)
            case Operator.MULTIPLY, [a, b]:
                bits = self._product(a, b, width)
            case Operator.SELECT, [flag, one, zero]:
                pairs = zip(self.bits(one, width), self.bits(zero, width), strict=True)
                bits = [logic.mux(flag.bits[0], *pair) for pair in pairs]
            case Operator.QUOTIENT | Operator.REMAINDER, [a, b]:
                return self._long_division(kind, a, b)
            case Operator.LOOKUP, [index] if not isinstance(detail, UnknownEntries):
                size = (len(detail) - 1).bit_length()
                bits = logic.look_up(detail, self.bits(index, size), width)
            case Operator.INVERSE, [residue, modulus] if not modulus.low >> _MAX_INVERTED_BITS:
                size = modulus.low.bit_length()
                table = [INVERSE.value_of(row, modulus.low) for row in range(1 << size)]
                bits = logic.look_up(table, self.bits(residue, size), width)
            case _:
                raise UnprovedError
        return BitVector(bits, low, high)

    def _sum(self, a: Sequence[int], b: Sequence[int], subtracts: bool) -> list[int]:
        """Where two bits differ the carry passes, and where they agree the borrow does."""
        xor, mux, carry, total = self.logic.xor, self.logic.mux, 0, []
        for x, y in zip(a, b, strict=True):
            total.append(xor(differs := xor(x, y), carry))
            if len(total) < len(a):
                carry = mux(differs, y, carry) if subtracts else mux(differs, carry, y)
        return total

    def _product(self, a: BitVector, b: BitVector, width: int) -> list[int]:
        a, b = sorted((a, b), key=lambda each: len(each.bits) - each.bits.count(0))
        total = [0] * width
        for shift, flag in enumerate(a.bits[:width]):
            if flag:
                row = [self.logic.and_(flag, bit) for bit in self.bits(b, width - shift)]
                is_the_sign = shift == len(a.bits) - 1
                is_first = not is_the_sign and not any(total)
                total[shift:] = row if is_first else self._sum(total[shift:], row, is_the_sign)
        return total

    def _long_division(self, kind: Operator, a: BitVector, b: BitVector) -> BitVector:
        offset = max(-(a.low // max(b.low, 1)), 0)  # so many divisors make a dividend positive
        a = self.apply(ADD, a, self.apply(MULTIPLY, b, offset))
        size = b.high.bit_length() + 2
        rest, divisor, quotient = [0] * size, self.bits(b, size), []
        for bit in reversed(a.bits[:-1]):
            rest = [bit, *rest[:-1]]
            *_, is_short = less = self._sum(rest, divisor, subtracts=True)
            rest = [self.logic.mux(is_short, *pair) for pair in zip(rest, less, strict=True)]
            quotient.append(self.logic.xor(is_short, self.logic.true))
        if kind is QUOTIENT:
            return self.apply(SUBTRACT, self.of_bits(quotient[::-1]), offset)
        return self.of_bits(rest)

    def confirm_same(self, have: Sequence[int], want: Sequence[int]) -> None:
        logic = self.logic
        for a, b in zip(have, want, strict=True):
            if a != b and (wrong := logic.and_(self.care, logic.xor(a, b))):
                row = mask_of(k for k, bit in enumerate(logic.example(wrong, self.start)) if bit)
                raise UnprovedError("it is false on some input", row)
