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
from revkit_lite.prover.integers import REMAINDER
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
        super().__init__(_SweptTerms(len(rows), self), rows)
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
        return list(islice((x for x in older if self._agree(word, x, count)), _MAX_CANDIDATES))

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
                self._zeros[gap] = self._are_nearly_zero([gap])
                if is_likely and not self._zeros[gap]:
                    self._zeros[gap] = self._guess(self.of_bits([a]), self.of_bits([b]), 1)
                self._patience += _PATIENCE_EARNED if self._zeros[gap] else -1
            return self._zeros.get(gap, False)
