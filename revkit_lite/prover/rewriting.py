"""Prove a congruence by backward rewriting: replace the latest term until nothing is left.

What both sides share cancels before it is opened. The method is that of Ciesielski, Yu, Brown, Liu
and Rossi, "Verification of Gate-Level Arithmetic Circuits by Function Extraction", on whole words.
"""

import heapq
from collections import defaultdict

from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.prover.definitions import (
    ONE,
    Definitions,
    Terms,
    Variable,
    combination,
    substituted,
    times,
    variables_in,
    whole,
)
from revkit_lite.prover.integers import width_of
from revkit_lite.prover.symbols import UnknownEntries
from revkit_lite.prover.terms import Quantity

_MAX_TABULATED_BITS, _MAX_TABULATED_WORDS = 12, 8  # as a window of a product, and its few steps


def vanishes(definitions: Definitions, terms: Terms, modulus: int, steps: int) -> bool:
    """Tell whether a polynomial is shown to be a multiple of the modulus, or 0 if that is 0.

    >>> from revkit_lite.prover.quantities import BitTerms, Quantities
    >>> words = Quantities(BitTerms(rows=0))
    >>> x, y, definitions = words.input(256, []), words.input(256, []), Definitions(words)
    >>> product = words.apply(Operator.MULTIPLY, words.apply(Operator.REMAINDER, x, 101), y)
    >>> gap = words.apply(Operator.SUBTRACT, product, words.apply(Operator.MULTIPLY, y, x))
    >>> [vanishes(definitions, definitions.of_word(gap), modulus, 100) for modulus in (101, 7)]
    [True, False]
    """
    return _BackwardRewriting(definitions, modulus, steps).vanishes(terms)


