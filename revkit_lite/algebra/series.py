"""Taylor series with intervals as coefficients, and the usual functions on them.

Given the series of a variable over an interval, each coefficient of a result holds the true one at
every point of that interval (Moore, "Interval Analysis"). Where there is a kink or a jump, all
coefficients but the first are unbounded.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce
from itertools import zip_longest
from operator import add
from typing import Any

import attrs
import numpy as np

from revkit_lite.algebra.intervals import EVERYTHING, Interval, chosen, hull, monotone, wave

_ZERO = Interval(0, 0)
_FROM_ZERO, _UP_TO_ONE = (0.0, math.inf), (-1.0, 1.0)


class Series:
    """The coefficients up to some `order`. Those that are left out are 0.

    >>> x = Series([Interval.of(0), Interval.of(1)], order=3)
    >>> [round(float(term.high), 6) for term in FUNCTIONS["exp"](x).terms]
    [1.0, 1.0, 0.5, 0.166667]
    """

    def __init__(self, terms: Sequence[Interval], order: int) -> None:
        self.terms, self.order = terms[: order + 1], order

    @property
    def value(self) -> Interval:
        """The first coefficient."""
        return self.terms[0]

    def term(self, power: int) -> Interval:
        """Return a coefficient."""
        return self.terms[power] if power < len(self.terms) else _ZERO

    def constant(self, value: Any) -> Series:
        """Return a number, an array or an interval as a series of the same order."""
        return Series([value if isinstance(value, Interval) else Interval.of(value)], self.order)

    def __neg__(self) -> Series:
        return Series([-term for term in self.terms], self.order)

    def __add__(self, other: Series) -> Series:
        pairs = zip_longest(self.terms, other.terms)
        return Series([a + b if a and b else a or b for a, b in pairs], self.order)

    def __sub__(self, other: Series) -> Series:
        return self + -other

    def __mul__(self, other: Series) -> Series:
        a, b = self.terms, other.terms
        powers = range(min(len(a) + len(b) - 1, self.order + 1))
        terms = [
            _total(x * b[k - j] for j, x in enumerate(a) if 0 <= k - j < len(b)) for k in powers
        ]
        if self is other:
            terms[0] = abs(a[0]) * abs(a[0])
        return Series(terms, self.order)

    def __truediv__(self, other: Series) -> Series:
        first, *others = other.terms
        terms: list[Interval] = []
        for k in range(self.order + 1 if others else len(self.terms)):
            taken = (-x * y for x, y in zip(others, reversed(terms), strict=False))
            terms.append(_total([self.term(k), *taken]) / first)
        return Series(terms, self.order)

    def scaled(self, exponent: int) -> Series:
        """Return this times 2^exponent."""
        return Series([term.scaled(exponent) for term in self.terms], self.order)


def _total(terms: Iterable[Interval]) -> Interval:
    return reduce(add, terms)


def _either_side(
    is_one: Any, is_zero: Any, one: Series, zero: Series, value: Interval | None = None
) -> Series:
    """Return each series where its flag holds all over. Elsewhere there is only a `value`."""
    loose = [value or hull(one.value, zero.value), *[EVERYTHING] * one.order]
    terms = [
        chosen(is_one, one.term(k), chosen(is_zero, zero.term(k), each))
        for k, each in enumerate(loose)
    ]
    return Series(terms, one.order)


def _maximum(a: Series, b: Series) -> Series:
    x, y = a.value, b.value
    value = Interval(np.maximum(x.low, y.low), np.maximum(x.high, y.high))
    return _either_side(x.low > y.high, y.low > x.high, a, b, value)


def _absolute(a: Series) -> Series:
    return _either_side(a.value.low > 0, a.value.high < 0, a, -a, abs(a.value))


def _is_less(a: Series, b: Series) -> Series:
    """Both are integers wherever they count."""
    gap = (b - a).value
    return _either_side(gap.low > 0, gap.high < 1, a.constant(1), a.constant(0))


def _is_equal(a: Series, b: Series) -> Series:
    return _is_less(_absolute(a - b), a.constant(1))


def _selected(flag: Series, one: Series, zero: Series) -> Series:
    return _either_side(flag.value.low > 0, flag.value.high < 1, one, zero)


@attrs.frozen
class _Smooth:
    """A function, by its values on an interval and by its derivative."""

    values: Callable[[Interval], Interval]
    slope: Callable[[Series], Series]

    def __call__(self, x: Series) -> Series:
        terms = [self.values(x.value)]
        if len(x.terms) > 1:  # by the chain rule
            slope = self.slope(Series(x.terms, x.order - 1))
            inner = [term * Interval.of(k) for k, term in enumerate(x.terms)][1:]
            derivative = slope * Series(inner, x.order - 1)
            terms += [term / Interval.of(k) for k, term in enumerate(derivative.terms, 1)]
        return Series(terms, x.order)


def power(x: Series, exponent: float) -> Series:
    """Return x^exponent. Unless that is whole, x is not negative."""
    if exponent != int(exponent):
        values = partial(monotone, lambda v: v**exponent, domain=_FROM_ZERO, values=_FROM_ZERO)
        slope = lambda x: x.constant(exponent) * power(x, exponent) / x  # noqa: E731
        return _Smooth(values, slope)(x)
    if exponent <= 0:
        return x.constant(1) / power(x, -exponent) if exponent else x.constant(1)
    if exponent == 1:
        return x
    half = power(x, exponent // 2)
    return half * half * x if exponent % 2 else half * half


def _general_power(x: Series, y: Series) -> Series:
    is_fixed = len(y.terms) == 1 and not y.value.low.ndim and y.value.low == y.value.high
    return power(x, float(y.value.low)) if is_fixed else _exp(y * _log(x))


def _rising(function: Any, slope: Callable[[Series], Series], **ends: Any) -> _Smooth:
    return _Smooth(partial(monotone, function, **ends), slope)


def _one(x: Series) -> Series:
    return x.constant(1)


def _bell(x: Series) -> Series:
    return x.constant(2) * _exp(-(x * x)) / _sqrt(x.constant(_PI))


def _cube_root_slope(x: Series) -> Series:
    return _cbrt(x) / (x.constant(3) * x)


_PI = Interval(math.pi, math.nextafter(math.pi, 4))
_exp: _Smooth = _rising(np.exp, lambda x: _exp(x), values=_FROM_ZERO)
_log = _rising(np.log, lambda x: _one(x) / x, domain=_FROM_ZERO)
_sqrt: _Smooth = _rising(
    np.sqrt, lambda x: x.constant(0.5) / _sqrt(x), domain=_FROM_ZERO, values=_FROM_ZERO
)
_cbrt = _rising(np.cbrt, _cube_root_slope)
_sin: _Smooth = _Smooth(partial(wave, np.sin, math.pi / 2), lambda x: _cos(x))
_cos: _Smooth = _Smooth(partial(wave, np.cos, 0), lambda x: -_sin(x))
_sinh: _Smooth = _rising(np.sinh, lambda x: _cosh(x))
_cosh: _Smooth = _Smooth(lambda x: monotone(np.cosh, abs(x), values=(1, math.inf)), _sinh)
_tanh: _Smooth = _rising(np.tanh, lambda x: _one(x) - power(_tanh(x), 2), values=_UP_TO_ONE)
_ERF, _ERFC = (np.vectorize(each, otypes=[float]) for each in (math.erf, math.erfc))

# By the names that they have in `math` and `operator`.
FUNCTIONS: dict[str, Callable[..., Series]] = {
    "add": Series.__add__,
    "sub": Series.__sub__,
    "mul": Series.__mul__,
    "truediv": Series.__truediv__,
    "neg": Series.__neg__,
    "pow": _general_power,
    "abs": _absolute,
    "max": _maximum,
    "min": lambda a, b: -_maximum(-a, -b),
    "lt": _is_less,
    "eq": _is_equal,
    "select": _selected,
    "sqrt": _sqrt,
    "cbrt": _cbrt,
    "exp": _exp,
    "exp2": lambda x: _exp(x * _log(x.constant(2))),
    "expm1": _rising(np.expm1, _exp, values=(-1, math.inf)),
    "log": lambda x, base=None: _log(x) / _log(base) if base else _log(x),
    "log2": lambda x: _log(x) / _log(x.constant(2)),
    "log10": lambda x: _log(x) / _log(x.constant(10)),
    "log1p": _rising(np.log1p, lambda x: _one(x) / (_one(x) + x), domain=(-1, math.inf)),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "asin": _rising(np.arcsin, lambda x: _one(x) / _sqrt(_one(x) - x * x), domain=_UP_TO_ONE),
    "acos": _rising(np.arccos, lambda x: -_one(x) / _sqrt(_one(x) - x * x), domain=_UP_TO_ONE),
    "atan": _rising(np.arctan, lambda x: _one(x) / (_one(x) + x * x)),
    "sinh": _sinh,
    "cosh": _cosh,
    "tanh": _tanh,
    "asinh": _rising(np.arcsinh, lambda x: _one(x) / _sqrt(_one(x) + x * x)),
    "acosh": _rising(np.arccosh, lambda x: _one(x) / _sqrt(x * x - _one(x)), domain=(1, math.inf)),
    "atanh": _rising(np.arctanh, lambda x: _one(x) / (_one(x) - x * x), domain=_UP_TO_ONE),
    "erf": _rising(_ERF, _bell, values=_UP_TO_ONE),
    "erfc": _rising(_ERFC, lambda x: -_bell(x), values=(0, 2)),
    "radians": lambda x: x * x.constant(_PI) / x.constant(180),
    "degrees": lambda x: x * x.constant(180) / x.constant(_PI),
}
