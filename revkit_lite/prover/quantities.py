"""Integers as terms: each distinct word once, with its range, and with bits when they are read."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

from revkit_lite.algebra.binary_fields import squaring_rows
from revkit_lite.algebra.cubes import mask_of
from revkit_lite.algebra.integers import is_power_of_two, is_prime, width_for
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.ir.contracts import is_unit
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.ir.word_ranges import Range
from revkit_lite.prover.integers import (
    ADD,
    FIELD_PRODUCT,
    INVERSE,
    LOOKUP,
    MULTIPLY,
    QUOTIENT,
    REMAINDER,
    SELECT,
    SUBTRACT,
    XOR,
    Integers,
    is_flag,
    range_of,
    width_of,
)
from revkit_lite.prover.outcomes import NoInputError
from revkit_lite.prover.symbols import UnknownEntries
from revkit_lite.prover.terms import BitTerms, Connective, Quantity

_LONG_XOR = 24  # atoms, above which a word's bit gets a name; Keccak's would else reach thousands
_MAX_SELECTED_BITS = 200_000  # more are those of modular arithmetic, which goes by whole words


class BitRun(NamedTuple):
    """So many bits of a register, from `first` on, which are neighbours in one word, or one bit."""

    first: int
    size: int
    literal: int  # the lowest of them. All are negated if it is
    word: Quantity | None
    start: int  # the position in that word


class Inequality(NamedTuple):
    """`smaller + gap <= larger`."""

    smaller: Quantity
    larger: Quantity
    gap: int


def field_range(word: Quantity, start: int, stop: int) -> Range:
    """Return the range of some bits of a word."""
    mask = (1 << stop - start) - 1
    if word.low >> stop != word.high >> stop:
        return Range(0, mask)
    return Range(word.low >> start & mask, word.high >> start & mask)


class Quantities(Integers[Quantity]):
    """Makes words. `facts` has what is known of them beyond their ranges, by the latest one.

    >>> words = Quantities(BitTerms(rows=0))
    >>> rest = words.apply(REMAINDER, words.input(8, []), 10)
    >>> words.of_bits(words.bits(rest, 6)) is rest, words.bits(rest, 6)[4:]
    (True, [0, 0])
    """

    logic: BitTerms

    def __init__(self, terms: BitTerms) -> None:
        self.logic = terms
        self.facts: dict[Quantity, list[Inequality]] = {}
        self._made: dict[object, Quantity] = {}
        self._registers: dict[tuple[int, ...], Quantity] = {}

    def _added(self, kind: Operator | None, known: Range, **fields: Any) -> Quantity:
        self.logic.sources.append(word := Quantity(len(self.logic.sources), kind, *known, **fields))
        return word

    def input(self, size: int, samples: list[int]) -> Quantity:
        """Return a new unknown."""
        return self._added(Operator.INPUT, Range(0, (1 << size) - 1), samples=samples)

    def constant(self, value: int) -> Quantity:
        if value not in self._made:
            samples = [value] * self.logic.rows
            self._made[value] = self._added(Operator.CONSTANT, Range(value, value), samples=samples)
        return self._made[value]

    def samples(self, word: Quantity) -> list[int]:
        """Return a word's value on each sample input."""
        if word.samples is None and word.operator:
            word.samples = list(
                map(meaning(word.operator, word.detail), *map(self.samples, word.operands))
            )
        elif word.samples is None:
            top = 1 << len(word.bits) - 1
            rows = columns_of(list(map(self.logic.plane, word.bits)), self.logic.rows)
            word.samples = [(row ^ top) - top for row in rows]
        return word.samples

    def runs(self, bits: Sequence[int]) -> Iterator[BitRun]:
        """Yield the runs of some bits, leaving out the constants."""
        makers, positions, first = self.logic.makers, self.logic.positions, 0
        while first < len(bits):
            literal, size = bits[first], 1
            word, start = makers[node := node_of(literal)], positions[node]
            if not isinstance(word, Quantity):
                word = None
            elif word.low >= 0 or start < width_of(word) - 1:
                most = len(bits) - first
                if word.low < 0:  # a run ends below the sign
                    most = min(most, width_of(word) - 1 - start)
                atoms, flip = word.atoms, is_negated(literal)
                while size < most and atoms.get(start + size) == bits[first + size] ^ flip > TRUE:
                    size += 1
            if literal > TRUE:
                yield BitRun(first, size, literal, word, start)
            first += size

    def of_bits(self, bits: Sequence[int], is_signed: bool = False) -> Quantity:
        key = _trimmed(bits if is_signed else [*bits, FALSE])
        if key not in self._registers:
            *body, sign = key
            low = high = mask_of(k for k, bit in enumerate(body) if bit == TRUE)
            for first, size, literal, word, start in self.runs(body):
                least, most = field_range(word, start, start + size) if word else (0, 1)
                if is_negated(literal):
                    least, most = (1 << size) - 1 - most, (1 << size) - 1 - least
                low, high = low + (least << first), high + (most << first)
            top = 1 << len(body)
            known = Range(low - (top if sign else 0), high - (top if sign == TRUE else 0))
            is_fixed = known.low == known.high
            self._registers[key] = (
                self.constant(known.low) if is_fixed else self._added(None, known, bits=key)
            )
        return self._registers[key]

    def within(self, number: Quantity, low: int, high: int) -> Quantity:
        if max(low, number.low) > min(high, number.high):
            raise NoInputError("no input meets its conditions")
        number.low, number.high = max(low, number.low), min(high, number.high)
        return number

    def bits(self, number: Quantity, stop: int, start: int = 0) -> list[int]:
        low, high, width = number.low, number.high, width_of(number)
        # From here on the range settles each bit, or each is the sign.
        end = width if low < 0 <= high else (low ^ high).bit_length()
        wanted = range(min(start, max(end - 1, 0)), min(stop, end))
        if own := number.bits or (wanted and self._derived(number)):
            found = list(own[wanted.start : wanted.stop])
            found += own[-1:] * (len(wanted) - len(found))
        else:
            found = self._atoms(number, wanted)
        above = range(max(start, end), stop)
        found = found[start - wanted.start :] + (
            found[-1:] * len(above) if low < 0 <= high else [low >> k & 1 for k in above]
        )
        if not start and low >= 0 and stop >= width and number.atoms:
            self._registers.setdefault(_trimmed([*found, FALSE]), number)
        return found

    def _atoms(self, word: Quantity, positions: range) -> list[int]:
        atoms = word.atoms
        if missing := [position for position in positions if position not in atoms]:
            first, count = missing[0], missing[-1] + 1 - missing[0]
            planes = columns_of([x >> first & (1 << count) - 1 for x in self.samples(word)], count)
            made = self.logic.atoms_for(word, missing, [planes[k - first] for k in missing])
            atoms.update(zip(missing, made, strict=True))
        return [atoms[position] for position in positions]

    def _derived(self, word: Quantity) -> tuple[int, ...]:
        """Return the bits of a word that only moves its operands' bits, or flips them by a flag."""
        if word.atoms or word.operator not in (ADD, MULTIPLY, SELECT):
            return ()
        width, (*flag, a, b) = width_for(word.low, word.high), word.operands
        pairs = zip(self.samples(a), self.samples(b), strict=True)
        bits: list[int] = []
        if word.operator is MULTIPLY:
            for one, other in ((a, b), (b, a)):
                if other.low == other.high and is_flag(one):
                    bits = [self.bits(one, 1)[0] * bit for bit in self.bits(other, width)]
                elif other.low == other.high and is_power_of_two(other.low):
                    zeros = [FALSE] * (other.low.bit_length() - 1)
                    bits = zeros + self.bits(one, width_of(one) + 1)
        elif flag and len({x ^ y for x, y in pairs}) <= 1:
            columns = list(zip(self.bits(a, width), self.bits(b, width), strict=True))
            if all(x ^ y <= TRUE for x, y in columns):
                bits = [self.logic.mux(self.bits(flag[0], 1)[0], x, y) for x, y in columns]
        elif not flag and not any(x & y for x, y in pairs):
            columns = list(zip(self.bits(a, width), self.bits(b, width), strict=True))
            if all(FALSE in column for column in columns):
                bits = list(map(max, columns))
        word.bits = tuple(bits)
        return word.bits

    def apply(self, kind: Operator, *given: Quantity | int, detail: Any = ()) -> Quantity:
        operands = [self._plain(each) for each in given]
        if (key := (kind, detail, *operands)) not in self._made:
            word = super().apply(kind, *operands, detail=detail)
            if kind is XOR and not word.operator and any(map(self._is_long, word.bits)):
                bits = [self.logic.named(bit) if self._is_long(bit) else bit for bit in word.bits]
                word = self.within(self.of_bits(bits, is_signed=True), word.low, word.high)
            self._made[key] = word
        return self._made[key]

    def _field_product(self, x: list[int], y: list[int], modulus: int) -> Quantity:
        """A square is linear."""
        a, b = map(self.of_bits, (x, y))
        if a is not b:
            return self.arithmetic(FIELD_PRODUCT, [a, b], (len(x), modulus))
        rows = squaring_rows(len(x), modulus)
        return self.of_bits([self.logic.parity([x[k] for k in row]) for row in rows])

    def open_selections(self) -> None:
        """Make the bits of each selection, since gates select bit by bit.

        Of the two sides of a swap, the second is the XOR of the first and both operands.
        """
        words = [x for x in self.logic.sources if isinstance(x, Quantity) and x.operator is SELECT]
        words = [x for x in words if any(side.low < side.high for side in x.operands[1:])]
        for word in words if sum(map(width_of, words)) <= _MAX_SELECTED_BITS else ():
            (flag, one, zero), width = word.operands, width_of(word) + 1
            twin = self._made.get(("word", SELECT, (), flag, zero, one))
            if twin and twin.index < word.index and not word.atoms and not word.bits:
                columns = zip(*(self.bits(each, width) for each in (twin, one, zero)), strict=True)
                word.bits = tuple(reduce(self.logic.xor, column) for column in columns)
                self._registers[_trimmed(word.bits)] = word
            self.bits(word, width)

    def _plain(self, number: Quantity | int) -> Quantity:
        if isinstance(number, int):
            return self.constant(number)
        return self.constant(number.low) if number.low == number.high else number

    def _is_long(self, bit: int) -> bool:
        return len(self.logic.summands(bit)) > _LONG_XOR

    def equality(self, a: Quantity, b: Quantity) -> Quantity:
        first_new, flag = len(self.logic.sources), super().equality(a, b)
        maker = self.logic.makers[node_of(bit := self.bits(flag, 1)[0])]
        if isinstance(maker, Connective) and maker.index >= first_new and not is_negated(bit):
            maker.compared = a, b
        return flag

    def arithmetic(self, kind: Operator, operands: Sequence[Quantity], detail: Any) -> Quantity:
        if simpler := self._simplified(kind, operands):
            return simpler
        if kind in (ADD, MULTIPLY, FIELD_PRODUCT):
            operands = sorted(operands, key=lambda word: word.index)
        if (key := ("word", kind, detail, *operands)) not in self._made:
            known = range_of(kind, operands, detail)
            if kind is INVERSE and self._is_a_unit(*operands):
                known = Range(1, known.high)
            if kind is MULTIPLY and operands[0] is operands[1]:
                known = Range(max(known.low, 0), known.high)
            if kind is REMAINDER:
                self.arithmetic(QUOTIENT, operands, ())  # which must come first in rank
            word = self._made[key] = self._added(
                kind, known, operands=tuple(operands), detail=detail
            )
            if kind is not INVERSE:  # which is dear, and often only asked whether it exists
                self.samples(word)
        return self._made[key]

    def _simplified(self, kind: Operator, operands: Sequence[Quantity]) -> Quantity | None:
        zero, one = self.constant(0), self.constant(1)
        if kind in (MULTIPLY, SELECT) and all(map(is_flag, operands)):
            bits = [self.bits(each, 1)[0] for each in operands]
            return self.of_bits(
                [self.logic.mux(*bits) if kind is SELECT else self.logic.all_of(bits)]
            )
        match kind, operands:
            case Operator.ADD | Operator.MULTIPLY, [a, b]:
                idle = zero if kind is ADD else one
                return a if b is idle else b if a is idle else None
            case Operator.SUBTRACT, [a, b]:
                return a if b is zero else zero if a is b else None
            case Operator.SELECT, [_, a, b] if a is b:
                return a
            case Operator.INVERSE, [a, modulus] if a.operator is INVERSE and a.low > 0:
                return a.operands[0] if a.operands[1] is modulus else None
        return None

    def _is_a_unit(self, residue: Quantity, modulus: Quantity) -> bool:
        if residue.operator is LOOKUP and not isinstance(residue.detail, UnknownEntries):
            return all(is_unit(value, modulus.low) for value in residue.detail)
        return residue.low > 0 and is_prime(modulus.low)

    def note(self, fact: Inequality) -> None:
        """Narrow two words by an inequality that holds, and keep it if their ranges say less."""
        smaller, larger, gap = fact
        self.within(smaller, smaller.low, larger.high - gap)
        self.within(larger, smaller.low + gap, larger.high)
        if smaller.high + gap > larger.low:
            latest = max(map(_varying_part, (smaller, larger)), key=lambda word: word.index)
            self.facts.setdefault(latest, []).append(fact)

    def assume(self, kind: Operator, a: Quantity, b: Quantity, holds: bool) -> None:
        if kind is Operator.LESS:
            self.note(Inequality(a, b, 1) if holds else Inequality(b, a, 0))
        elif holds:
            for fact in (Inequality(a, b, 0), Inequality(b, a, 0)):
                self.note(fact)
                self.facts.setdefault(min(a, b, key=lambda word: word.index), []).append(fact)
        elif b.low == b.high:
            if a.low < b.low < a.high:
                distance = self.apply(Operator.ABSOLUTE, self.apply(SUBTRACT, a, b))
                fact = Inequality(self.constant(0), distance, 1)
                self.facts.setdefault(_varying_part(a), []).append(fact)
            literal = a.bits[0] if is_flag(a) and a.bits else FALSE
            self.within(a, a.low + (a.low == b.low), a.high - (a.high == b.low))
            word = self.logic.makers[node_of(literal)]
            if isinstance(word, Quantity) and a.low == a.high:
                word.atoms[self.logic.positions[node_of(literal)]] = a.low ^ is_negated(literal)


def _varying_part(word: Quantity) -> Quantity:
    """Look through sums and products with constants."""
    while word.operator in (ADD, SUBTRACT, MULTIPLY):
        varying = [each for each in word.operands if each.operator is not Operator.CONSTANT]
        if len(varying) != 1:
            break
        (word,) = varying
    return word


def _trimmed(bits: Sequence[int]) -> tuple[int, ...]:
    """Return a number's bits with its sign just once."""
    size = len(bits)
    while size > 1 and bits[size - 1] == bits[size - 2]:
        size -= 1
    return tuple(bits[:size])
