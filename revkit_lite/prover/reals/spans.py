"""Bound a formula of any number of words, by branch and bound on boxes."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from revkit_lite.algebra.intervals import Interval, quietly
from revkit_lite.algebra.runs import Run
from revkit_lite.algebra.series import Series
from revkit_lite.ir.formulas import CONSTANT, WORD, Formula, in_order
from revkit_lite.prover.reals.curves import enclosed
from revkit_lite.prover.reals.domains import Domain

_MAX_BOXES = 4096  # at one time; so many take a millisecond for each operator
_MAX_ROUNDS = 200  # of halving, which is enough to reach one value of each of a few words
_LOOSE = 1 / 16  # of its width, by which a span may be too wide: that seldom costs a bit


def span_of(formula: Formula, domain: Domain, goal: Interval | None = None) -> Interval:
    """Return what holds an opened formula. It is refined until it is within a `goal`, or near.

    >>> from revkit_lite.ir.formulas import applied, word
    >>> from revkit_lite.prover.reals.opening import Opener
    >>> from revkit_lite.tracing.state.words import WordRecorder
    >>> words = WordRecorder([20])
    >>> x = word(words.input(0, 20).literal, shift=20)
    >>> arch = Opener(words.nodes).opened(applied("sub", x, applied("mul", x, x)))
    >>> 0.25 <= float(span_of(arch, Domain(words.nodes, 1)).high) < 0.27
    True
    """
    if formula.name == CONSTANT:
        return Interval.around(formula.value)
    parts, low, high = in_order(formula), -math.inf, math.inf
    # The deepest words show what the others have in common, and the highest what is asserted.
    cuts = {x for x in parts if x.name == WORD}, {x for x in parts if x.literal}
    for cut in cuts[: 1 + (cuts[0] != cuts[1])]:
        above = in_order(formula, leaves=cut)
        found = _Boxes(above, [part for part in above if part in cut], domain).span(goal)
        low, high = max(low, float(found.low)), min(high, float(found.high))
        if goal and goal.low <= low and high <= goal.high:
            break
    return Interval(low, high)


class _Boxes:
    def __init__(self, parts: Sequence[Formula], words: Sequence[Formula], domain: Domain) -> None:
        self._parts, self._words, self._domain = parts, words, domain

    def _starts(self) -> Interval:
        """Return a row for each box, and a column for each word."""
        axes = [self._domain.runs(word.literal) for word in self._words]
        if math.prod(map(len, axes)) > _MAX_BOXES:
            axes = [[Run(runs[0].low, runs[-1].high)] for runs in axes]
        ends = np.array([[run[:2] for run in box] for box in product(*axes)], object)
        ends = ends.reshape(-1, len(axes), 2)
        return Interval.of(ends[..., 0], ends[..., 1])

    def _narrowed(self, part: Formula, series: Series) -> Series:
        if not part.literal:
            return series
        known = Interval.of(*self._domain.range(part.literal))
        return series.constant(series.value.cut_to(float(known.low), float(known.high)))

    def _on(self, low: np.ndarray, high: np.ndarray) -> Interval:
        given = {x: Series([Interval(low[:, k], high[:, k])], 0) for k, x in enumerate(self._words)}
        return enclosed(self._parts, given, self._narrowed).value

    @quietly
    def span(self, goal: Interval | None) -> Interval:
        """Halve the boxes that stick out, each along its longest side."""
        boxes = self._starts()
        low, high, least, most = boxes.low, boxes.high, math.inf, -math.inf
        sides, seen = np.max(high - low, axis=0, initial=1), np.array([least, most])
        for rounds_left in reversed(range(_MAX_ROUNDS)):
            if not len(low):
                break
            middle = np.floor((low + high) / 2)
            values, samples = self._on(low, high), self._on(middle, middle)
            seen = np.array([min(seen[0], samples.high.min()), max(seen[1], samples.low.max())])
            wanted = goal or Interval(*seen + np.array([-_LOOSE, _LOOSE]) * (seen[1] - seen[0]))
            is_open = (values.low < wanted.low) | (values.high > wanted.high)
            is_open &= np.any(low < high, axis=1) & bool(rounds_left)
            is_missed = seen[0] < wanted.low or seen[1] > wanted.high
            is_open &= is_open.sum() <= _MAX_BOXES and not is_missed
            least = min(least, values.low[~is_open].min(initial=math.inf))
            most = max(most, values.high[~is_open].max(initial=-math.inf))
            low, high, middle = low[is_open], high[is_open], middle[is_open]
            is_cut = np.eye(len(sides), dtype=bool)[np.argmax((high - low) / sides, axis=1)]
            after = np.where(np.abs(middle) < 2.0**52, middle + 1, middle)
            low = np.concatenate([low, np.where(is_cut, after, low)])
            high = np.concatenate([np.where(is_cut, middle, high), high])
        return Interval(least, most)
