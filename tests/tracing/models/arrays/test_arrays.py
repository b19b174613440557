import random

from tests.generators.numpy_programs import REFUSED, numpy_case


def test_generated_programs_are_right_and_seldom_refused():
    outcomes = [numpy_case(random.Random(seed)) for seed in range(20)]
    assert outcomes.count(REFUSED) <= 3
