import random

import pytest

from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.minimization.balancing import layers_of
from revkit_lite.minimization.shallow_tables import TimedBuilder, by_degree, earliest, shallow_graph


@pytest.mark.parametrize("seed", range(40))
def test_a_table_meets_its_deadline(seed):
    rng = random.Random(seed)
    count = rng.randint(1, 6)
    table = rng.getrandbits(1 << count) & rng.choice([-1, rng.getrandbits(64)])
    arrivals = tuple(rng.randrange(4) for _ in range(count))
    graph = shallow_graph(table, arrivals, deadline := earliest(table, arrivals) + seed % 2)
    assert graph.planes(variable_tables(count), full_table(count)) == [table]
    builder = TimedBuilder(arrivals)
    assert builder.time(*builder.embed(graph, builder.inputs)) <= deadline


def test_eight_inputs_take_three_layers():
    tables = [random.Random(output).getrandbits(256) for output in range(3)]
    graph = by_degree(tables, 8)
    assert layers_of(graph) == 3 and graph.planes(variable_tables(8), full_table(8)) == tables
