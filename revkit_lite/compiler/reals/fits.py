"""Polynomials that are fitted to a curve on aligned intervals. They are guesses, and not proofs.

Least squares on Chebyshev's points is within a few per cent of the best fit.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from revkit_lite.algebra.intervals import quietly
from revkit_lite.algebra.runs import Run, clipped
from revkit_lite.ir.piecewise import Fold
from revkit_lite.prover.reals.errors import Target, sides_of

MAX_DEGREE = 8  # beyond which floats lose too many digits, and more intervals are cheaper

_POINTS = 25  # on an interval: three for each swing of the highest degree's error
_PLACES = (1 - np.cos(np.linspace(0, math.pi, _POINTS))) / 2
_BETWEEN_POINTS = 0.015  # of the swing of an error, by which it may be greater between them
_ASYMMETRY = 1 / 4  # of the error, which the gap between two folded halves may take


class Aligned(NamedTuple):
    """The 2^bits indices from `start` on, which is a multiple of their number."""

    start: int
    bits: int


class Fit(NamedTuple):
    """A polynomial in a position from -1 to 1, its range, and that of the curve less it."""

    coefficients: list[float]
    low: float
    high: float
    least_gap: float
    most_gap: float


def rescaled(coefficients: Sequence[float], gain: float, offset: float) -> list[float]:
    """Return the coefficients of p(gain t + offset).

    >>> rescaled([0, 0, 1], 2, 1)
    [1.0, 4.0, 4.0]
    """
    result: list[float] = []
    for constant in reversed(coefficients):
        pairs = zip([*result, 0.0], [0.0, *result], strict=True)
        result = [offset * own + gain * lower for own, lower in pairs]
        result[0] += constant
    return result


class Fits:
    """The fits of each degree on the intervals that have been looked at."""

    def __init__(self, target: Target, fold: Fold = "", is_odd: bool = False) -> None:
        self.target, self.fold, self.is_odd = target, fold, is_odd
        self.root = Aligned(0, target.bits - (fold == "complement"))
        self._sides = sides_of(target, fold, is_odd)
        self._fits: dict[Aligned, list[Fit]] = {}
        self._halves: dict[Aligned, list[Aligned]] = {}
        self._witnesses: list[int] = []

    @property
    def limits(self) -> tuple[float, float]:
        """Those of the polynomial."""
        low, high = self.target.low - self.target.offset, self.target.high - self.target.offset
        return (max(low, -high), min(high, -low)) if self.is_odd else (low, high)

    def halves(self, interval: Aligned) -> list[Aligned]:
        """Return those halves of an interval in which some input occurs."""
        if interval not in self._halves:
            start, bits = interval
            both = [Aligned(start + (k << bits - 1), bits - 1) for k in (0, 1)]
            self._halves[interval] = [half for half in both if any(self._runs(half))]
        return self._halves[interval]

    def of(self, intervals: Sequence[Aligned]) -> list[list[Fit]]:
        """Return the fits on some intervals, by their degree."""
        if new := [interval for interval in intervals if interval not in self._fits]:
            self._fits |= zip(new, self._fitted(new), strict=True)
        return [self._fits[interval] for interval in intervals]

    def index_of(self, number: int) -> int:
        """Return where an input lies after the fold."""
        side = self._sides[number < self._sides[0].start]
        return (number - side.start) * side.step

    def look_at(self, indices: Sequence[int]) -> None:
        """Take some indices among the points, since the others have missed what happens there."""
        self._witnesses = sorted({*self._witnesses, *indices})
        self._fits = {x: fits for x, fits in self._fits.items() if not self._witnesses_in(x)}

    def _witnesses_in(self, interval: Aligned) -> list[int]:
        ends = interval.start, interval.start + (1 << interval.bits)
        return self._witnesses[slice(*(bisect_left(self._witnesses, end) for end in ends))]

    def _runs(self, interval: Aligned) -> list[list[Run]]:
        last = interval.start + (1 << interval.bits) - 1
        return [clipped(side.runs, interval.start, last) for side in self._sides]

    def _points(self, interval: Aligned) -> Iterator[tuple[int, int]]:
        """Yield the side and the index of each point. A side that is missing leaves more."""
        present = [(k, runs) for k, runs in enumerate(self._runs(interval)) if runs]
        for side, runs in (present * 2)[: len(self._sides)]:
            points = _spread_over(runs)
            seen = [x for x in self._witnesses_in(interval) if clipped(runs, x, x)]
            for place, index in zip(range(1, _POINTS - 1, 5), seen, strict=False):
                points[place] = index
            yield from ((side, index) for index in points)

    @quietly
    def _fitted(self, intervals: Sequence[Aligned]) -> Iterator[list[Fit]]:
        points = np.array([list(self._points(interval)) for interval in intervals], object)
        sides, indices = points[..., 0].astype(int), points[..., 1]
        start, step, sign = np.array([side[:3] for side in self._sides], object)[sides].T
        values = self.target.at((start + step * indices.T).T)
        y = sign.T.astype(float) * (values.low + values.high) / 2
        doubt = np.where(np.isfinite(y), values.high - values.low, np.inf)
        y = np.where(np.isfinite(y), y, 0)
        starts, bits = np.array(intervals, object).T[..., None]
        t = (2 * (indices - starts) + 1).astype(float) * 0.5 ** bits.astype(float) - 1
        by_degree = _least_squares(t, y, doubt)
        return map(list, zip(*by_degree, strict=True))


def _spread_over(runs: Sequence[Run]) -> list[int]:
    """Return Chebyshev's points, each moved to the nearest run, or all if there are no more."""
    low, high = runs[0].low, runs[-1].high
    if high - low < _POINTS:
        points = [low + k % (high - low + 1) for k in range(_POINTS)]
    else:
        points = [low + int(x) for x in np.rint(_PLACES[:-1] * float(high - low))] + [high]
    if len(runs) == 1:
        return points
    nearest = ([min(max(x, run.low), run.high) for run in runs] for x in points)
    return [min(found, key=lambda y: abs(y - x)) for x, found in zip(points, nearest, strict=True)]


