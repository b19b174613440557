import random

import pytest

import revkit_lite as rk
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.recognition import recognized
from revkit_lite.steering.meter import Meter
from tests.compiler.stage0_recognize.bench import N, in_place, traced
from tests.generators.spellings import cost_ratios, rare_miss_case


def test_a_plain_function_stays_the_same_object():
    words = traced(lambda x, y: (x + y) * x % 2**20, [20, 20])
    assert recognized(words, Judge(Meter())) is words


@pytest.mark.parametrize(
    "half", [lambda x: x + N * (x & 1) >> 1, lambda x: (x + N) // 2 if x % 2 else x // 2]
)
def test_a_residue_is_respelt_to_work_in_place(half):
    assert rk.cost(in_place(half, [rk.Mod(N)], [(0,), (1,), (N - 1,)])) < 45


@pytest.mark.parametrize("seed", range(2))
def test_generated_spellings_cost_the_same(seed):
    assert max(ratio for ratio, _ in cost_ratios(random.Random(seed), 2)) <= 1.25


@pytest.mark.parametrize("seed", range(3))
def test_a_near_miss_keeps_its_one_row(seed):
    assert rare_miss_case(random.Random(seed)) is None
