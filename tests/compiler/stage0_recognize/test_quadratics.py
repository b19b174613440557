import pytest

import revkit_lite as rk
from tests.compiler.stage0_recognize.bench import N, in_place, operators_of


def test_shifts_and_sums_are_a_product():
    def product(a, b):
        return sum(a << k if b >> k & 1 else 0 for k in range(20))

    assert operators_of(product, [20, 20]) == ["MULTIPLY"]


def test_the_modulus_is_found():
    assert operators_of(lambda x, y: x + y - (x + y) // N * N, [20, 20]) == ["ADD", "REMAINDER"]


@pytest.mark.parametrize(
    "step",
    [
        lambda c, x, y: (c, x, (y + x if c else y - x) % 2**20),
        lambda c, x, y: (c, x, (y + x) % 2**20 if c else (y - x) % 2**20),
    ],
)
def test_branches_that_differ_in_a_sign_take_one_adder(step):
    assert rk.cost(in_place(step, [1, 20, 20], [(0, 9, 4), (1, 9, 4)])) == 19


def test_a_flag_that_multiplies_a_difference_selects():
    def swap(c, x, y):
        return c, x + c * (y - x), y + c * (x - y)

    assert rk.cost(in_place(swap, [1, 20, 20], [(0, 9, 4), (1, 9, 4)])) == 20
