import random

import pytest

from revkit_lite.algebra.cubes import cube_of, product
from revkit_lite.algebra.tables import cube_table
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.cubes.kickback import kickbacks


@pytest.mark.parametrize("seed", range(20))
def test_the_parts_add_up_to_the_function(seed):
    rng, table = random.Random(seed), 0
    cubes = [(care := rng.getrandbits(6), care & rng.getrandbits(6)) for _ in range(8)]
    for literal, ops in kickbacks(cubes, CostGoal("cx", 6)):
        cubes += [(0, 0)] * (literal is None)
        cubes += [product(cube_of([literal]), (care, ones)) for _, care, ones in ops]
    for cube in cubes:
        table ^= cube_table(*cube, 6)
    assert table == 0
