"""Merge each new term with an older one that it is proved to equal, and settle what must be shown.

Samples propose the pairs, as in Kuehlmann, "Dynamic Transition Relation Simplification for Bounded
Property Checking". So a plan's values become the function's own, and each proof stays local.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from typing import NamedTuple

from revkit_lite.algebra.cubes import lowest, mask_of
from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.cases import are_impossible
from revkit_lite.prover.cuts import are_zero
from revkit_lite.prover.definitions import ONE, Definitions, combination, times
from revkit_lite.prover.integers import EQUAL, LESS, QUOTIENT, REMAINDER, width_of
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.quantities import Inequality, Quantities
from revkit_lite.prover.rewriting import vanishes
from revkit_lite.prover.scalings import are_equal_products
from revkit_lite.prover.terms import BitTerms, Connective, Quantity


class _Limits(NamedTuple):
    """What each method may spend on one equality."""

    rewritten_terms: int
    inequalities: int
    opened_terms: int
    diagram_steps: int


_QUICKLY = _Limits(500, 0, 0, 0)
_FOR_A_GUESS = _Limits(12_000, 3000, 200, 30_000)  # a few tenths of a second in all
_FOR_A_NEED = _Limits(100_000, 15_000, 3000, 200_000)
_NEAR_TERMS = 32  # that are opened for truth tables, which is quick and so comes first
_NARROW_WORD = 12  # bits; a wider word is first taken as a number
_MAX_CANDIDATES = 3  # for one term; more with the same samples are rare events, and seldom equal
_RARE = 2  # samples; a bit that is set on no more, or clear, may look like any other such
_PATIENCE, _PATIENCE_EARNED = (
    2000,
    4,
)  # wrong guesses at bits: a few seconds, and for each right one
_MAX_WRONG_GUESSES = 10  # after which only the quick methods are spent on guesses


class _SweptTerms(BitTerms):
    def __init__(self, rows: int, words: "Sweeper") -> None:
        super().__init__(rows)
        self._words, self._indexed = words, 0
        self._alike = defaultdict[int, list[int]](list)  # by their samples, of which the first is 0

    def merged(self, literal: int, before: int = FALSE) -> int:
        if not self._words.is_sweeping:
            return literal
        for node in range(self._indexed, node_of(literal)):
            older = 2 * node + (self.planes[node] & 1)
            if len(alike := self._alike[self.plane(older)]) < _MAX_CANDIDATES:
                alike.append(older)
        self._indexed, flip = node_of(literal), self.plane(literal) & 1
        plane = self.plane(literal ^ flip)
        is_cleared = _RARE < self.plane(before).bit_count() < self.rows - _RARE
        for older in self._alike.get(plane, [])[: None if plane else 1]:
            if self._words.is_the_same_bit(literal, older ^ flip, is_cleared and not plane):
                return older ^ flip
        return literal


class Sweeper(Quantities):
    """Terms on so many sample rows, which are the values of `rows`.

    >>> words = Sweeper(rows := list(range(50)))
    >>> x = words.input(6, rows)
    >>> known = words.bits(words.apply(Operator.MULTIPLY, x, 3), 6)
    >>> with words.sweeping(True):
    ...     words.bits(words.apply(Operator.ADD, x, words.apply(Operator.ADD, x, x)), 6) == known
    True
    """

    def __init__(self, rows: Sequence[int]) -> None:
        super().__init__(_SweptTerms(len(rows), self))
        self._rows, self.is_sweeping, self._definitions = rows, False, Definitions(self)
        self._alike = defaultdict[int, list[Quantity]](list)  # by the samples of their lowest bits
        self._indexed = self._wrong_guesses = 0
        self._patience = _PATIENCE
        self._own: set[Quantity] = set()  # the words of the claim, which are never replaced
        self._swept: dict[tuple[Quantity, int], Quantity] = {}
        self._zeros: dict[int, bool] = {}  # what became of each attempt at a bit
        self._tried: dict[tuple[Quantity, Quantity, int, _Limits], bool] = {}
        self._equal: dict[Quantity, Quantity] = {}

    @contextmanager
    def sweeping(self, is_on: bool) -> Iterator[None]:
        before, self.is_sweeping = self.is_sweeping, is_on and bool(self._rows)
        try:
            yield
        finally:
            self.is_sweeping = before

    def keep_all(self) -> None:
        """Never replace the words that there are now."""
        self._own.update(each for each in self.logic.sources if isinstance(each, Quantity))

    def bits(self, number: Quantity, stop: int, start: int = 0) -> list[int]:
        is_open = number.operands and not number.atoms and not number.bits and not start
        return super().bits(self._merged(number, stop) if is_open else number, stop, start)

    def register(self, bits: Sequence[int]) -> Quantity:
        word = self.of_bits(bits)
        if word.operator or (len(bits) > 1 and len(list(islice(self.runs(bits), 2))) < 2):
            return word
        if (older := self._merged(word, len(bits))) is word:
            return word
        return self.of_bits(self.bits(older, len(bits)))

    def _merged(self, word: Quantity, count: int) -> Quantity:
        """Return an older word with the same low bits, if one is found."""
        is_new = (word, count) not in self._swept and word not in self._own
        if self.is_sweeping and is_new and word.low < word.high:
            with self.sweeping(False):
                found = (x for x in self._candidates(word, count) if self._guess(word, x, count))
                self._swept[word, count] = older = next(found, word)
                if older is not word and word.low >= 0 and not word.high >> count:
                    self.within(self.of_bits(self.bits(older, count)), word.low, word.high)
        return self._swept.get((word, count), word)

    def _lowest_plane(self, word: Quantity) -> int:
        if word.bits:
            return self.logic.plane(word.bits[0])
        return mask_of(row for row, value in enumerate(self.samples(word)) if value & 1)

    def _candidates(self, word: Quantity, count: int) -> list[Quantity]:
        self.constant(0)
        for source in self.logic.sources[self._indexed :]:
            is_sampled = isinstance(source, Quantity) and (source.samples or source.bits)
            if isinstance(source, Quantity) and (is_sampled or source in self._own):
                self._alike[self._lowest_plane(source)].append(source)
        self._indexed = len(self.logic.sources)
        alike = self._alike[self._lowest_plane(word)]
        dividend = word.operands[0] if word.operator is REMAINDER else None  # its range said no
        older = (
            x for x in alike if (x.index < word.index or x.low == x.high) and x is not dividend
        )
        return list(islice((x for x in older if self._agree(word, x, count)), _MAX_CANDIDATES))

    def _agree(self, a: Quantity, b: Quantity, count: int) -> bool:
        mask = (1 << count) - 1
        return (count == 1 and self._lowest_plane(a) == self._lowest_plane(b)) or not any(
            (x ^ y) & mask for x, y in zip(self.samples(a), self.samples(b), strict=True)
        )

    def _guess(self, a: Quantity, b: Quantity, count: int) -> bool:
        limits = _FOR_A_GUESS if self._wrong_guesses < _MAX_WRONG_GUESSES else _QUICKLY
        is_right = self._congruent(a, b, count, limits)
        self._wrong_guesses += not is_right
        return is_right

    def is_the_same_bit(self, a: int, b: int, is_likely: bool) -> bool:
        """Tell whether a guess is proved. One that few samples bear out gets little effort."""
        with self.sweeping(False):
            gap = self.logic.xor(a, b)
            if gap not in self._zeros and self._patience > 0:
                self._zeros[gap] = self._are_nearly_zero([gap])
                if is_likely and not self._zeros[gap]:
                    self._zeros[gap] = self._guess(self.of_bits([a]), self.of_bits([b]), 1)
                self._patience += _PATIENCE_EARNED if self._zeros[gap] else -1
            return self._zeros.get(gap, False)

    def _without_names(self, bit: int) -> int:
        """Return 0 if writing out the names in a bit shows it to be so, and else the bit."""
        terms, atoms, is_negated = self.logic, set(self.logic.summands(bit)), bit & 1
        for _ in range(_NEAR_TERMS):
            source = terms.source(max(atoms)) if atoms else None
            if not isinstance(source, Connective) or len(source.operands) > 1:
                break
            atoms.remove(max(atoms))
            atoms ^= terms.summands(source.operands[0])
        return bit if atoms or is_negated else FALSE

    def _are_nearly_zero(self, bits: Sequence[int]) -> bool:
        left = [bit for bit in bits if not self._zeros.get(bit) and self._without_names(bit)]
        return not left or (TRUE not in left and are_zero(self, left, _NEAR_TERMS, 0))

    def _steps(self, limits: _Limits) -> int:
        """What is needed may take as long as the terms are, as the sum of a product's rows does."""
        return limits.rewritten_terms + (len(self.logic.planes) if limits is _FOR_A_NEED else 0)

    def _gaps(self, a: Quantity, b: Quantity, count: int) -> list[int]:
        return [gap for gap in map(self.logic.xor, self.bits(a, count), self.bits(b, count)) if gap]

    def _congruent(self, a: Quantity, b: Quantity, count: int, limits: _Limits) -> bool:
        """Tell whether two words are shown to have the same low bits."""
        if (key := (a, b, count, limits)) not in self._tried:
            self._tried[key] = self._are_congruent(a, b, count, limits)
        return self._tried[key]

    def _are_congruent(self, a: Quantity, b: Quantity, count: int, limits: _Limits) -> bool:
        if a is b or self._equal.get(a) is b or self._equal.get(b) is a:
            return True
        if not self._agree(a, b, count):
            return False
        definitions, is_narrow = self._definitions, count <= _NARROW_WORD
        gap = combination((1, definitions.of_word(a)), (-1, definitions.of_word(b)))
        if is_narrow and self._are_nearly_zero(self._gaps(a, b, count)):
            return True
        for one, other in ((a, b), (b, a)):
            if self._are_equal_by_division(one, self._behind(other, count), limits):
                return True
        if vanishes(definitions, gap, 1 << count, self._steps(limits)):
            return True
        if limits is _QUICKLY:
            return False
        x, y = (definitions.of_word(self.of_bits(self.bits(each, count))) for each in (a, b))
        goals = [combination((sign, x), (-sign, y), (-1, ONE)) for sign in (1, -1)]
        if are_impossible(definitions, goals, limits.inequalities):
            return True
        gaps = self._gaps(a, b, count)
        if not gaps or are_zero(self, gaps, limits.opened_terms, limits.diagram_steps):
            self._zeros |= dict.fromkeys(gaps, True)
            return True
        return False

    def _behind(self, word: Quantity, count: int) -> Quantity:
        """Return the word whose low bits a register is, or else the register."""
        run = next(self.runs(word.bits), None) if not word.operator else None
        is_whole = run and (run.first, run.start, run.size) == (0, 0, count) and not run.literal & 1
        return run.word if run and run.word and is_whole else word

    def _are_equal_by_division(self, a: Quantity, b: Quantity, limits: _Limits) -> bool:
        """A remainder is the one residue in its range, and it leaves just one quotient."""
        if b.operator not in (QUOTIENT, REMAINDER) or self.samples(a) != self.samples(b):
            return False
        (dividend, divisor), of_word = b.operands, self._definitions.of_word
        if b.operator is QUOTIENT:
            rest = self._equal.get(self.arithmetic(REMAINDER, b.operands, ()))
            if not rest:
                return False
            product = times(of_word(a), of_word(divisor))
            gap = combination((1, of_word(dividend)), (-1, product), (-1, of_word(rest)))
            return vanishes(self._definitions, gap, 0, self._steps(limits))
        modulus = divisor.low if divisor.low == divisor.high else 0
        if not (modulus and are_equal_products(self, a, b, modulus)):
            definitions = Definitions(self, zero=None if modulus else divisor)
            gap = combination((1, definitions.of_word(a)), (-1, definitions.of_word(dividend)))
            if not vanishes(definitions, gap, modulus, self._steps(limits)):
                return False
        facts = Inequality(self.constant(0), a, 0), Inequality(a, divisor, 1)
        if not all(self._holds(fact, limits) for fact in facts):
            return False
        self._equal[b] = a
        return True

    def _holds(self, fact: Inequality, limits: _Limits) -> bool:
        smaller, larger, gap = fact
        if smaller.high + gap <= larger.low:
            return True
        if any(
            x + gap > y for x, y in zip(self.samples(smaller), self.samples(larger), strict=True)
        ):
            return False
        of_word = self._definitions.of_word
        breach = combination((1, of_word(smaller)), (-1, of_word(larger)), (gap - 1, ONE))
        if not are_impossible(self._definitions, [breach], limits.inequalities):
            (bit,) = self.bits(self.apply(LESS, larger, self.apply(Operator.ADD, smaller, gap)), 1)
            if bit and not are_zero(self, [bit], limits.opened_terms, limits.diagram_steps):
                return False
        self.note(fact)
        return True

    def assume(self, kind: Operator, a: Quantity, b: Quantity, holds: bool) -> None:
        super().assume(kind, a, b, holds)
        if kind is EQUAL and holds:
            self._equal[a] = b

    def confirm(self, kind: Operator, a: Quantity, b: Quantity, holds: bool) -> None:
        with self.sweeping(False):
            fact = Inequality(a, b, 1) if holds else Inequality(b, a, 0)
            if kind is LESS and self._holds(fact, _FOR_A_NEED):
                return
            if kind is EQUAL and holds and min(a.low, b.low) >= 0:
                width = max(width_of(a), width_of(b))
                self.confirm_same(self.bits(a, width), self.bits(b, width))
            else:
                super().confirm(kind, a, b, holds)

    def confirm_same(self, have: Sequence[int], want: Sequence[int]) -> None:
        terms, places = self.logic, [k for k, bit in enumerate(have) if bit != want[k]]
        for k in places:
            if rows := terms.plane(have[k]) ^ terms.plane(want[k]):
                raise UnprovedError("it is false on some input", self._rows[lowest(rows)])
        with self.sweeping(False):
            if places and not self._are_the_same(have, want, places):
                raise UnprovedError

    def _are_the_same(self, have: Sequence[int], want: Sequence[int], places: list[int]) -> bool:
        """Go word by word as they are wanted, then bit by bit. What is left goes as one number."""
        terms, left = self.logic, set(places)

        def is_shown(span: range) -> bool:
            a, b = (self.of_bits(bits[span.start : span.stop]) for bits in (have, want))
            return self._congruent(a, b, len(span), _FOR_A_NEED)

        for span in _spans([terms.makers[node_of(bit)] for bit in want]):
            if len(span) > 1 and not left.isdisjoint(span):
                if not is_shown(span):
                    break
                left.difference_update(span)
        left = {k for k in left if not self._are_nearly_zero([terms.xor(have[k], want[k])])}
        if not left:
            return True
        spans = dict.fromkeys([range(len(have)), range(min(left), max(left) + 1)])
        return any(map(is_shown, spans))


def _spans(makers: Sequence[object]) -> Iterator[range]:
    """Yield the places of neighbours that come from one word."""
    for maker, run in groupby(range(len(makers)), makers.__getitem__):
        if isinstance(maker, Quantity):
            places = list(run)
            yield range(places[0], places[-1] + 1)
