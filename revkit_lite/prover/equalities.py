"""Show that two terms are equal, or in order, by whichever method will do within some limits."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from revkit_lite.algebra.cubes import lowest, mask_of
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.cases import are_impossible
from revkit_lite.prover.cuts import are_zero
from revkit_lite.prover.definitions import ONE, Definitions, combination, times
from revkit_lite.prover.integers import EQUAL, LESS, QUOTIENT, REMAINDER, width_of
from revkit_lite.prover.low_bits import is_the_upper_part, without_idle_constants
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.powers import Powers
from revkit_lite.prover.quantities import Inequality
from revkit_lite.prover.rewriting import vanishes
from revkit_lite.prover.scalings import are_equal_products
from revkit_lite.prover.terms import BitTerms, Connective, Quantity


class _Limits(NamedTuple):
    """What each method may spend on one equality."""

    rewritten_terms: int
    inequalities: int
    opened_terms: int
    diagram_steps: int


QUICKLY = _Limits(500, 0, 0, 0)
FOR_A_GUESS = _Limits(12_000, 3000, 200, 30_000)  # a few tenths of a second in all
_FOR_A_NEED = _Limits(100_000, 15_000, 3000, 200_000)
_NEAR_TERMS = 32  # that are opened for truth tables, which is quick and so comes first
_NEAR_ANDS = 8  # as in two spellings of a majority
_NARROW_WORD = 12  # bits; a wider word is first taken as a number


class Equalities(Powers):
    """Terms with samples on some `rows` of inputs. A failure names a row that refutes it, if any.

    >>> words = Equalities(BitTerms(rows=2), rows := [5, 9])
    >>> x = words.input(64, rows)
    >>> twice, square = (words.apply(Operator.MULTIPLY, x, k) for k in (2, x))
    >>> words.confirm(EQUAL, words.apply(Operator.ADD, x, x), twice, True)
    >>> words.confirm(EQUAL, square, twice, True)
    Traceback (most recent call last):
    revkit_lite.prover.outcomes.UnprovedError: it is false on some input
    """

    def __init__(self, terms: BitTerms, rows: Sequence[int]) -> None:
        super().__init__(terms)
        self._rows, self._definitions = rows, Definitions(self)
        self._zeros: dict[int, bool] = {}  # what became of each attempt at a bit
        self._tried: dict[tuple[Quantity, Quantity, int, _Limits], bool] = {}
        self._equal: dict[Quantity, Quantity] = {}

    def _lowest_plane(self, word: Quantity) -> int:
        if word.bits:
            return self.logic.plane(word.bits[0])
        return mask_of(row for row, value in enumerate(self.samples(word)) if value & 1)

    def _agree(self, a: Quantity, b: Quantity, count: int) -> bool:
        mask = (1 << count) - 1
        return (count == 1 and self._lowest_plane(a) == self._lowest_plane(b)) or not any(
            (x ^ y) & mask for x, y in zip(self.samples(a), self.samples(b), strict=True)
        )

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

    def _is_plainly_zero(self, bit: int) -> bool:
        if self._are_nearly_zero([bit]):
            return True
        plain = without_idle_constants(self, bit, _NEAR_ANDS)
        return plain != bit and self._are_nearly_zero([plain])

    def _steps(self, limits: _Limits) -> int:
        """What is needed may take some steps for each term, as the sum of a square's rows does."""
        return limits.rewritten_terms + (3 * len(self.logic.planes) if limits is _FOR_A_NEED else 0)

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
        if is_the_upper_part(self, a, b, count):
            return True
        definitions, is_narrow = self._definitions, count <= _NARROW_WORD
        gap = combination((1, definitions.of_word(a)), (-1, definitions.of_word(b)))
        if is_narrow and self._are_nearly_zero(self._gaps(a, b, count)):
            return True
        are_loose = not is_narrow and self._has_loose_bits(a) and self._has_loose_bits(b)
        if are_loose and all(map(self._is_plainly_zero, self._gaps(a, b, count))):
            return True
        for one, other in ((a, b), (b, a)):
            if self._are_equal_by_division(one, self._behind(other, count), limits):
                return True
        if vanishes(definitions, gap, 1 << count, self._steps(limits)):
            return True
        if limits is QUICKLY:
            return False
        if count == 1 and self._conjuncts(a) == self._conjuncts(b):
            return True
        x, y = (definitions.of_word(self.of_bits(self.bits(each, count))) for each in (a, b))
        goals = [combination((sign, x), (-sign, y), (-1, ONE)) for sign in (1, -1)]
        if are_impossible(definitions, goals, limits.inequalities):
            return True
        gaps = self._gaps(a, b, count)
        if not gaps or are_zero(self, gaps, limits.opened_terms, limits.diagram_steps):
            self._zeros |= dict.fromkeys(gaps, True)
            return True
        return False

    def _conjuncts(self, flag: Quantity) -> set[int]:
        """Return bits whose AND is a word's lowest, as the test of a long digest is."""
        seen, found, waiting = set[int](), set[int](), self.bits(flag, 1)
        while waiting:
            maker = self.logic.makers[node_of(bit := waiting.pop())]
            if isinstance(maker, Connective) and not is_negated(bit):
                waiting += (new := set(maker.operands) - seen)
                seen |= new
            else:
                found.add(without_idle_constants(self, bit, 0))
        return found

    def _has_loose_bits(self, word: Quantity) -> bool:
        """Tell whether a word is made bit by bit, as by bitwise operators."""
        return not word.operator and 2 * len(list(self.runs(word.bits))) > len(word.bits)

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
            if modulus % 2 and (exact := self._exactly_shifted(a)):
                word, shift = exact
                gap = combination((1, of_word(word)), (-1 << shift, of_word(dividend)))
            if not vanishes(definitions, gap, modulus, self._steps(limits)):
                return False
        facts = Inequality(self.constant(0), a, 0), Inequality(a, divisor, 1)
        if not all(self._holds(fact, limits) for fact in facts):
            return False
        self._equal[b] = a
        return True

    def _exactly_shifted(self, register: Quantity) -> tuple[Quantity, int] | None:
        """Return a word that is shown to be a register times 2^k, and k."""
        run = None if register.operator else next(self.runs(register.bits), None)
        if not run or not (word := run.word) or not run.start or word.low < 0:
            return None
        is_the_top = self.of_bits(self.bits(word, width_of(word), run.start)) is register
        is_exact = is_the_top and not any(x % (1 << run.start) for x in self.samples(word))
        return (
            (word, run.start)
            if is_exact and self._are_nearly_zero(self.bits(word, run.start))
            else None
        )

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
