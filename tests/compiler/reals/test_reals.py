"""From Python to a routine that keeps its error."""

import math
import pickle
import random
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Fixed
from revkit_lite.compiler.reals import totals
from revkit_lite.ir.types import decoded
from tests.generators.reals import NO_ROOM, reals_case

X, Y = Fixed(24, 22), Fixed(16, 12)
SINES = [math.sin(k) for k in range(32)]


def compiled(function, inputs, outputs=(Y,), error=2e-3, form="add", **options):
    options |= {"error": error, "form": form, "measure": True, "assume_assertions": True}
    return rk.compile_function(function, inputs, outputs, **options)


def beyond_a_hole(x):
    assert abs(x) >= 0.25
    return 1 / x


def in_a_disc(x, y):
    assert x * x + y * y <= 1
    return math.sqrt(1 - x * x - y * y)


@pytest.mark.parametrize(
    ("function", "inputs"),
    [
        (lambda x: math.sin(x) / x if x else 1, [X]),
        (lambda x: 0 if x < 0 else np.sqrt(x), [X]),
        (lambda x: math.exp(x) if x < 0.3 else abs(math.cos(x)), [X]),
        (lambda x: math.exp(x - math.floor(x)), [X]),
        (lambda n: math.log1p(n) / 4, [rk.UInt(40)]),
        (beyond_a_hole, [X]),
        (lambda x, y: 0.3 * x - math.pi * y / 2, [X, X]),
        (lambda x, y: x * y, [Fixed(32, 30)] * 2),
        (lambda x, y: x / (3 + y), [X, X]),
        (lambda x, y: max(math.sin(x), y / 3), [X, X]),
        (lambda x, y: math.tanh(x + 0.3 * y), [X, X]),
        (lambda x, y: math.sin(x) if x < y else math.atan(y), [X, X]),
        (lambda x, n: x * SINES[n], [X, rk.UInt(5)]),
        (lambda x, y: min([math.sin(x), y, 0.5]), [X, X]),
        (in_a_disc, [Fixed(10, 9)] * 2),
    ],
)
def test_the_bound_is_proved_and_kept(function, inputs):
    routine, rng, worst = compiled(function, inputs), random.Random(0), 0
    for _ in range(40):
        raws = [rng.getrandbits(kind.bits) >> rng.choice([0, 0, 9]) for kind in inputs]
        try:
            wanted = function(*(arguments := list(map(decoded, inputs, raws))))
        except AssertionError:
            continue
        worst = max(worst, abs(routine(*arguments) - wanted))
    assert routine.verdict and 0 < worst <= routine.profile().error_bound <= 2e-3


@pytest.mark.parametrize("seed", range(8))
def test_generated_functions_on_every_input(seed):
    assert reals_case(random.Random(seed), most_bits=11) != NO_ROOM


@pytest.fixture(scope="module")
def sine():
    return compiled(math.sin, [X], form="output")


def test_the_profile_shows_the_bound_and_one_block(sine):
    profile = pickle.loads(pickle.dumps(sine)).profile()
    assert [row.block for row in profile] == ["add_piecewise"]
    assert f"error bound: {profile.error_bound:.4g}" in str(profile) in repr(profile)
    assert "error bound" in sine._repr_html_() and "error bound" in profile._repr_html_()
    assert rk.compile_function(abs, [4], [4]).profile().error_bound is None


def test_it_is_an_exact_permutation_that_can_be_undone_controlled_and_called(sine):
    after = rk.simulate(sine, raw := 3 << 20)
    assert decoded(Y, after >> 24) == sine(0.75) and rk.simulate(sine.inverse(), after) == raw
    assert rk.controlled(sine).verdict
    twice = rk.compile_function(lambda x: 2 * sine(x), [X], [Fixed(17, 12)], measure=True)
    assert twice(0.75) == 2 * sine(0.75)


def test_inputs_of_over_53_bits_count_in_full():
    wide = Fixed(64, 60)
    routine = compiled(lambda x, y: (x - y) * 2**40, [wide] * 2, [Fixed(66, 20)], error=2.0**-20)
    assert routine(1 + Fraction(1, 2**58), 1) == 2.0**-18


def test_the_end_of_a_type_stands_for_what_lies_just_beyond():
    routine = compiled(lambda x: math.tanh(9 * x), [X], [Fixed(12, 11)])
    assert 1 - 2e-3 <= routine(1.5) < 1 and routine(-2.0) <= -1 + 2e-3


def test_a_curve_is_added_in_place():
    def kick(x, p):
        assert abs(p) < 1
        return x, p + 0.5 * math.sin(x)

    routine = compiled(kick, [X, X], [X, X], form="in_place")
    x, p = routine(1.25, -0.5)
    assert routine.verdict and abs(p - kick(1.25, -0.5)[1]) <= 2e-3
    assert routine.inverse()(x, p) == (1.25, -0.5)


def test_a_larger_error_is_cheaper():
    fine, coarse = (compiled(math.exp, [X], [Fixed(24, 20)], error) for error in (1e-5, 1e-2))
    assert rk.cost(coarse) < 0.6 * rk.cost(fine)


def test_a_miscounted_error_is_caught_by_the_sample():
    real = totals.Multiple.add_to

    def miscounted(self, total):
        real(self, total)
        total.constant += Fraction(1, 100)

    with mock.patch.object(totals.Multiple, "add_to", miscounted), pytest.raises(RuntimeError):
        compiled(lambda x, y: 0.3 * x + y, [X, X])


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (math.sin, {"error": None}, "too many values.*pass error="),
        (math.sin, {"error": 1e-5}, "less than rounding result.*more fraction bits"),
        (lambda x: 1 / x, {}, r'"1 / x": it divides by zero \(assert a range.* for x=0.0'),
        (lambda x: math.log(x + 1), {}, "logarithm of 0 or less.*assume_assertions"),
        (lambda x: math.asin(x), {}, "arc sine of a number beyond 1"),
        (lambda x: x**0.5, {}, "root of a negative number"),
        (math.tan, {}, r"does not fit Fixed\(16, 12\) \(give it more bits.* for x=-?1.[45]"),
        (lambda x: math.exp(2 * x), {}, "result does not fit"),
        (lambda x: math.sin(x * 1e5), {}, "no 8,192 polynomials.*allow more error"),
        (math.sin, {"ancillas": 3}, r"\d+ ancillas would do"),
    ],
)
def test_a_refusal_says_what_to_change(function, options, message):
    with pytest.raises(rk.RevkitError, match=message):
        compiled(function, [X], **options)
