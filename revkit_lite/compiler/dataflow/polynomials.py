"""Arithmetic as polynomials in words and flags, modulo a number.

A sum in any order, with any brackets and under any conditions, comes to the same terms. They become
an operation only when their bits are asked for.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from revkit_lite.algebra.cubes import bits, lowest, mask_of
from revkit_lite.algebra.integers import is_power_of_two, is_prime
from revkit_lite.compiler.blocks.truncated import Squared
from revkit_lite.compiler.dataflow import operations, sums
from revkit_lite.compiler.dataflow.graph import Bits, Dataflow, padded
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_ranges import Range


class Monomial(NamedTuple):
    """A flag times up to two unsigned words."""

    flag: int = TRUE
    words: tuple[Bits, ...] = ()


Polynomial: TypeAlias = dict[Monomial, int]
ONE = Monomial()


class _Scaling(NamedTuple):
    """The arguments of `operations.scaling`."""

    base: Bits
    factor: int
    chosen: tuple[tuple[int, int], ...]
    modulus: int


def plus(total: Polynomial, other: Polynomial, weight: int = 1) -> Polynomial:
    """Add a multiple of one polynomial to another, which is changed and returned."""
    for monomial, coefficient in other.items():
        total[monomial] = total.get(monomial, 0) + weight * coefficient
    return total


def _reduced(polynomial: Polynomial, modulus: int) -> Polynomial:
    return {m: k % modulus for m, k in polynomial.items() if k % modulus and m.flag != FALSE}


def _sign_extended(terms: Polynomial, modulus: int) -> Bits | None:
    """A word less half its range is in two's complement, once its top bit is flipped."""
    match [(monomial, k) for monomial, k in terms.items() if monomial != ONE]:
        case [(Monomial(flag, [word]), 1)] if flag == TRUE and is_power_of_two(modulus):
            if terms.get(ONE) == (-1 << len(word) - 1) % modulus:
                return (*word[:-1], *[word[-1] ^ 1] * (modulus.bit_length() - len(word)))
    return None


def _without_extension(word: Bits, coefficient: int, modulus: int) -> Bits:
    """Return a word up to its sign, if that repeats as far as it matters."""
    size = len(word)
    if is_power_of_two(modulus) and not (coefficient << size) % modulus:
        while size > 2 and word[size - 2] == word[-1]:
            size -= 1
    return word[:size]


def _taken_squares(terms: Polynomial, modulus: int) -> list[sums.Term]:
    """Take the squares out of a sum. Those of one weight become one term."""
    by_weight: dict[int, list[tuple[Bits, bool]]] = {}
    for (flag, words), weight in sorted(terms.items()) if is_power_of_two(modulus) else ():
        is_a_square = flag == TRUE and len(words) == 2 and words[0] == words[1]
        if is_a_square and is_power_of_two(min(weight, modulus - weight)):
            del terms[Monomial(flag, words)]
            own = _without_extension(words[0], weight, modulus)
            by_weight.setdefault(weight, []).append((own, own != words[0]))
    found = []
    for weight, squared in by_weight.items():
        every_bit = tuple(bit for word, _ in squared for bit in word)
        factor = sums.Factor(every_bit, (1 << len(every_bit)) - 1, False)
        shapes = tuple(Squared(len(word), is_signed) for word, is_signed in squared)
        found.append(sums.Term(weight, (), (factor,), squares=shapes))
    return found