def _least_squares(t: np.ndarray, y: np.ndarray, doubt: np.ndarray) -> list[list[Fit]]:
    """Fit each row, by polynomials that are orthogonal on its points (Forsythe's recurrence)."""
    fits, gap = [], y
    total, own = np.zeros((2, len(t), MAX_DEGREE + 1))
    own[:, 0], basis = 1, np.ones_like(t)
    before, basis_before, norm_before = 0 * own, 0 * basis, np.ones((len(t), 1))
    for degree in range(MAX_DEGREE + 1):
        norm = (basis * basis).sum(axis=1, keepdims=True)
        norm[norm <= 1e-24 * norm_before] = np.inf  # there are too few distinct points
        weight = (gap * basis).sum(axis=1, keepdims=True) / norm
        total, gap = total + weight * own, gap - weight * basis
        more = doubt + (_BETWEEN_POINTS * np.ptp(gap, axis=1, keepdims=True))
        ends = [end for x in (y - gap, gap) for end in ((x - more).min(1), (x + more).max(1))]
        fits.append(list(map(Fit, total[:, : degree + 1].tolist(), *(x.tolist() for x in ends))))
        centre, ratio = (t * basis * basis).sum(1, keepdims=True) / norm, norm / norm_before
        ratio[~np.isfinite(ratio)] = 0
        before, own = own, np.roll(own, 1, axis=1) - centre * own - ratio * before
        basis_before, basis = basis, (t - centre) * basis - ratio * basis_before
        norm_before = norm
    return fits


@quietly
def foldings(target: Target) -> list[Fits]:
    """Return the fits of a curve that is folded about its middle, if it seems even or odd there."""
    middle = 1 << target.bits - 1
    distances = {round(middle * x) for x in _PLACES} | {3 << k >> 1 for k in range(target.bits)}
    for fold in ("complement", "negate"):
        upper, lower = sides_of(target, fold, is_odd=False)
        shared = [x for x in distances if clipped(upper.runs, x, x) and clipped(lower.runs, x, x)]
        if len(shared) < 2:
            break
        right, left = (
            target.at(x.start + x.step * np.array(shared, object)) for x in (upper, lower)
        )
        if (right - left).size.max() <= _ASYMMETRY * target.error:
            return [Fits(target, fold)]
        twice = (right + left).high
        offset = round(twice[0] / 2) if np.isfinite(twice[0]) else 0
        if np.abs(twice - 2 * offset).max() <= _ASYMMETRY * target.error:
            return [Fits(target._replace(offset=offset), fold, is_odd=True)]
    return []
