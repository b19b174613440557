"""What each term is, as an integer polynomial in earlier ones.

A variable is a word, some of its bits, or any one bit. A bit's square is that bit.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from revkit_lite.algebra.cubes import lowest, mask_of
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.tables import butterflies
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_ranges import Range
from revkit_lite.prover.integers import QUOTIENT, is_flag, width_of
from revkit_lite.prover.quantities import Quantities, field_range
from revkit_lite.prover.symbols import UnknownEntries
from revkit_lite.prover.terms import Connective, Quantity

_MAX_OPERANDS = 5  # of an AND or an XOR that is written out, which may double the terms for each
_WHOLE = -1


class Variable(NamedTuple):
    """The bits from `start` to `stop` of a source, whose index is half the rank.

    An XOR has the odd rank just above that of its latest atom, and its node as `start`.
    """

    rank: int
    start: int = 0
    stop: int = _WHOLE

    @property
    def is_a_bit(self) -> bool:
        """Whether it is 0 or 1."""
        return self.stop == self.start + 1


Product: TypeAlias = tuple[Variable, ...]  # the latest first
Terms: TypeAlias = dict[Product, int]  # a polynomial, by the coefficient of each product
ONE: Terms = {(): 1}


def combination(*weighted: tuple[int, Terms]) -> Terms:
    """Return a weighted sum."""
    total: Terms = {}
    for weight, terms in weighted:
        for product, coefficient in terms.items():
            total[product] = total.get(product, 0) + weight * coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}


def joined(a: Product, b: Product) -> Product:
    """Multiply two products."""
    if not (a and b):
        return a or b
    return tuple(sorted([*a, *[x for x in b if not (x in a and x.is_a_bit)]], reverse=True))


def times(first: Terms, second: Terms) -> Terms:
    """Multiply two polynomials.

    >>> either = {(Variable(0, 0, 1),): 1, (): -1}
    >>> times(either, either) == combination((-1, either))
    True
    """
    return combination(
        *((k, {joined(a, b): j}) for a, j in first.items() for b, k in second.items())
    )


def whole(word: Quantity) -> Variable:
    """Return the variable of a word."""
    return Variable(2 * word.index, 0, 1 if is_flag(word) else _WHOLE)


class Definitions:
    """Reads terms as polynomials. The word `zero`, if any, counts as 0."""

    def __init__(self, words: Quantities, zero: Quantity | None = None) -> None:
        self.words, self._terms, self._zero = words, words.logic, zero

    def source(self, rank: int) -> Connective | Quantity | None:
        """Return what has a rank, unless XORs do."""
        return None if rank % 2 else self._terms.sources[rank // 2]

    def of_word(self, word: Quantity) -> Terms:
        """Return a word's variable or its fixed value."""
        if word is self._zero:
            return {}
        return combination((word.low, ONE)) if word.low == word.high else {(whole(word),): 1}

    def of_bit(self, literal: int) -> Terms:
        """Return a literal's variable, or 1 minus that."""
        if literal <= TRUE:
            return dict(ONE) if literal else {}
        terms, node = self._terms, node_of(literal)
        if maker := terms.makers[node]:
            variable = Variable(2 * maker.index, terms.positions[node], terms.positions[node] + 1)
        else:
            latest = max(terms.source(atom).index for atom in terms.summands(literal))
            variable = Variable(2 * latest + 1, node, node + 1)
        return {(): 1, (variable,): -1} if is_negated(literal) else {(variable,): 1}

    def range_of(self, variable: Variable) -> Range:
        """Return the values that a variable can take."""
        word, (_, start, stop) = self.source(variable.rank), variable
        if not isinstance(word, Quantity):
            return Range(0, 1)
        if variable.is_a_bit and (fixed := word.atoms.get(start, 2)) <= TRUE:
            return Range(fixed, fixed)
        return Range(word.low, word.high) if stop == _WHOLE else field_range(word, start, stop)

    def pieces(self, word: Quantity, variables: Collection[Variable]) -> dict[Variable, Terms]:
        """Cut a word wherever some of its variables end. Return these and the whole, as sums.

        The lowest piece comes first in the whole.
        """
        own = whole(word)
        cuts = {end for _, start, stop in variables if stop != _WHOLE for end in (start, stop)}
        if not cuts:
            return {each: {(own,): 1} for each in (*variables, Variable(own.rank))}
        top = max(width_of(word), *cuts)
        ends = sorted(cuts | {0, top, top - (word.low < 0)})
        places = {end: place for place, end in enumerate(ends)}
        pieces = [Variable(own.rank, *pair) for pair in pairwise(ends)]

        def total(start: int, stop: int) -> Terms:
            return {
                (each,): 1 << each.start - start for each in pieces[places[start] : places[stop]]
            }

        all_bits = total(0, top)
        if word.low < 0:
            all_bits[pieces[-1],] *= -1
        found = {x: all_bits if x.stop == _WHOLE else total(x.start, x.stop) for x in variables}
        return found | {Variable(own.rank): all_bits}

    def of_a_bit(self, variable: Variable) -> Terms | None:
        """Return the definition of an AND, a name or an XOR, unless it is long."""
        source, total = self.source(variable.rank), ONE
        if isinstance(source, Connective):
            literals = list(source.operands)
        else:
            literals = [2 * atom for atom in self._terms.summands(2 * variable.start)]
        if len(literals) > _MAX_OPERANDS:
            return None
        for bit in map(self.of_bit, literals):  # 1 - 2 (a ^ b) = (1 - 2a) (1 - 2b)
            total = times(total, bit if source else combination((1, ONE), (-2, bit)))
        return total if source else {product: -k // 2 for product, k in total.items() if product}

    def of_a_word(self, word: Quantity, modulus: int = 0) -> Terms | None:
        """Return a word's definition, if it has one. A table's may hold only for the `modulus`."""
        match word.operator, list(map(self.of_word, word.operands)):
            case None, _:
                return self._of_a_register(word.bits)
            case Operator.ADD | Operator.SUBTRACT, [a, b]:
                return combination((1, a), (1 if word.operator is Operator.ADD else -1, b))
            case Operator.MULTIPLY, [a, b]:
                return times(a, b)
            case Operator.SELECT, [flag, one, zero]:
                return combination((1, zero), (1, times(flag, one)), (-1, times(flag, zero)))
            case Operator.REMAINDER, [a, divisor]:
                quotient = self.of_word(self.words.arithmetic(QUOTIENT, word.operands, ()))
                return combination((1, a), (-1, times(divisor, quotient)))
            case Operator.LOOKUP, _ if not isinstance(word.detail, UnknownEntries):
                index = self.words.bits(word.operands[0], (len(word.detail) - 1).bit_length())
                return self.interpolated(word.detail, index, modulus)
        return None

    def _of_a_register(self, bits: Sequence[int]) -> Terms:
        *body, sign = bits
        ones = mask_of(k for k, bit in enumerate(body) if bit == TRUE)
        parts = [(ones, ONE), (-1 << len(body), self.of_bit(sign))]
        for first, size, literal, word, start in self.words.runs(body):
            if not word:
                parts.append((1 << first, self.of_bit(literal)))
                continue
            field: Terms = {(Variable(2 * word.index, start, start + size),): 1}
            if is_negated(literal):
                field = combination(((1 << size) - 1, ONE), (-1, field))
            parts.append((1 << first, field))
        return combination(*parts)

    def interpolated(self, table: Sequence[int], index: Sequence[int], modulus: int) -> Terms:
        """Return the polynomial in an index's bits that takes a table's values."""
        flips = mask_of(k for k, bit in enumerate(index) if is_negated(bit))
        rows = np.array([table[row ^ flips] for row in range(len(table))], object)
        coefficients = butterflies(rows, np.subtract)
        if modulus:
            coefficients %= modulus
        bits, products = [self.of_bit(bit & ~1) for bit in index], {0: ONE}

        def product(mask: int) -> Terms:
            if mask not in products:
                products[mask] = times(product(mask & mask - 1), bits[lowest(mask)])
            return products[mask]

        return combination(
            *((coefficients[k], product(int(k))) for k in np.flatnonzero(coefficients))
        )


def variables_in(polynomials: Iterable[Terms]) -> set[Variable]:
    """Return those that occur."""
    return {variable for terms in polynomials for product in terms for variable in product}


def substituted(terms: Terms, values: dict[Variable, Terms]) -> Terms:
    """Return a polynomial with others in the place of some variables."""
    total: Terms = {}
    for product, coefficient in terms.items():
        part = {tuple([x for x in product if x not in values]): coefficient}
        for variable in product:
            if variable in values:
                part = times(part, values[variable])
        for each, k in part.items():
            total[each] = total.get(each, 0) + k
    return {product: coefficient for product, coefficient in total.items() if coefficient}
