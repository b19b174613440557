import random

import pytest

from revkit_lite.algebra.tables import esop_tables
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.cubes.exorcism import esop_price, minimize


@pytest.mark.parametrize("seed", range(8))
def test_minterms_shrink_to_an_equal_esop(seed):
    rng, goal = random.Random(seed), CostGoal("quantum", 12)
    minterms = {(63, row): rng.randint(1, 3) for row in rng.sample(range(64), 40)}
    small = minimize(minterms, 6, goal, 500, seed)
    assert esop_tables(small, 6, 2) == esop_tables(minterms, 6, 2)
    assert esop_price(small, goal) < esop_price(minterms, goal) / 2
