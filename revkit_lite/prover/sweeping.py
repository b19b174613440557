"""Merge each new term with an older one that it is proved to equal.

Samples propose the pairs, as in Kuehlmann, "Dynamic Transition Relation Simplification for Bounded
Property Checking". So a plan's values become the function's own, and each proof stays local.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import FALSE
from revkit_lite.prover.equalities import FOR_A_GUESS, QUICKLY, Equalities
from revkit_lite.prover.integers import ADD, MULTIPLY, REMAINDER
from revkit_lite.prover.terms import BitTerms, Quantity

_MAX_CANDIDATES = 3  # for one term; more with the same samples are rare events, and seldom equal
_RARE = 2  # samples; a bit that is set on no more, or clear, may look like any other such
_PATIENCE = 2000  # wrong guesses at bits, which take a few seconds
_PATIENCE_EARNED = 4  # more for each right one
_MAX_WRONG_GUESSES = 10  # after which only the quick methods are spent on guesses


class _SweptTerms(BitTerms):
    def __init__(self, rows: int, words: "Sweeper") -> None:
        super().__init__(rows)
        self._words, self._indexed = words, 0
        self._alike = defaultdict[int, list[int]](list)  # by their samples, of which the first is 0

    def older_like(self, plane: int, stop: int) -> list[int]:
        """Return some literals, of the nodes up to one, that have these samples."""
        for node in range(self._indexed, stop):
            older = 2 * node + (self.planes[node] & 1)
            if len(alike := self._alike[self.plane(older)]) < _MAX_CANDIDATES:
                alike.append(older)
        self._indexed, flip = max(stop, self._indexed), plane & 1
        return [older ^ flip for older in self._alike.get(plane ^ flip * self.full, [])]

    def _would_hide_a_sum(self, literal: int, older: int) -> bool:
        """The lowest bits of sums are linear in each other, which a cut could not get back."""
        new, old = ([self.makers[x] for x in self.summands(each)] for each in (literal, older))
        is_shorter = len(old) < len(new) and all(isinstance(maker, Quantity) for maker in old)
        return is_shorter and all(map(self._words.is_a_sum_of_the_claim, new))

    def merged(self, literal: int, before: int = FALSE) -> int:
        if not self._words.is_sweeping:
            return literal
        flip = self.plane(literal) & 1
        plane = self.plane(literal ^ flip)
        is_cleared = _RARE < self.plane(before).bit_count() < self.rows - _RARE
        for older in self.older_like(plane, node_of(literal))[: None if plane else 1]:
            if plane and self._would_hide_a_sum(literal, older):
                continue
            if self._words.is_the_same_bit(literal, older ^ flip, is_cleared and not plane):
                return older ^ flip
        return literal


class Sweeper(Equalities):
    """Terms on so many sample rows, which are the values of `rows`.

    >>> from revkit_lite.ir.word_operators import Operator
    >>> words = Sweeper(rows := list(range(50)))
    >>> x = words.input(6, rows)
    >>> known = words.bits(words.apply(Operator.MULTIPLY, x, 3), 6)
    >>> with words.sweeping(True):
    ...     words.bits(words.apply(Operator.ADD, x, words.apply(Operator.ADD, x, x)), 6) == known
    True
    """

    def __init__(self, rows: Sequence[int]) -> None:
        self._swept_terms = _SweptTerms(len(rows), self)
        super().__init__(self._swept_terms, rows)
        self.is_sweeping = False
        self._alike = defaultdict[int, list[Quantity]](list)  # by the samples of their lowest bits
        self._indexed = self._wrong_guesses = 0
        self._patience = _PATIENCE
        self._own: set[Quantity] = set()  # the words of the claim, which are never replaced
        self._swept: dict[tuple[Quantity, int], Quantity] = {}

    @contextmanager
    def sweeping(self, is_on: bool) -> Iterator[None]:
        before, self.is_sweeping = self.is_sweeping, is_on and bool(self._rows)
        try:
            yield
        finally:
            self.is_sweeping = before

    def is_a_sum_of_the_claim(self, source: object) -> bool:
        """Tell whether an atom's maker is one."""
        return isinstance(source, Quantity) and source.operator is ADD and source in self._own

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
        older = (x for x in older if not self._is_a_longer_product(x, count))
        found = list(islice((x for x in older if self._agree(word, x, count)), _MAX_CANDIDATES))
        return found or [x for x in self._fields_like(word, count) if self._agree(word, x, count)]

    def _is_a_longer_product(self, word: Quantity, count: int) -> bool:
        """Rewriting shows such a word equal as a whole, but not once its low bits are taken."""
        run = None if word.operator else next(self.runs(word.bits), None)
        source = run.word if run and run.word and not run.first and not run.start else word
        return source.operator is MULTIPLY and len(source.atoms) > count

    def _fields_like(self, word: Quantity, count: int) -> Iterator[Quantity]:
        """An even constant is added to only the upper bits of a register."""
        terms = self._swept_terms
        if word.operator is ADD and count > 1 and any(x.low == x.high for x in word.operands):
            for bit in terms.older_like(self._lowest_plane(word), len(terms.planes)):
                older, start = terms.makers[node_of(bit)], terms.positions[node_of(bit)]
                if isinstance(older, Quantity) and older in self._own and older.operator is ADD:
                    yield self.of_bits(super().bits(older, start + count, start))

    def _guess(self, a: Quantity, b: Quantity, count: int) -> bool:
        limits = FOR_A_GUESS if self._wrong_guesses < _MAX_WRONG_GUESSES else QUICKLY
        is_right = self._congruent(a, b, count, limits)
        self._wrong_guesses += not is_right
        return is_right

    def is_the_same_bit(self, a: int, b: int, is_likely: bool) -> bool:
        """Tell whether a guess is proved. One that few samples bear out gets little effort."""
        with self.sweeping(False):
            gap = self.logic.xor(a, b)
            if gap not in self._zeros and self._patience > 0:
                self._zeros[gap] = self._is_plainly_zero(gap)
                if is_likely and not self._zeros[gap]:
                    self._zeros[gap] = self._guess(self.of_bits([a]), self.of_bits([b]), 1)
                self._patience += _PATIENCE_EARNED if self._zeros[gap] else -1
            return self._zeros.get(gap, False)
