"""A formula as a function of one of its parts, enclosed in intervals."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.algebra.intervals import Interval, quietly
from revkit_lite.algebra.series import FUNCTIONS, Series
from revkit_lite.ir.formulas import CONSTANT, Formula, in_order
from revkit_lite.prover.reals.opening import dominators

_MAX_CELLS = 2048  # at one time, since each halving may double them


def exponent_of(number: Fraction) -> int | None:
    """Return the logarithm of a power of two, or None for another number."""
    if number > 0 and is_power_of_two(number.numerator * number.denominator):
        return number.numerator.bit_length() - number.denominator.bit_length()
    return None


@quietly
def enclosed(
    parts: Sequence[Formula],
    given: Mapping[Formula, Series],
    narrowed: Callable[[Formula, Series], Series] = lambda _, series: series,
) -> Series:
    """Return the last of the parts of an opened formula, given the first."""
    found, order = dict(given), next(iter(given.values())).order
    for part in parts:
        if part.name == CONSTANT:
            found[part] = Series([Interval.around(part.value)], order)
        elif part not in given:
            operands, last = [found[each] for each in part.operands], part.operands[-1]
            is_scaled = part.name == "mul" and last.name == CONSTANT
            if is_scaled and (exponent := exponent_of(last.value)) is not None:
                found[part] = narrowed(part, operands[0].scaled(exponent))
            else:
                found[part] = narrowed(part, FUNCTIONS[part.name](*operands))
    return found[parts[-1]]


class Curve:
    """A formula at each integer n, where its `variable` is (origin + n) 2^exponent.

    If the variable is known to lie in a `span`, it is taken to be the nearest value there.

    >>> from revkit_lite.ir.formulas import word
    >>> x = word(literal=2)
    >>> root = Curve(Formula("sqrt", (x,)), x, exponent=-2)
    >>> round(float(root.at(np.array([9])).high[0]), 9)
    1.5
    """

    def __init__(
        self,
        formula: Formula,
        variable: Formula,
        origin: Fraction | int = 0,
        exponent: int = 0,
        span: Interval | None = None,
    ) -> None:
        above = dominators(formula)
        above = above[: above.index(variable)]
        while above and not span and above[-1].literal and above[-1].name == "add":
            if (addend := above[-1].operands[1]).name != CONSTANT:
                break
            # An integer is added exactly here, where floats would lose its low bits.
            variable, origin = above.pop(), origin + addend.value
        self._parts, self._variable = in_order(formula, leaves=[variable]), variable
        self._whole, self._exponent, self._span = math.floor(origin), exponent, span
        self._rest = Interval.around(origin - self._whole)

    def at(self, low: Any, high: Any = None) -> Interval:
        """Return the values on some integers, or between them and some others."""
        return self.series(low, low if high is None else high, Interval(0, 0), 0).value

    @quietly
    def series(self, low: Any, high: Any, step: Interval, order: int) -> Series:
        """Return the series in t at n + t step, for any n from `low` to `high`."""
        if abs(self._whole) >> 62:
            low, high = low.astype(object), high.astype(object)
        place = Interval.of(low + self._whole, high + self._whole) + self._rest
        x = Series([place, step], order).scaled(self._exponent)
        if self._span:
            x = FUNCTIONS["max"](x, x.constant(self._span.low))
            x = FUNCTIONS["min"](x, x.constant(self._span.high))
        result = enclosed(self._parts, {self._variable: x})
        return result + result.constant(np.zeros(np.shape(low)))


@quietly
def moves_less(formula: Formula, variable: Formula, span: Interval, step: float, by: float) -> bool:
    """Tell whether a formula is proved to move at most `by` so much, if its variable moves a step.

    >>> from revkit_lite.ir.formulas import word
    >>> root = Formula("sqrt", (x := word(literal=2),))
    >>> [moves_less(root, x, Interval(0, 1), step, by=0.02) for step in (1e-3, 1e-4)]
    [False, True]
    """
    parts = in_order(formula, leaves=[variable])
    low, high = np.atleast_1d(span.low, span.high)
    while 0 < len(low) <= _MAX_CELLS:
        near = (Interval(low, high) + Interval(0, step)).cut_to(float(span.low), float(span.high))
        y = enclosed(parts, {variable: Series([near, Interval(1, 1)], order=1)})
        moved = np.fmin((y.term(1) * Interval(step, step)).size, (y.value - y.value).size)
        is_open = np.broadcast_to(~(moved <= by), low.shape)
        low, high = low[is_open], high[is_open]
        middle = (low + high) / 2
        if np.any((high - low < step) | (middle == low) | (middle == high)):
            return False
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
    return not len(low)
