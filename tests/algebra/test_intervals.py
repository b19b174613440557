import math
import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from revkit_lite.algebra.intervals import Interval, quietly, wave


@pytest.mark.parametrize("apply", [operator.add, operator.sub, operator.mul, operator.truediv])
@quietly
def test_the_exact_result_is_held(apply):
    rng = random.Random(0)

    def number():
        return rng.choice([0, 1, -3, 0.1, 2.0**53, rng.gauss(0, 1)]) * 2.0 ** rng.choice(
            [0, 0, -60]
        )

    for _ in range(1500):
        a, b = (sorted([number(), number()]) for _ in range(2))
        found = apply(Interval(*a), Interval(*b))
        for x, y in ((x, y) for x in a for y in b if y or apply is not operator.truediv):
            assert float(found.low) <= apply(Fraction(x), Fraction(y)) <= float(found.high)


def test_integers_stay_exact_while_a_float_holds_them():
    gap = Interval.of(2**38 + 1) - Interval.of(2**38)
    wide = Interval.of(np.array([2**60 + 1], object))
    assert gap.low == gap.high == 1 and int(wide.low[0]) < 2**60 + 1 < int(wide.high[0])


@quietly
def test_a_pole_leaves_no_bound():
    assert (Interval(1, 1) / Interval(-1, 2)).size == math.inf
    assert 0.49 < (Interval(1, 1) / Interval(0, 2)).low <= 0.5


def test_a_wave_has_its_peaks():
    low = np.random.default_rng(0).uniform(-30, 30, 500)
    high = low + np.linspace(0, 7, 500)
    found, points = wave(np.cos, 0, Interval(low, high)), np.cos(np.linspace(low, high, 400))
    assert (found.low <= points).all() and (points <= found.high).all()
    assert np.allclose([found.low, found.high], [points.min(0), points.max(0)], atol=1e-3)
