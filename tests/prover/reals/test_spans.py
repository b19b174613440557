import math

import pytest

from revkit_lite.algebra.intervals import Interval
from revkit_lite.ir.formulas import Formula, applied, constant, word
from revkit_lite.prover.reals.domains import Domain
from revkit_lite.prover.reals.opening import Opener
from revkit_lite.prover.reals.spans import span_of
from revkit_lite.tracing.state.words import WordRecorder


@pytest.fixture
def words():
    return WordRecorder([30, 30])


def span(words, formula, flag=1, goal=None):
    found = span_of(Opener(words.nodes).opened(formula), Domain(words.nodes, flag), goal)
    return float(found.low), float(found.high)


def test_a_goal_is_met_where_one_interval_would_miss_it(words):
    x, y = (word(words.input(start, 30).literal, 28) for start in (0, 30))
    wave = applied("add", applied("add", Formula("sin", (x,)), Formula("cos", (x,))), y)
    low, high = span(words, wave, goal=Interval(-1.5, 5.5))
    assert -1.5 <= low <= -(2**0.5) and 4 + 2**0.5 - 1e-8 <= high <= 5.5


def test_an_assertion_on_a_difference_keeps_its_pole_away(words):
    gap = words.subtract(words.input(0, 30), words.input(30, 30))
    inverse = applied("truediv", constant(1), word(gap.literal))
    assert span(words, inverse) == (-math.inf, math.inf)
    assert span(words, inverse, words.equal(gap, 0) ^ 1) == pytest.approx((-1, 1))
