"""Prove that a piecewise polynomial is near a curve on every input that occurs.

Few inputs are all tried. Else each of Horner's sums is a real polynomial but for its noise, which
the dropped bits cause. The last polynomial less the curve is then bounded by Taylor's theorem, on
cells that are halved until the bound is good enough.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from revkit_lite.algebra.intervals import Interval, quietly
from revkit_lite.algebra.runs import Run, clipped
from revkit_lite.algebra.series import Series
from revkit_lite.ir.piecewise import Fold, Piecewise
from revkit_lite.prover.reals.curves import Curve

FEW_INPUTS = 1 << 21  # which take a second or two

_CHUNK = 1 << 14  # inputs, whose arrays stay in the cache
_MAX_MACHINE_BITS = 52  # of a sum that numpy's integers and floats both hold
_MAX_CELLS = 1 << 18  # at one time; more would only be halved in vain
_FURTHER_ORDERS = 3  # of Taylor's series beyond the degree, so that the remainder falls quickly
_OWN_ROUNDING = 1 + 2.0**-40  # more than the few sums of positive floats in a bound of noise lose


class Target(NamedTuple):
    """A result plus `offset` is to be within `error` of the curve times 2^shift.

    It must also lie from `low` to `high`. The inputs have so many `bits`, and lie in the `runs`.
    """

    curve: Curve
    bits: int
    runs: Sequence[Run]
    shift: int
    error: float
    low: float = -math.inf
    high: float = math.inf
    offset: int = 0

    def at(self, inputs: Any) -> Interval:
        """Return what the results would be without any error."""
        return self.curve.at(inputs).scaled(self.shift) - Interval.of(self.offset)


class Side(NamedTuple):
    """The inputs `start + step * index`, for an index in the `runs`, and their results' sign."""

    start: int
    step: int
    sign: int
    runs: list[Run]


def sides_of(target: Target, fold: Fold, is_odd: bool) -> list[Side]:
    """Return the halves that a fold lays on each other, or else the whole."""
    if not fold:
        return [Side(0, 1, 1, list(target.runs))]
    middle = 1 << target.bits - 1
    mirror = middle - (fold == "complement")
    upper = [Run(a - middle, b - middle) for a, b, _ in clipped(target.runs, middle, 2 * middle)]
    lower = [Run(mirror - b, mirror - a) for a, b, _ in clipped(target.runs, 0, middle - 1)]
    return [Side(middle, 1, 1, upper), Side(mirror, -1, -1 if is_odd else 1, lower[::-1])]


class ErrorBound(NamedTuple):
    """The greatest error, if that is proved. Else some inputs near which the proof fails."""

    error: float | None
    suspects: Sequence[int] = ()
    counterexample: int | None = None


@quietly
def error_bound(
    polynomial: Piecewise, target: Target, beat: Callable[[], object] = lambda: None
) -> ErrorBound:
    """Prove or refute that a polynomial meets a target.

    >>> from revkit_lite.ir.formulas import Formula, word
    >>> from revkit_lite.ir.piecewise import Shifter, StepTable
    >>> root = Curve(Formula("sqrt", (x := word(literal=2),)), x)
    >>> tables = StepTable((0, 8), (0, 0), 0), (StepTable((0, 8), (8 + 1, 8 + 3), 4),)
    >>> steps = Piecewise(4, "", False, (3, 3), Shifter(0, 0, 0), *tables, (), scale=0)
    >>> round(error_bound(steps, Target(root, 4, [Run(0, 15)], 0, error=2)).error, 2)
    1.65
    >>> error_bound(steps, Target(root, 4, [Run(0, 15)], 0, error=1.5)).counterexample
    7
    """
    widths = [polynomial.bits, *(table.width for table in polynomial.coefficients)]
    is_narrow = max(widths) + max(polynomial.scale, 0) <= _MAX_MACHINE_BITS
    if is_narrow and sum(high - low + 1 for low, high, _ in target.runs) <= FEW_INPUTS:
        return _by_trying(polynomial, target, beat)
    worst, suspects = 0.0, list[int]()
    for side in sides_of(target, polynomial.fold, polynomial.is_odd):
        error, indices = _Cells(polynomial, target, side).bound(beat)
        worst, suspects = (
            max(worst, error),
            suspects + [side.start + side.step * k for k in indices],
        )
    if not suspects:
        return ErrorBound(worst)
    inputs = np.array(suspects, object)
    results = np.array([polynomial.value(each) for each in suspects], object)
    return ErrorBound(None, suspects, _errors(target, inputs, results).counterexample)


