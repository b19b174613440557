import pytest

import revkit_lite as rk
from tests.compiler.stage0_recognize.bench import PRIME, N, in_place

EDGES = [0, 1, 5, 77, N - 1, N, 2**20 - 1]


def add_if_in_range(x, y):
    if x < N and y < N:
        y = (x + y) % N
    return x, y


@pytest.mark.parametrize(
    "step",
    [
        lambda x: 7 * x % N if x < N else x,
        lambda x: 77 if x == 5 else 5 if x == 77 else x,
        lambda x: x ^ 1 if x > 9 else x,
        lambda x: 2**20 + N - 1 - x if x >= N else x,
    ],
)
def test_a_condition_is_erased_by_the_result(step):
    in_place(step, [20], [(x,) for x in EDGES])


def test_only_the_word_that_changes_is_set_aside():
    routine = in_place(add_if_in_range, [20, 20], [(x, y) for x in EDGES for y in EDGES[::2]])
    assert rk.cost(routine) < 230


@pytest.mark.parametrize(
    "inverse", [lambda a: pow(a, -1, PRIME) if a else 0, lambda a: pow(a, PRIME - 2, PRIME)]
)
def test_zero_is_its_own_inverse(inverse):
    in_place(inverse, [rk.Mod(PRIME)], [(0,), (1,), (PRIME - 2,)], ancillas=150)


def test_a_condition_that_changes_on_one_row_is_not_erased():
    with pytest.raises(rk.RevkitError, match=r"not one to one|no way to work in place"):
        rk.compile_function(lambda x: x ^ 1 if x > 2**40 else x, [48], form="in_place")


def test_a_guess_may_put_a_word_in_the_place_of_a_flag():
    def steps(x, y, z):
        assert x < 15 and y < 15 and z < 15
        z = (y - z) % 15
        if y > 1 and y != 2:
            x = x * 14 % 15
        if y > 1 and x != 2:
            z = 0 if z == 14 else z + 1
        if x > 1 and y != 2:
            z = z * pow(2, x, 15) % 15
        return x, y, z

    in_place(steps, [4] * 3, [(3, 4, 5), (2, 2, 14)], effort=0)