class Arithmetic:
    """Makes polynomials of a dataflow's bits, and bits of polynomials.

    >>> arithmetic = Arithmetic(dataflow := Dataflow(8))
    >>> x, y = (arithmetic.of_bits(dataflow.inputs[start : start + 4]) for start in (0, 4))
    >>> arithmetic.bits(plus(x, y, 16), 256) == tuple(dataflow.inputs), dataflow.operations
    (True, [])
    """

    def __init__(self, dataflow: Dataflow) -> None:
        self._dataflow = dataflow
        self._scalings: dict[Bits, _Scaling] = {}  # by their results
        self._highs: dict[Monomial, int] = {}  # of a word, where a flag holds

    def of_bits(self, word: Sequence[int], low: int = 0, high: int | None = None) -> Polynomial:
        """Return an unsigned word, which is known to lie in a range."""
        if len(flags := {bit & ~1 for bit in word if bit > TRUE}) <= 1:
            off = mask_of(i for i, bit in enumerate(word) if bit & 1)
            on = off ^ mask_of(i for i, bit in enumerate(word) if bit > TRUE)
            flag = min(flags, default=FALSE)
            return {ONE: off, Monomial(flag): on - off} if on else {Monomial(flag ^ 1): off}
        used = [i for i, bit in enumerate(word) if bit != FALSE]
        core, shift = tuple(word[used[0] : used[-1] + 1]), used[0]
        old = self._range(core)
        high = old.high if high is None else min(old.high, high >> shift)
        self._dataflow.ranges[core] = Range(max(old.low, low >> shift), high)
        return {Monomial(TRUE, (core,)): 1 << shift}

    def _range(self, word: Bits) -> Range:
        return self._dataflow.ranges.get(word) or Range(0, (1 << len(word)) - 1)

    def bound(self, polynomial: Polynomial, high: int) -> None:
        """Note the greatest value of a polynomial, which is of use if that is a word by a flag."""
        terms = [(monomial, k) for monomial, k in polynomial.items() if k]
        if len(terms) == 1 and terms[0][1] == 1 and len(terms[0][0].words) == 1:
            self._highs[terms[0][0]] = high

    def share(self, word: Bits) -> None:
        """Note that a word has several readers, so that none of them may compute it over again."""
        self._scalings.pop(word, None)

    def times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        """Return a product of at most two words."""
        result: Polynomial = {}
        for a, j in first.items():
            for b, k in second.items() if j else ():
                flag, words = self._dataflow.and_(a.flag, b.flag), tuple(sorted(a.words + b.words))
                plus(result, {Monomial(flag, words): j * k})
        return result

    def select(self, flag: int, one: Polynomial, zero: Polynomial, modulus: int) -> Polynomial:
        """Return one side plus the flag times the difference, if they have anything in common."""
        one, zero = _reduced(one, modulus), _reduced(zero, modulus)
        if len(one) < len(zero):
            flag, one, zero = flag ^ 1, zero, one
        pairs = [(k, zero[m]) for m, k in one.items() if m.words and m in zero]
        shares = any(j == k or math.gcd(j * k, modulus) == 1 for j, k in pairs)
        if shares or not zero or {*one, *zero} == {ONE}:
            change = _reduced(plus(one, zero, -1), modulus)
            return plus(zero, self.times({Monomial(flag): 1}, change))
        word = self._dataflow.select(flag, self.bits(one, modulus), self.bits(zero, modulus))
        return self.of_bits(word, 0, modulus - 1)

    def bits(self, polynomial: Polynomial, modulus: int) -> Bits:
        """Return a polynomial's residue."""
        terms = self._trimmed(self._with_scalings(_reduced(polynomial, modulus), modulus), modulus)
        if (word := self._side_by_side(terms, modulus)) is not None:
            return word
        if (word := _sign_extended(terms, modulus)) is not None:
            return word
        if (word := self._above_low_bits(terms, modulus)) is not None:
            return word
        squares = _taken_squares(terms, modulus)
        constant = (terms := self._unsigned(terms, modulus)).pop(ONE, 0)
        listed = *squares, *(self._term(*each, modulus) for each in sorted(terms.items()))
        word = self._dataflow.perform(sums.total, listed, constant, modulus)
        self.of_bits(word, 0, modulus - 1)
        return word

    def _trimmed(self, polynomial: Polynomial, modulus: int) -> Polynomial:
        """Modulo a power of two, drop the bits that a coefficient shifts out."""
        result: Polynomial = {}
        for monomial, coefficient in polynomial.items():
            term, kept = {monomial: coefficient}, modulus.bit_length() - 1 - lowest(coefficient)
            if is_power_of_two(modulus) and any(len(word) > kept for word in monomial.words):
                term = {Monomial(monomial.flag): coefficient}
                for word in monomial.words:
                    term = self.times(term, self.of_bits(word[:kept]))
            plus(result, term)
        return _reduced(result, modulus)

    def _unsigned(self, terms: Polynomial, modulus: int) -> Polynomial:
        """A signed factor is its bits with the sign flipped, less a constant: a shorter product."""
        result: Polynomial = {}
        for monomial, coefficient in terms.items():
            term = {monomial: coefficient}
            own = [_without_extension(word, coefficient, modulus) for word in monomial.words]
            is_shorter = sum(map(len, own)) <= modulus.bit_length() - lowest(coefficient)
            if len(own) == 2 and tuple(own) != monomial.words and is_shorter:
                term = {Monomial(monomial.flag): coefficient}
                for word, (*body, top) in zip(monomial.words, own, strict=True):
                    is_signed = len(body) + 1 < len(word)
                    factor = self.of_bits((*body, top ^ is_signed))
                    term = self.times(term, plus(factor, {ONE: -is_signed << len(body)}))
            plus(result, term)
        return _reduced(result, modulus)

    def _with_scalings(self, terms: Polynomial, modulus: int) -> Polynomial:
        """Make j x + k flag x one word, if j and j + k are units. A run of such is one step."""
        for monomial, extra in list(terms.items()):
            plain = monomial._replace(flag=TRUE)
            if monomial == plain or len(monomial.words) != 1 or plain not in terms:
                continue
            (word,), factor = monomial.words, terms[plain]
            if (
                math.gcd(factor * (factor + extra), modulus) > 1
                or self._range(word).high >= modulus
            ):
                continue
            earlier = self._scalings.get(word)
            if not earlier or earlier.modulus != modulus:
                earlier = _Scaling(word, 1, (), modulus)
            step = monomial.flag, (factor + extra) * pow(factor, -1, modulus) % modulus
            scaling = earlier._replace(
                factor=earlier.factor * factor % modulus, chosen=(*earlier.chosen, step)
            )
            result = self._dataflow.perform(operations.scaling, *scaling)
            self._scalings[result] = scaling
            del terms[plain], terms[monomial]
            plus(terms, self.of_bits(result, 0, modulus - 1))
        return _reduced(terms, modulus)

    def _side_by_side(self, terms: Polynomial, modulus: int) -> Bits | None:
        """Return the bits of a sum that needs no adder."""
        size, flags = (modulus - 1).bit_length(), {m.flag & ~1 for m in terms} - {FALSE}
        if len(flags) <= 1 and not any(m.words for m in terms):
            flag = min(flags, default=FALSE)
            off, on = (
                sum(k for m, k in terms.items() if m.flag in (TRUE, flag ^ idle)) % modulus
                for idle in (1, 0)
            )
            return tuple(flag * ((off ^ on) >> i & 1) ^ off >> i & 1 for i in range(size))
        most = sum(k * math.prod(self._range(w).high for w in m.words) for m, k in terms.items())
        if any(len(m.words) > 1 for m in terms) or (most >= modulus and modulus != 1 << size):
            return None
        columns: dict[int, tuple[int, int]] = {}
        for (flag, words), coefficient in terms.items():
            for shift in bits(coefficient):
                for position, bit in enumerate(words[0] if words else [TRUE], shift):
                    if bit != FALSE and position < size:
                        if position in columns:
                            return None
                        columns[position] = flag, bit
        return tuple(self._dataflow.all_of(columns.get(i, [FALSE])) for i in range(size))

    def _above_low_bits(self, terms: Polynomial, modulus: int) -> Bits | None:
        """Low bits that only one word has stay as they are, so the other terms may read them."""
        (monomial, coefficient), *others = sorted(terms.items(), key=lambda each: lowest(each[1]))
        shift = min((lowest(k) for _, k in others), default=0)
        is_plain = coefficient == 1 and monomial.flag == TRUE and len(monomial.words) == 1
        if not (is_power_of_two(modulus) and is_plain and shift):
            return None
        (word,) = monomial.words
        above = plus(self.of_bits(word[shift:]), {m: k >> shift for m, k in others})
        return padded(word, shift) + self.bits(above, modulus >> shift)

    def _term(self, monomial: Monomial, coefficient: int, modulus: int) -> sums.Term:
        flag, words = monomial
        wraps, size = is_power_of_two(modulus), min(coefficient, modulus - coefficient)
        if len(words) == 2 and (
            flag != TRUE or not (is_power_of_two(size) if wraps else size == 1)
        ):
            short, other = sorted(words, key=len)
            ring = 1 << (size * self._range(short).high).bit_length()
            ring = min(ring, modulus) if wraps else modulus
            words = self.bits({Monomial(flag, (short,)): size}, ring), other
            flag, coefficient = TRUE, 1 if size == coefficient else modulus - 1
        factors = tuple(self._factor(word, modulus) for word in words)
        if len(words) == 2 and words[0] == words[1] and not wraps:
            squared = Squared(len(factors[0].bits), is_signed=False)
            return sums.Term(coefficient, (), factors[:1], squares=(squared,))
        is_guarded = self._highs.get(monomial, modulus) < modulus and factors[0].high >= modulus
        is_guarded &= flag != TRUE and size == 1 and not wraps
        return sums.Term(coefficient, () if flag == TRUE else (flag,), factors, is_guarded)

    def _factor(self, word: Bits, modulus: int) -> sums.Factor:
        low, high = self._range(word)
        if is_power_of_two(modulus):
            return sums.Factor(word, high, word[0] == TRUE)
        is_unit = 0 < low <= high < modulus and is_prime(modulus)
        return sums.Factor(padded(word, max(high.bit_length(), 1)), high, is_unit)
