from unittest import mock

import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks import uniform


def step(modulus):
    def scaled(c, x):
        return c, x * 5**30 % modulus if c else x

    routine = rk.compile_function(scaled, [1, rk.Mod(modulus)], form="in_place", measure=True)
    assert routine.verdict and rk.simulate(routine, 1 | 99 << 1) == 1 | scaled(1, 99)[1] << 1
    return rk.cost(routine)


@pytest.mark.parametrize("most_tailored", [0, uniform._MAX_TAILORED])
def test_an_odd_modulus_is_reduced_once(most_tailored):
    with mock.patch.object(uniform, "_MAX_TAILORED", most_tailored):
        assert step(2**32 - 5) < 0.85 * step(2**32 - 2)
