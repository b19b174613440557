import random

import pytest

from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.minimization.balancing import Balancer, layers_of
from revkit_lite.steering.meter import Meter


def deep_graph(rng, inputs):
    builder = GraphBuilder(inputs)
    literals = list(builder.inputs)
    for _ in range(80):
        a, b = (rng.choice(pool) ^ rng.randrange(2) for pool in (literals[-3:], literals))
        literals.append(builder.add(rng.random() < 0.7, a, b))
    return builder.graph(literals[-4:])


@pytest.mark.parametrize("seed", range(30))
def test_the_function_stays_and_the_promised_layers_are_kept(seed):
    rng = random.Random(seed)
    graph = deep_graph(rng, 18 if seed % 2 else 9)  # the wide ones are proved by their edits
    balancer, rows = (
        Balancer(graph, rng.choice([4, 6, 8]), Meter()),
        (variable_tables(graph.inputs), full_table(graph.inputs)),
    )
    for layers in (balancer.layers, balancer.layers + 2):
        found = balancer.balanced(layers)
        assert layers_of(found) <= layers and found.planes(*rows) == graph.planes(*rows)
    assert balancer.balanced(layers_of(graph)).ands <= graph.ands
