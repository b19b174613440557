"""Prove a congruence of two long products, whose factors are fixed and chosen by bits.

A modular power is such a product. As a polynomial it would have a term for every exponent.
"""

import heapq
import math
from collections import Counter
from collections.abc import Sequence

import attrs

from revkit_lite.algebra.literals import is_negated
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.symbols import UnknownEntries
from revkit_lite.prover.terms import Quantity

_MAX_DEPTH = 8  # of selections within the side of a selection
_MAX_POWER = 9  # of a word, which is opened once for each; squarings would double that each time


@attrs.define
class _Factors:
    """A fixed number, times the factor of each literal that holds."""

    modulus: int
    fixed: int = 1
    chosen: dict[int, int] = attrs.Factory(dict)

    def choose(self, bit: int, factor: int) -> None:
        if bit == TRUE or (is_negated(bit) and math.gcd(factor, self.modulus) == 1):
            self.fixed = self.fixed * factor % self.modulus
            if bit == TRUE:
                return
            bit, factor = bit ^ 1, pow(factor, -1, self.modulus)
        if bit != FALSE and (factor := self.chosen.pop(bit, 1) * factor % self.modulus) != 1:
            self.chosen[bit] = factor


def are_equal_products(words: Quantities, a: Quantity, b: Quantity, modulus: int) -> bool:
    """Tell whether two words are shown to be congruent, as products of the same factors.

    >>> from revkit_lite.prover.terms import BitTerms
    >>> words = Quantities(BitTerms(rows=0))
    >>> power = words.apply(Operator.POWER, 2, exponent := words.input(200, []), 1009)
    >>> square = words.apply(Operator.MULTIPLY, power, power)
    >>> are_equal_products(words, square, words.apply(Operator.POWER, 4, exponent, 1009), 1009)
    True
    """
    sides = _cancelled(words, a, b, modulus, _MAX_DEPTH)
    return sides is not None and sides[0] == sides[1]


def _cancelled(
    words: Quantities, a: Quantity, b: Quantity, modulus: int, depth: int
) -> tuple[_Factors, _Factors] | None:
    """Open the latest word of either side, and drop those of both, until no word is left."""
    first, second = _Factors(modulus), _Factors(modulus)
    powers = Counter[Quantity]()  # of each word in a / b
    waiting: list[tuple[bool, int, Quantity]] = []  # fixed words come first

    def multiply(word: Quantity, sign: int) -> None:
        if word not in powers:
            heapq.heappush(waiting, (word.low < word.high, -word.index, word))
        powers[word] += sign

    multiply(a, 1)
    multiply(b, -1)
    while waiting:
        word = heapq.heappop(waiting)[-1]
        if abs(power := powers.pop(word)) > _MAX_POWER:
            return None
        side, sign = (first, 1) if power > 0 else (second, -1)
        for _ in range(abs(power)):
            if (factors := _opened(words, word, side, depth)) is None:
                return None
            for factor in factors:
                multiply(factor, sign)
    return first, second


def _opened(
    words: Quantities, word: Quantity, side: _Factors, depth: int
) -> Sequence[Quantity] | None:
    """Give a side a product's fixed and chosen factors, and return the others."""
    modulus = side.modulus
    match word.operator, word.operands:
        case _ if word.low == word.high:
            side.choose(TRUE, word.low)
            return []
        case Operator.MULTIPLY, factors:
            return factors
        case Operator.REMAINDER, [dividend, divisor] if divisor.low == divisor.high == modulus:
            return [dividend]
        case Operator.SELECT, [flag, one, zero] if depth:
            sides = _cancelled(words, one, zero, modulus, depth - 1)
            if not sides or any(each.chosen for each in sides):
                return None
            where_one, where_zero = (each.fixed for each in sides)
            if math.gcd(where_zero, modulus) > 1:
                return None
            side.choose(words.bits(flag, 1)[0], where_one * pow(where_zero, -1, modulus))
            return [zero]
        case Operator.LOOKUP, [index] if not isinstance(table := word.detail, UnknownEntries):
            if math.gcd(table[0], modulus) > 1:
                return None
            rows, unit = [table[0] % modulus], pow(table[0], -1, modulus)
            side.choose(TRUE, table[0])
            for bit in words.bits(index, (len(table) - 1).bit_length()):
                side.choose(bit, factor := table[len(rows)] * unit % modulus)
                rows += [row * factor % modulus for row in rows]
            return [] if rows == [value % modulus for value in table] else None
    return None
