"""Interval arithmetic on arrays of floats, rounded outwards.

An interval holds the exact result, and also what any order of float operations would give. A
function's argument is first cut to its domain.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

_ROUNDING = 2.0**-52  # of a sum, a product or a quotient, relative to it
_OF_A_LIBRARY = 16 * _ROUNDING  # numpy and the C libraries state errors of up to four last places
_UNDERFLOW = 1e-300
_EXACT_INTEGERS = 2.0**53

quietly = np.errstate(all="ignore")  # a decorator; infinite ends are ordinary here


class Interval:
    """The numbers from `low` to `high`, item by item.

    >>> third = Interval.of(1) / Interval.of(3)
    >>> bool(third.low < 1 / 3 < third.high), bool(third.high - third.low < 1e-15)
    (True, True)
    """

    __slots__ = ("high", "low")

    def __init__(self, low: Any, high: Any) -> None:
        self.low, self.high = np.asarray(low, float), np.asarray(high, float)

    @classmethod
    def of(cls, low: Any, high: Any = None) -> Interval:
        """Return what holds some floats, or integers of any size."""
        near = cls(low, low if high is None else high)
        return chosen(near.size < _EXACT_INTEGERS, near, _outwards(near.low, near.high))

    @classmethod
    def around(cls, number: Fraction | float) -> Interval:
        """Return what holds one number."""
        near = float(number)
        return cls(near, near) if near == number else _outwards(near, near)

    @property
    def size(self) -> Any:
        """The greatest absolute value."""
        return np.maximum(-self.low, self.high)

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __abs__(self) -> Interval:
        return Interval(np.maximum(np.maximum(self.low, -self.high), 0.0) + 0.0, self.size + 0.0)

    def __add__(self, other: Interval) -> Interval:
        return Interval(-_sum_upwards(-self.low, -other.low), _sum_upwards(self.high, other.high))

    def __sub__(self, other: Interval) -> Interval:
        return self + -other

    def __mul__(self, other: Interval) -> Interval:
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        # Only 0 times an infinite end gives no number, and that counts as 0.
        low, high = (reduce(pick, corners) for pick in (np.fmin, np.fmax))
        low, high = (np.where(np.isnan(end), 0.0, end) for end in (low, high))
        return chosen(self._is_short & other._is_short, Interval(low, high), _outwards(low, high))

    def __truediv__(self, other: Interval) -> Interval:
        low = np.where(other.high == 0, -np.inf, 1 / other.high)
        high = np.where(other.low == 0, np.inf, 1 / other.low)
        has_a_pole = (other.low < 0) & (other.high > 0)
        return self * chosen(has_a_pole, EVERYTHING, _outwards(low, high))

    @property
    def _is_short(self) -> Any:
        """Whether it is one number, of so few digits that a product of two such is exact."""
        return self.low.astype(np.float32) == np.where(self.low == self.high, self.low, np.nan)

    def scaled(self, exponent: int) -> Interval:
        """Return this times 2^exponent."""
        return Interval(np.ldexp(self.low, exponent), np.ldexp(self.high, exponent))

    def cut_to(self, low: Any, high: Any) -> Interval:
        """Return the nearest numbers within some bounds."""
        return Interval(np.clip(self.low, low, high), np.clip(self.high, low, high))


EVERYTHING = Interval(-np.inf, np.inf)


def _sum_upwards(a: Any, b: Any) -> Any:
    """An exact sum stays, so that integers and their differences keep all their digits."""
    total = a + b
    is_exact = (total - a == b) & (total - b == a)
    return np.fmin(np.where(is_exact, total, total + np.abs(total) * _ROUNDING), np.inf)


def _outwards(low: Any, high: Any, share: float = _ROUNDING) -> Interval:
    """A zero with the sign that points inwards is no underflow of that end, and stays."""
    below = low - np.abs(low) * share - _UNDERFLOW * ((low != 0) | np.signbit(low))
    above = high + np.abs(high) * share + _UNDERFLOW * ((high != 0) | ~np.signbit(high))
    return Interval(np.fmax(below, -np.inf), np.fmin(above, np.inf))


def chosen(flags: Any, one: Interval, zero: Interval) -> Interval:
    """Return `one` where a flag holds, else `zero`."""
    return Interval(np.where(flags, one.low, zero.low), np.where(flags, one.high, zero.high))


def hull(a: Interval, b: Interval) -> Interval:
    """Return the least interval that holds two."""
    return Interval(np.minimum(a.low, b.low), np.maximum(a.high, b.high))


def monotone(
    function: Callable[[Any], Any],
    x: Interval,
    domain: tuple[float, float] = (-math.inf, math.inf),
    values: tuple[float, float] = (-math.inf, math.inf),
) -> Interval:
    """Apply a function that only rises or only falls on its domain, and has only some values."""
    x = x.cut_to(*domain)
    return _between(function(x.low), function(x.high)).cut_to(*values)


def _between(a: Any, b: Any) -> Interval:
    return _outwards(np.minimum(a, b), np.maximum(a, b), _OF_A_LIBRARY)


def wave(function: Callable[[Any], Any], peak: float, x: Interval) -> Interval:
    """Apply the sine or the cosine, which is 1 at `peak`.

    >>> float(wave(np.sin, math.pi / 2, Interval(1, 2)).high)
    1.0
    """

    def passes(place: float) -> Any:
        first, last = ((end - place) / math.tau for end in (x.low, x.high))
        doubt = _OF_A_LIBRARY * (1 + x.size)
        return ~(np.floor(last + doubt) < np.ceil(first - doubt))

    ends = _between(function(x.low), function(x.high)).cut_to(-1, 1)
    return Interval(
        np.where(passes(peak + math.pi), -1, ends.low), np.where(passes(peak), 1, ends.high)
    )
