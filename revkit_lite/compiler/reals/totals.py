"""Add up multiples and products of fixed-point values, and keep count of the error.

Constants and errors are fractions, so none of that count is lost to rounding.
"""

from fractions import Fraction
from typing import NamedTuple

from revkit_lite.algebra.integers import signed_digits
from revkit_lite.algebra.runs import window_of
from revkit_lite.ir.piecewise import Piecewise, TruncatedProduct
from revkit_lite.ir.word_builder import Number, WordBuilder
from revkit_lite.ir.word_graph import Origin
from revkit_lite.ir.word_operators import Operator

TWO, HALF = Fraction(2), Fraction(1, 2)


def exponent_below(number: Fraction) -> int:
    """Return the logarithm of a positive number, rounded down."""
    near = number.numerator.bit_length() - number.denominator.bit_length()
    return near - (TWO**near > number)


class Approximation(NamedTuple):
    """(origin + number) 2^exponent is within `error` of a real value. `number` has `bits` bits."""

    number: Number
    bits: int
    origin: Fraction
    exponent: int = 0
    error: Fraction = Fraction(0)

    @property
    def radius(self) -> Fraction:
        """How far it can be from its centre."""
        return ((1 << self.bits) - 1) * TWO ** (self.exponent - 1)

    @property
    def centre(self) -> Fraction:
        """The middle of all that its bits can hold."""
        return self.origin * TWO**self.exponent + self.radius

    @property
    def centred(self) -> "Approximation":
        """The number itself, less its centre."""
        return self._replace(origin=HALF - (1 << self.bits - 1), error=Fraction(0))


def in_a_window(words: WordBuilder, number: Number, low: int, high: int) -> Approximation:
    """Return a word that lies in a range, by bits that need no sum."""
    base, bits = window_of(low, high)
    low_bits = words.make(Operator.AND, number, (1 << bits) - 1)
    return Approximation(
        words.make(Operator.XOR, low_bits, base % (1 << bits)), bits, Fraction(base)
    )


def shifted(words: WordBuilder, number: Number, count: int) -> Number:
    """Return number 2^count, rounded down."""
    return words.make(
        Operator.SHIFT_LEFT if count > 0 else Operator.SHIFT_RIGHT, number, abs(count)
    )


def shortened(words: WordBuilder, value: Approximation, error: Fraction) -> Approximation:
    """Drop as many low bits as an error allows."""
    number, bits, origin, exponent, _ = value
    count = min(max(exponent_below(2 * error) - exponent, 0), bits - 1)
    lost = Fraction((1 << count) - 1, 2)
    number, error = shifted(words, number, -count), value.error + lost * TWO**exponent
    return Approximation(number, bits - count, (origin + lost) / 2**count, exponent + count, error)


class _Step(NamedTuple):
    term: Piecewise | TruncatedProduct
    factors: tuple[Number, ...]
    origin: Origin | None


class Total:
    """A sum that counts in units of 2^exponent.

    >>> words = WordBuilder()
    >>> third = Multiple(in_a_window(words, 200, 0, 255), Fraction(1, 3), error=Fraction(1, 100))
    >>> third.add_to(total := Total(words, third.exponent))
    >>> abs(total.number(bits=20) * TWO**total.exponent - Fraction(200, 3)) <= total.error < 0.011
    True
    """

    def __init__(self, words: WordBuilder, exponent: int, constant: Fraction = Fraction(0)) -> None:
        self.words, self.exponent, self.unit = words, exponent, TWO**exponent
        self.constant, self.error = constant, Fraction(0)
        self._sum: Number = 0
        self._steps: list[_Step] = []

    def add(self, number: Number, sign: int) -> None:
        """Add or subtract so many units."""
        self._sum = self.words.make(
            Operator.ADD if sign > 0 else Operator.SUBTRACT, self._sum, number
        )

    def accumulate(
        self, term: Piecewise | TruncatedProduct, *factors: Number, origin: Origin | None
    ) -> None:
        """Add a term that goes straight into the total."""
        self._steps.append(_Step(term, factors, origin))

    def round_the_constant(self) -> int:
        """Return the constant in whole units, and count what that loses."""
        whole = round(self.constant / self.unit)
        self.error += abs(self.constant - whole * self.unit)
        self.constant = whole * self.unit
        return whole

    def number(self, bits: int, base: int = 0) -> Number:
        """Return the low bits of the total less `base`."""
        words, whole = self.words, self.round_the_constant()
        total = words.make(Operator.ADD, self._sum, (whole - base) % (1 << bits))
        total = words.make(Operator.AND, total, (1 << bits) - 1)
        for term, factors, words.origin in self._steps:
            total = words.make(Operator.ACCUMULATE, total, *factors, detail=(term, bits))
        return total


