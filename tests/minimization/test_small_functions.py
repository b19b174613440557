import random

import pytest

from revkit_lite.algebra.tables import full_table
from revkit_lite.minimization.small_functions import small_graph
from revkit_lite.minimization.stated_tables import cheap_completion
from tests.minimization.test_minimize import tables


@pytest.mark.parametrize(("inputs", "most"), [(1, 0), (2, 1), (3, 2), (4, 3), (5, 4), (6, 9)])
def test_random_functions_stay_within_the_known_bound(inputs, most):
    rng = random.Random(inputs)
    for _ in range(150):
        table = rng.getrandbits(1 << inputs) & (rng.getrandbits(1 << inputs) | -rng.randrange(2))
        graph = small_graph(table, inputs)
        assert tables(graph) == [table] and graph.ands <= most


def test_a_completion_keeps_the_rows_that_matter():
    rng = random.Random(0)
    for _ in range(30):
        on, care = rng.getrandbits(32), rng.getrandbits(32) & rng.getrandbits(32)
        filled = cheap_completion(on & care, care, 5)
        assert (filled ^ on) & care == 0 and filled <= full_table(5)
        assert small_graph(filled, 5).ands <= 3
