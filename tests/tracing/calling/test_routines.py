"""Routines that are called in traced code."""

import pytest

import revkit_lite as rk

N = 1009


@pytest.fixture(scope="module")
def triple():
    return rk.compile_function(lambda x: 3 * x % N, [rk.Mod(N)], form="in_place", measure=True)


def test_its_blocks_are_taken_as_they_are(triple):
    def conjugated(x, y):
        x = triple(x)
        return triple.inverse()(x), (y + x) % N

    routine = rk.compile_function(conjugated, [rk.Mod(N)] * 2, form="in_place", measure=True)
    assert rk.simulate(routine, 400 | 1000 << 10) == 400 | 182 << 10
    assert rk.cost(routine) <= rk.cost(triple) + rk.cost(triple.inverse()) + 40


def test_from_python_takes_one_too(triple):
    function = rk.BooleanFunction.from_python(lambda x: triple(x % N) ^ 1, [20], 10)
    assert function(5000) == 15000 % N ^ 1


def test_an_argument_must_fit_on_every_row(triple):
    with pytest.raises(rk.RevkitError, match=r"x .*does not fit Mod\(1009\)"):
        rk.compile_function(lambda y: triple(N if y == 123456789 else 0), [40], [10])
