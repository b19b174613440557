"""The table of word operators: what each gives on Python's integers, and its range.

No operator fails. Where Python would raise, the function never uses the result, but a circuit
still computes one: a divisor of 0 acts as 1, a negative count as 0, and a missing inverse as 0.
How an operator is compiled is in `compiler/operators`.
"""

import math
import operator
from collections.abc import Callable, Sequence
from enum import Enum
from functools import partial
from typing import Any, TypeVar

from revkit_lite.algebra.binary_fields import field_product
from revkit_lite.ir import word_ranges as ranges
from revkit_lite.ir.word_ranges import Range, spanning

_Result = TypeVar("_Result")


def _power(base: int, exponent: int, modulus: int | None = None) -> int:
    return int(pow(base, max(exponent, 0), 1 if modulus == 0 else modulus))


def _scaled(fixed: Sequence[int], value: int, exponent: int) -> int:
    base, modulus = fixed
    return value * _power(base, exponent, modulus) % modulus


def _inverse(residue: int, modulus: int) -> int:
    return pow(residue, -1, modulus) if math.gcd(residue, modulus) == 1 else 0


def _entry(table: Sequence[int], index: int) -> int:
    """A lookup reads the low bits of its index, up to the table's end."""
    last = len(table) - 1
    return table[min(index & (1 << last.bit_length()) - 1, last)]


def _accumulated(detail: Sequence[Any], total: int, *factors: int) -> Any:
    term, width = detail
    low_bits = (factor & (1 << size) - 1 for factor, size in zip(factors, term.sizes, strict=True))
    return term.added(total, width, *low_bits)


class Operator(Enum):
    """A value and a range. Both take a node's detail first, except for SELECT.

    >>> Operator.QUOTIENT.value_of(7, 2), Operator.ADD.range_of(Range(0, 3), Range(1, 1))
    (3, Range(low=1, high=4))
    """

    value_of: Callable[..., int]
    range_of: Callable[..., Range]

    def __new__(cls, value_of: Callable[..., int], range_of: Callable[..., Range]) -> "Operator":
        member = object.__new__(cls)
        member._value_ = len(cls.__members__) + 1
        member.value_of, member.range_of = value_of, range_of
        return member

    CONSTANT = int, Range
    INPUT = (  # its detail is the first input bit, and how many there are
        lambda place, row: row >> place[0] & (1 << place[1]) - 1,
        lambda place: Range(0, (1 << place[1]) - 1),
    )
    ADD = operator.add, lambda a, b: Range(a.low + b.low, a.high + b.high)
    SUBTRACT = operator.sub, lambda a, b: Range(a.low - b.high, a.high - b.low)
    MULTIPLY = operator.mul, ranges.of_product
    QUOTIENT = lambda a, b: a // (b or 1), ranges.of_quotient
    REMAINDER = lambda a, b: a % (b or 1), ranges.of_remainder
    POWER = _power, ranges.of_power
    INVERSE = _inverse, lambda _, modulus: ranges.of_residue(modulus)  # which is a constant
    SCALE = _scaled, lambda fixed, *_: Range(0, fixed[1] - 1)  # its detail is the base and modulus
    AND = operator.and_, ranges.of_and
    OR = operator.or_, ranges.of_or
    XOR = operator.xor, ranges.of_xor
    SHIFT_LEFT = lambda a, count: a << max(count, 0), ranges.of_left_shift
    SHIFT_RIGHT = (
        lambda a, count: a >> count if count > 0 else a,
        lambda a, count: spanning([x >> max(k, 0) for x in a for k in count]),
    )
    ABSOLUTE = abs, lambda a: Range(max(a.low, -a.high, 0), a.size)
    BIT_COUNT = int.bit_count, lambda a: Range(0, a.size.bit_length())
    BIT_LENGTH = int.bit_length, lambda a: Range(0, a.size.bit_length())
    LOOKUP = _entry, lambda table, _: spanning(table)  # its detail is the table
    SELECT = lambda flag, a, b: a if flag else b, lambda _, a, b: spanning([*a, *b])
    LESS = lambda a, b: int(a < b), lambda a, b: Range(int(a.high < b.low), int(a.low < b.high))
    EQUAL = (
        lambda a, b: int(a == b),
        lambda a, b: Range(0, int(a.low <= b.high and b.low <= a.high)),
    )
    FIELD_PRODUCT = (  # its detail is the bits that it reads of each factor, and the polynomial
        lambda fixed, a, b: field_product(a % (1 << fixed[0]), b % (1 << fixed[0]), fixed[1]),
        lambda fixed, *_: Range(0, (1 << fixed[1].bit_length() - 1) - 1),
    )
    CALL = (  # its detail is the one `Callee`, whose results lie side by side
        lambda callee, *arguments: callee[0].result(arguments),
        lambda callee, *_: Range(0, (1 << callee[0].width) - 1),
    )
    ACCUMULATE = (  # its detail is a term of `ir/piecewise.py`, and the width of the total
        _accumulated,
        lambda detail, *_: Range(0, (1 << detail[1]) - 1),
    )
    # Its detail is the one `Rounding`, and its first operand says where that is used. It is
    # approximated before any plan is made.
    ROUNDED = (
        lambda rounding, _, *words: rounding[0].raw(words),
        lambda rounding, *_: Range(0, (1 << rounding[0].kind.bits) - 1),
    )

    def given(
        self, detail: Sequence[Any], function: Callable[..., _Result]
    ) -> Callable[..., _Result]:
        """Return one of this operator's functions, with the detail filled in if it takes that."""
        return partial(function, detail) if detail and self is not Operator.SELECT else function


NESTED = Operator.CALL, Operator.ACCUMULATE  # these bring their own blocks
SUMS = Operator.ADD, Operator.SUBTRACT


def meaning(kind: Operator, detail: Sequence[Any] = ()) -> Callable[..., int]:
    """Return an operator as a function of its operands."""
    return kind.given(detail, kind.value_of)