class _BackwardRewriting:
    def __init__(self, definitions: Definitions, modulus: int, steps: int) -> None:
        self._definitions, self._modulus, self._steps = definitions, modulus, steps
        self._waiting = defaultdict[int, Terms](dict)  # by the rank of the next variable to open
        self._ranks: list[int] = []

    def vanishes(self, terms: Terms) -> bool:
        self._file(terms, 2 * len(self._definitions.words.logic.sources))
        while self._ranks and (rank := -heapq.heappop(self._ranks)) >= 0:
            if self._steps < 0:
                return False
            if terms := self._reduced(self._waiting.pop(rank)):
                self._file(self._opened(terms, rank), rank)
        return self._vanishes_in_pieces(self._reduced(self._waiting[-1]))

    def _file(self, terms: Terms, below: int) -> None:
        self._steps -= len(terms)
        for product, coefficient in terms.items():
            rank = next((variable.rank for variable in product if variable.rank < below), -1)
            if rank not in self._waiting:
                heapq.heappush(self._ranks, -rank)
            filed = self._waiting[rank]
            filed[product] = filed.get(product, 0) + coefficient

    def _reduced(self, terms: Terms) -> Terms:
        if modulus := self._modulus:
            return {product: rest for product, k in terms.items() if (rest := k % modulus)}
        return {product: k for product, k in terms.items() if k}

    def _substituted(self, terms: Terms, values: dict[Variable, Terms]) -> Terms:
        """Give up before a product is written out that would take too many steps."""
        size = 0
        for product in terms:
            count = 1
            for variable in product:
                count *= len(values[variable]) if variable in values else 1
            size += count
        if size > self._steps:
            self._steps = -1
            return terms
        return self._reduced(substituted(terms, values))

    def _opened(self, terms: Terms, rank: int) -> Terms:
        definitions, own = self._definitions, _variables_of(terms, rank)
        if not isinstance(word := definitions.source(rank), Quantity):
            found = {variable: definitions.of_a_bit(variable) for variable in own}
            return self._substituted(
                terms, {x: each for x, each in found.items() if each is not None}
            )
        if self._is_an_inverse(rank):
            return self._without_denominator(terms, rank)
        if (definition := definitions.of_a_word(word, self._modulus)) is None:
            return terms
        sums = definitions.pieces(word, own)
        ((first,), sign), *others = sums[Variable(rank)].items()
        lowest_piece = combination((sign, definition), (-sign, dict(others)))
        values = {x: substituted(sums[x], {first: lowest_piece}) for x in own}
        terms = self._without_fixed(self._substituted(terms, values), rank)
        left = _variables_of(terms, rank) if self._steps >= 0 else ()
        if left and (table := self._tabulated(word)):
            index, rows = table
            fields = {
                x: [row >> x.start & (1 << x.stop - x.start) - 1 for row in rows] for x in left
            }
            values = {x: definitions.interpolated(fields[x], index, self._modulus) for x in left}
            return self._substituted(terms, values)
        return terms

    def _without_fixed(self, terms: Terms, rank: int) -> Terms:
        ranges = {x: self._definitions.range_of(x) for x in _variables_of(terms, rank)}
        fixed: dict[Variable, Terms] = {
            x: {(): low} for x, (low, high) in ranges.items() if low == high
        }
        return self._substituted(terms, fixed) if fixed else terms

    def _is_an_inverse(self, rank: int) -> bool:
        word = self._definitions.source(rank)
        if not isinstance(word, Quantity) or word.operator is not Operator.INVERSE:
            return False
        return word.low > 0 and word.operands[1].low == self._modulus

    def _without_denominator(self, terms: Terms, rank: int) -> Terms:
        """Multiply all that is left by a unit, as often as its inverse occurs in a product."""
        word = self._definitions.source(rank)
        assert isinstance(word, Quantity)
        inverse, powers = whole(word), [ONE]
        for _ in range(max(product.count(inverse) for product in terms)):
            powers.append(times(powers[-1], self._definitions.of_word(word.operands[0])))
        left = combination((1, terms), *((1, each) for each in self._waiting.values()))
        self._waiting.clear()
        self._ranks.clear()
        return combination(
            *(
                (
                    k,
                    times(
                        {tuple(x for x in product if x != inverse): 1},
                        powers[~product.count(inverse)],
                    ),
                )
                for product, k in left.items()
            )
        )

    def _tabulated(self, word: Quantity) -> tuple[list[int], list[int]] | None:
        """Return the few bits on which a word depends, and its value on each of their rows."""
        words, cone, waiting = self._definitions.words, set[Quantity](), [word]
        while waiting and len(cone) <= _MAX_TABULATED_WORDS:
            cone.add(each := waiting.pop())
            waiting += each.operands
        leaves = [each for each in cone if not each.operands and each.low < each.high]
        is_unknown = any(isinstance(each.detail, UnknownEntries) for each in cone)
        if waiting or is_unknown or sum(map(width_of, leaves)) > 2 * _MAX_TABULATED_BITS:
            return None
        bits = {leaf: words.bits(leaf, width_of(leaf) + 1) for leaf in leaves}
        index = sorted({bit & ~1 for own in bits.values() for bit in own if bit > TRUE})
        if len(index) > _MAX_TABULATED_BITS or word in leaves:
            return None
        rows, places = range(1 << len(index)), {node_of(bit): k for k, bit in enumerate(index)}
        self._steps -= len(rows)
        columns: dict[Quantity, list[int]] = {}
        for each in sorted(cone, key=lambda word: word.index):
            if each.operator and each.operands:
                operands = (columns[operand] for operand in each.operands)
                columns[each] = list(map(meaning(each.operator, each.detail), *operands))
                continue
            columns[each] = [0 if each in bits else each.low] * len(rows)
            for position, bit in enumerate(own := bits.get(each, [])):
                weight = (-1 if position == len(own) - 1 else 1) << position
                place = places.get(node_of(bit), len(index))
                pairs = zip(rows, columns[each], strict=True)
                columns[each] = [
                    x + weight * (row >> place & 1 ^ is_negated(bit)) for row, x in pairs
                ]
        return index, columns[word]

    def _vanishes_in_pieces(self, terms: Terms) -> bool:
        """Cut the words that are left into common pieces, first the one that adds fewest terms."""
        done = set[int]()
        while terms and self._steps >= 0:
            options = []
            for rank in sorted({variable.rank for variable in variables_in([terms])} - done):
                if isinstance(word := self._definitions.source(rank), Quantity):
                    sums = self._definitions.pieces(word, _variables_of(terms, rank))
                    size = sum(len(sums[x]) for product in terms for x in product if x.rank == rank)
                    options.append((size, rank, sums))
                self._steps -= len(terms)
                if self._steps < 0:
                    return False
            if not options:
                break
            _, rank, sums = min(options, key=lambda option: option[:2])
            terms = self._without_fixed(self._substituted(terms, sums), rank)
            done.add(rank)
        return not terms


def _variables_of(terms: Terms, rank: int) -> set[Variable]:
    return {variable for product in terms for variable in product if variable.rank == rank}