class Multiple:
    """A value times a weight, as shifted copies of it that lose at most `error` in all.

    If it is a `word` that loses nothing, all of that is added, and so can be worked on in place.
    """

    def __init__(
        self, value: Approximation, weight: Fraction, error: Fraction, word: Number | None = None
    ) -> None:
        self._value, self._weight, self._word = value, weight, word
        last = exponent_below(error / value.radius)
        digits = round(weight / TWO**last)
        size = abs(digits).bit_length() + 2
        self._digits = [(k + last, sign) for k, sign in signed_digits(digits % (1 << size), size)]
        lossless = min((k for k, _ in self._digits), default=last + value.bits) + value.exponent
        self.exponent = max(exponent_below(error / (len(self._digits) or 1)), lossless)

    def add_to(self, total: Total) -> None:
        """The total's exponent must be no greater than this one's."""
        value, near = self._value, sum(sign * TWO**k for k, sign in self._digits)
        if self._word is not None and near == self._weight and not near % total.unit:
            total.add(total.words.make(Operator.MULTIPLY, self._word, near // total.unit), 1)
            return
        total.constant += self._weight * value.centre - near * value.radius
        total.error += abs(self._weight) * value.error + abs(self._weight - near) * value.radius
        for position, sign in self._digits:
            count = position + value.exponent - total.exponent
            total.add(shifted(total.words, value.number, count), sign)
            lost = max(1 - TWO**count, Fraction(0)) * total.unit / 2
            total.constant, total.error = total.constant + sign * lost, total.error + lost


class Product:
    """The product of two values, which loses at most `error` besides that `inherited` from them.

    The rows multiply the two less their centres. A multiple of each makes up for that.
    """

    def __init__(
        self,
        a: Approximation,
        b: Approximation,
        inherited: Fraction,
        error: Fraction,
        origin: Origin | None,
    ) -> None:
        self._inherited = inherited
        self._factors, self._origin = sorted([a, b], key=lambda value: value.bits), origin
        self._others = [Multiple(x.centred, y.centre, error / 6) for x, y in ((a, b), (b, a))]
        own = exponent_below(error * 2 / 3 / (min(a.bits, b.bits) * HALF + 1))
        self.exponent = min(own, *(each.exponent for each in self._others))

    def add_to(self, total: Total) -> None:
        """The total's exponent must be no greater than this one's."""
        t, x = self._factors
        drop = 2 - t.bits - t.exponent - x.exponent + total.exponent
        rows = max(min(t.bits, x.bits - drop), 0)
        total.constant += t.centre * x.centre
        total.error += self._inherited + x.radius * (TWO ** (t.bits - rows) - 1) * TWO ** (
            t.exponent - 1
        )
        for each in self._others:
            each.add_to(total)
        if rows:
            product, multiplier = TruncatedProduct(rows, x.bits, drop), t.number
            multiplier = shifted(total.words, multiplier, rows - t.bits)
            total.accumulate(product, multiplier, x.number, origin=self._origin)
            total.constant -= product.most * total.unit / 2
            total.error += Fraction(product.noise) * total.unit
