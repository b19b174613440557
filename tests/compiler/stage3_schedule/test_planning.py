import random

import pytest

from tests.compiler.spellings import t_count
from tests.generators.candidates import candidates_case
from tests.generators.reversible import near_miss_case, planned_case, reversible_case

SBOX = random.Random(0).sample(range(64), 64)


@pytest.mark.parametrize("seed", range(60))
def test_generated_reversible_functions(seed):
    assert reversible_case(random.Random(seed)) is None


@pytest.mark.parametrize("seed", range(20))
def test_near_misses_are_refused_and_any_function_has_the_other_forms(seed):
    near_miss_case(random.Random(seed))
    planned_case(random.Random(seed))


@pytest.mark.parametrize("seed", range(60))
def test_every_candidate_plan_is_right_on_every_row(seed):
    assert candidates_case(random.Random(seed)) is None


def test_linear_maps_and_shuffles_take_no_t_gate():
    assert t_count("x ^= x >> 7; x ^= x << 3 & 0xFFFFF; return y ^ x, x", [20, 20], 0) == 0


def test_a_sum_is_split_where_its_terms_are_never_at_hand_together():
    body = "x += y; y = (y + z) % 2**20; x += y; return x % 2**20, y, z"
    assert t_count(body, [20] * 3, 19) == 4 * 3 * 19


def test_a_table_is_undone_by_its_inverse():
    assert t_count(f"return {SBOX}[x], y ^ x", [6, 20], 20) < 4 * 57


def test_an_inverse_is_undone_by_itself():
    assert t_count("assert 0 < x < 131071; return pow(x, -1, 131071)", [17]) < 2 * 112 * 17**2