def _errors(target: Target, inputs: Any, results: Any) -> ErrorBound:
    gap, totals = abs(Interval.of(results) - target.at(inputs)), results + target.offset
    is_outside = (totals < target.low) | (totals > target.high)
    if not (fails := is_outside | ~(gap.high <= target.error)).any():
        return ErrorBound(float(gap.high.max()))
    wrong = inputs[is_outside | (gap.low > target.error)]
    return ErrorBound(None, inputs[fails].tolist(), int(wrong[0]) if len(wrong) else None)


def _by_trying(polynomial: Piecewise, target: Target, beat: Callable[[], object]) -> ErrorBound:
    found = []
    for low, high, _ in target.runs:
        for start in range(low, high + 1, _CHUNK):
            beat()
            inputs = np.arange(start, min(start + _CHUNK, high + 1))
            found.append(_errors(target, inputs, polynomial.value(inputs) + 0 * inputs))
    if suspects := [each for bound in found for each in bound.suspects]:
        wrong = (each.counterexample for each in found if each.counterexample is not None)
        return ErrorBound(None, suspects, next(wrong, None))
    return ErrorBound(max((each.error or 0.0 for each in found), default=0.0))


class _Piece(NamedTuple):
    """On one interval, the last sum is within `noise` of a polynomial in the position.

    The position is (index - base + lead) slope - 1, and lies between -1 and 1.
    """

    base: int
    lead: float
    slope: float
    noise: float
    coefficients: list[float]


def _piece(p: Piecewise, start: int, size: int) -> _Piece:
    (top, kept, most), distance = p.shifter, p.distances[start]
    window, doubt = top - distance, 0.0 if 0 <= distance <= most else math.inf
    base, digits = start >> window << window, max(window, kept)
    fill = p.shifter.value(base, distance) if window < kept else 0
    is_flat = size > window  # the position comes round many times, and all that it does is noise
    coefficients, noise = list[float](), doubt
    for k, table in reversed(list(enumerate(p.coefficients))):
        constant = float(table[start] % (1 << table.width) - (1 << table.width - 1))
        if k < len(p.products):
            product, gain = p.products[k], 2.0 ** (1 - p.products[k].drop)
            slack = 1.0 if is_flat else 2.0**-product.rows - 2.0**-digits
            reach = sum(map(abs, coefficients))
            wraps = (reach + noise) * _OWN_ROUNDING >= 2.0 ** (product.width - 1) + 0.5
            noise = math.inf if wraps else product.noise + gain * (noise + slack * reach)
            constant += product.most / 2
            coefficients = [0.0 if is_flat else gain * x for x in coefficients]
        if k:  # only its low bits are read
            constant = math.remainder(constant + 0.5, 1 << table.width)
        coefficients.insert(0, constant)
    lead = math.ldexp(fill + 0.5, window - digits)
    return _Piece(base, lead, 2.0 ** (1 - window), noise * _OWN_ROUNDING, coefficients)


