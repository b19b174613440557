"""Prove that some bits are 0 on all values of a cut through their terms.

The cut moves back, past the latest term first. The XORs that cross it may depend on each other, so
its variables are a basis of them. They need not be atoms, and so stay few.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce

from revkit_lite.algebra.cubes import bits as positions_in
from revkit_lite.algebra.literals import is_negated
from revkit_lite.ir.limits import MAX_WORD_BITS
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.integers import ADD, LESS, LOOKUP, MULTIPLY, SELECT, SUBTRACT, width_of
from revkit_lite.prover.logics import CanonicalLogic, DecisionDiagrams, TruthTables
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.symbols import UnknownEntries
from revkit_lite.prover.terms import Connective, Quantity
from revkit_lite.prover.vectors import BitVector, Vectors

_MAX_TABULATED = 12  # variables; more take a decision diagram
_MAX_NEAR_ATOMS = 200  # without diagrams, a cut that so many atoms cross will not narrow again
_NARROW_WORD = 6  # bits; such a word may choose among the others, and so goes on top of a diagram
_EVERY_WORD = 16  # up to so many terms, the cut is tested before each word is opened
_MAX_WORK, _ENTRIES_AT_ONCE = 40_000, 16  # for one word: a product of 200 bits, or a large table
_GROWTH = 1.4  # of the cone, from one test to the next

_BY_LOW_BITS = ADD, SUBTRACT, MULTIPLY  # a low bit of these depends on no higher one
_Source = Connective | Quantity


def are_zero(words: Quantities, bits: Sequence[int], most_terms: int, steps: int) -> bool:
    """Open up to so many terms. Decision diagrams get so many steps, and with none are not used.

    >>> from revkit_lite.prover.terms import BitTerms
    >>> words = Quantities(terms := BitTerms(rows=0))
    >>> a, b, c = words.bits(words.input(3, []), 3)
    >>> either = terms.xor(terms.and_(a, b), terms.and_(a ^ 1, c))
    >>> are_zero(words, [terms.xor(either, terms.mux(a, b, c))], 10, 0)
    True
    """
    ways = [(False, 0), (False, steps), (True, steps)] if steps else [(False, 0)]
    return any(_is_zero_on_a_cut(_Cone(words, bits, *way), most_terms) for way in ways)


def _is_zero_on_a_cut(cone: "_Cone", most_terms: int) -> bool:
    tested = 0
    with suppress(UnprovedError):
        while cone.latest() and len(cone.opened) < most_terms:
            cone.open_latest()
            source, count = cone.latest(), len(cone.opened)
            is_a_word_next = source and not _is_bitwise(source) and count <= _EVERY_WORD
            if not source or is_a_word_next or count >= min(tested * _GROWTH, most_terms):
                tested = count
                if cone.is_zero():
                    return True
    return False


def _is_bitwise(source: _Source) -> bool:
    return isinstance(source, Connective) or source.operator is SELECT


class _Cone:
    """Unless it `is_deep`, it ends at arithmetic on more bits than a truth table has."""

    def __init__(self, words: Quantities, bits: Sequence[int], is_deep: bool, steps: int) -> None:
        self._uses_diagrams, self._steps = bool(steps), steps  # those left for all its diagrams
        self._words, self._terms, self._bits, self._is_deep = words, words.logic, bits, is_deep
        self.opened: dict[_Source, list[Sequence[int]]] = {}  # with the bits of each operand
        self._atoms: dict[_Source, set[int]] = {}  # those that are read
        self._waiting: list[int] = []
        self._read(bits, len(self._terms.sources))

    def _read(self, literals: Iterable[int], reader: int) -> None:
        terms = self._terms
        for literal in literals:
            for atom in terms.summands(literal):
                if (source := terms.source(atom)).index >= reader:  # it may be open already
                    raise UnprovedError
                if source not in self._atoms:
                    self._atoms[source] = set()
                    if isinstance(source, Connective) or _has_a_circuit(source):
                        heapq.heappush(self._waiting, -source.index)
                self._atoms[source].add(atom)

    def latest(self) -> _Source | None:
        while self._waiting:
            source = self._terms.sources[-self._waiting[0]]
            if self._is_deep or _is_bitwise(source) or self._is_narrow(source):
                return source
            heapq.heappop(self._waiting)
        return None

    def _is_narrow(self, word: _Source) -> bool:
        assert isinstance(word, Quantity)
        most = self._demand(word) if word.operator in _BY_LOW_BITS else MAX_WORD_BITS
        sizes = [min(width_of(each), most) for each in word.operands if each.low < each.high]
        return max(sizes, default=0) <= _MAX_TABULATED

    def open_latest(self) -> None:
        source = self._terms.sources[-heapq.heappop(self._waiting)]
        operands: list[Sequence[int]] = []
        if isinstance(source, Quantity) and self._work_for(source) > _MAX_WORK:
            raise UnprovedError
        if isinstance(source, Connective):
            operands.append(source.operands)
        elif source.operator is SELECT:  # a bit reads only its own column
            flag, *sides = source.operands
            read = {self._terms.positions[atom] for atom in self._atoms[source]}
            operands = [[*self._words.bits(flag, 1), 0]]
            for side in sides:
                bits = self._words.bits(side, max(read) + 1, min(read))
                operands.append(
                    [bits[k - min(read)] if k in read else 0 for k in range(max(read) + 1)] + [0]
                )
        else:
            is_modular = source.operator in _BY_LOW_BITS
            for word in source.operands:
                size = width_of(word) + 1
                own = self._words.bits(
                    word, min(size, self._demand(source)) if is_modular else size
                )
                operands.append(own if len(own) == size else [*own, 0])
        self.opened[source] = operands
        self._read((bit for own in operands for bit in own), source.index)

    def _work_for(self, word: Quantity) -> int:
        """Return about how many operations on bits a word's circuit takes."""
        if word.operator is LOOKUP:
            return len(word.detail) * self._demand(word) // _ENTRIES_AT_ONCE
        most = self._demand(word) if word.operator in _BY_LOW_BITS else MAX_WORD_BITS
        sizes = [min(width_of(each), most) for each in word.operands]
        return sum(sizes) if word.operator in (ADD, SUBTRACT, SELECT) else math.prod(sizes)

    def _demand(self, word: Quantity) -> int:
        return 1 + max(self._terms.positions[atom] for atom in self._atoms[word])

    def _bounded_words(self) -> dict[Quantity, list[int]]:
        """Return the words that are read in full, and whose ranges rule out some values."""
        found = {}
        for word, atoms in self._atoms.items():
            if isinstance(word, Quantity) and len(atoms) == (width := width_of(word)):
                bits = self._words.bits(word, width + 1)
                is_read = all(self._terms.summands(bit) <= atoms for bit in bits)
                if is_read and word.high - word.low + 1 < 1 << width:
                    found[word] = bits
        return found

    def is_zero(self) -> bool:
        """Test the cut as it is now, or raise if no later one will do either."""
        terms, bounded = self._terms, self._bounded_words()
        inner = {atom for source in self.opened for atom in self._atoms[source]}
        outer = sum(map(len, self._atoms.values())) - len(inner)
        if self._steps <= 0 if self._uses_diagrams else outer > _MAX_NEAR_ATOMS:
            raise UnprovedError
        groups = [self._bits, *bounded.values()]
        groups += [own for operands in self.opened.values() for own in operands]
        crossing = {bit: terms.summands(bit) - inner for own in groups for bit in own}
        masks, pivots = _in_a_basis(dict.fromkeys(crossing.values()))
        sums = {bit: (masks[atoms], terms.summands(bit) & inner) for bit, atoms in crossing.items()}
        self._steps -= len(crossing)
        if len(pivots) <= _MAX_TABULATED:
            tables = TruthTables(len(pivots))
            return self._is_zero_in(tables, tables.variables, sums, bounded)
        if not self._uses_diagrams:
            return False
        diagrams = DecisionDiagrams(len(pivots), self._steps)
        levels = {atom: k for k, atom in enumerate(sorted(pivots, key=self._level))}
        variables = [diagrams.variables[levels[atom]] for atom in pivots]
        is_zero = self._is_zero_in(diagrams, variables, sums, bounded)
        self._steps = diagrams.steps_left
        return is_zero

    def _is_zero_in(
        self,
        logic: CanonicalLogic,
        variables: Sequence[int],
        sums: dict[int, tuple[int, frozenset[int]]],
        bounded: dict[Quantity, list[int]],
    ) -> bool:
        """`sums` has each literal as a mask of the cut's variables, and some atoms within."""
        terms = self._terms
        numbers, values = Vectors(logic), dict[int, int]()

        def value(bit: int) -> int:
            mask, within = sums[bit]
            parts = [variables[k] for k in positions_in(mask)] + [values[atom] for atom in within]
            return reduce(logic.xor, parts, logic.true if is_negated(bit) else 0)

        def vector(bits: Sequence[int]) -> BitVector:
            return numbers.of_bits(list(map(value, bits)), is_signed=True)

        for source in sorted(self.opened, key=lambda source: source.index):
            if isinstance(source, Connective):
                result = [logic.all_of(list(map(value, source.operands)))]
            else:
                assert source.operator
                operands = map(vector, self.opened[source])
                word = numbers.apply(source.operator, *operands, detail=source.detail)
                result = numbers.bits(word, self._demand(source))
            values |= {atom: result[terms.positions[atom]] for atom in self._atoms[source]}
        wrong = [bit for bit in map(value, self._bits) if bit]
        for known, bits in bounded.items() if wrong else ():
            for a, b in ((known.low - 1, vector(bits)), (vector(bits), known.high + 1)):
                (holds,) = numbers.bits(numbers.apply(LESS, a, b), 1)
                numbers.care = logic.and_(numbers.care, holds)
        return not any(logic.and_(numbers.care, bit) for bit in wrong)

    def _level(self, atom: int) -> tuple[bool, int, int]:
        source = self._terms.source(atom)
        is_narrow = isinstance(source, Quantity) and len(self._atoms[source]) <= _NARROW_WORD
        return is_narrow, self._terms.positions[atom], atom


def _has_a_circuit(word: Quantity) -> bool:
    return word.operator is not Operator.INPUT and not isinstance(word.detail, UnknownEntries)


def _in_a_basis(sums: Iterable[frozenset[int]]) -> tuple[dict[frozenset[int], int], list[int]]:
    """Return each XOR as a mask of independent ones, and an atom of each of those."""
    rows: dict[int, tuple[frozenset[int], int]] = {}  # by their greatest atom
    masks = {}
    for atoms in sums:
        rest, mask = atoms, 0
        while rest and (pivot := max(rest)) in rows:
            rest, mask = rest ^ rows[pivot][0], mask ^ rows[pivot][1]
        if rest:
            rows[max(rest)], mask = (rest, mask | (own := 1 << len(rows))), own
        masks[atoms] = mask
    return masks, list(rows)