class _Cells:
    """Ranges of indices on one side, each within one piece."""

    def __init__(self, polynomial: Piecewise, target: Target, side: Side) -> None:
        self._polynomial, self._target, self._side = polynomial, target, side
        intervals = zip(polynomial.distances.starts, polynomial.interval_bits, strict=True)
        self._intervals = list(intervals)
        pieces = [_piece(polynomial, *each) for each in self._intervals]
        self._bases = np.array([piece.base for piece in pieces], object)
        self._leads, self._slopes, self._noises, self._coefficients = (
            np.array(column, float) for column in list(zip(*pieces, strict=True))[1:]
        )

    def _first(self) -> Iterator[tuple[int, int, int]]:
        end = 0
        for piece, (start, size) in enumerate(self._intervals):
            if start >= end and not start % (1 << size):
                end = start + (1 << size)
                yield from ((a, b, piece) for a, b, _ in clipped(self._side.runs, start, end - 1))

    def bound(self, beat: Callable[[], object]) -> tuple[float, list[int]]:
        """Return the greatest error, and the indices at which none within the target is proved."""
        cells, runs = np.array(list(self._first()), object).reshape(-1, 3), self._side.runs
        low, high, pieces = cells[:, 0], cells[:, 1], cells[:, 2].astype(int)
        is_exact = max(table.width for table in self._polynomial.coefficients) < _MAX_MACHINE_BITS
        if not is_exact or (high - low + 1).sum() != sum(b - a + 1 for a, b, _ in runs):
            return math.inf, [run.low for run in runs]
        worst, suspects = 0.0, list[int]()
        while len(low):
            beat()
            middle = (low + high) // 2
            on_cells, at_middles = self._errors(low, middle, high, pieces)
            is_done = on_cells <= self._target.error
            is_lost = ~(at_middles <= self._target.error) | (low == high) | (len(low) > _MAX_CELLS)
            worst = max(worst, on_cells[is_done].max(initial=0))
            suspects += middle[is_lost & ~is_done].tolist()
            is_open = ~is_done & ~np.isin(pieces, pieces[is_lost & ~is_done])
            low, middle, high, pieces = (each[is_open] for each in (low, middle, high, pieces))
            low, high = np.concatenate([low, middle + 1]), np.concatenate([middle, high])
            pieces = np.concatenate([pieces, pieces])
        return float(worst), suspects

    def _errors(self, low: Any, middle: Any, high: Any, pieces: Any) -> tuple[Any, Any]:
        """Return a bound on each cell, and one at its middle alone."""
        order = len(self._polynomial.products) + _FURTHER_ORDERS
        radius = Interval.of(Interval.of(high - middle).high)
        last_sum = self._last_sum(middle, radius, pieces, order)
        result = last_sum.scaled(self._polynomial.scale)
        near, all_over = (self._wanted(*x, radius, order) for x in ((middle, middle), (low, high)))
        gap = result - near
        by_taylor = _range_of([*map(gap.term, range(order)), -all_over.term(order)])
        by_values = _range_of(result.terms) - all_over.value
        either = Interval(
            np.fmax(by_taylor.low, by_values.low), np.fmin(by_taylor.high, by_values.high)
        )
        return (
            self._with_noise(either, _range_of(last_sum.terms), pieces),
            self._with_noise(gap.value, last_sum.value, pieces),
        )

    def _last_sum(self, index: Any, radius: Interval, pieces: Any, order: int) -> Series:
        slope, lead = (Interval(x[pieces], x[pieces]) for x in (self._slopes, self._leads))
        place = (Interval.of(index - self._bases[pieces]) + lead) * slope - Interval(1, 1)
        position, total = Series([place, radius * slope], order), Series([Interval(0, 0)], order)
        for column in self._coefficients[pieces].T[::-1]:
            total = total * position + total.constant(column)
        return total

    def _wanted(self, low: Any, high: Any, radius: Interval, order: int) -> Series:
        target, (start, step, sign, _) = self._target, self._side
        least, most = [start + step * index for index in (low, high)][::step]
        y = target.curve.series(least, most, radius if step > 0 else -radius, order)
        y = y.scaled(target.shift) - y.constant(target.offset)
        return y if sign > 0 else -y

    def _with_noise(self, gap: Interval, last_sum: Interval, pieces: Any) -> Any:
        """The error counts as infinite where the result may leave its limits."""
        target, scale = self._target, self._polynomial.scale
        noise = Interval(-self._noises[pieces], self._noises[pieces])
        error = (gap + noise.scaled(scale) + Interval(min(2.0**scale - 1, 0), 0)).size
        whole = last_sum + noise
        least, most = (np.floor(np.ldexp(x, scale)) for x in (np.ceil(whole.low), whole.high // 1))
        ends = self._side.sign * np.array([least, most]) + target.offset
        return np.where(((target.low <= ends) & (ends <= target.high)).all(axis=0), error, np.inf)


def _range_of(terms: Sequence[Interval]) -> Interval:
    """Return what holds a polynomial from -1 to 1."""
    total = terms[0]
    for power, term in enumerate(terms[1:], 1):
        total = total + term * Interval(-(power % 2), 1)
    return total
