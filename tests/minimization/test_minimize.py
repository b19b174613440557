"""Each step of the minimization keeps every row, and gains where it should."""

import random

import pytest

from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.graph import GraphBuilder, varied_planes
from revkit_lite.minimization.minimize import minimized
from tests.support import random_graph


def tables(graph):
    if graph.inputs > 14:
        return graph.planes(*varied_planes(graph.inputs, 200))
    return graph.planes(variable_tables(graph.inputs), full_table(graph.inputs))


def spelt_in_ands(graph):
    builder = GraphBuilder(graph.inputs)
    builder.xor = lambda a, b: builder.or_(builder.and_(a, b ^ 1), builder.and_(a ^ 1, b))
    return builder.graph(builder.embed(graph, builder.inputs))


@pytest.mark.parametrize("seed", range(30))
def test_random_graphs(seed):
    rng = random.Random(seed)
    graph = random_graph(rng, rng.choice([3, 6, 10, 20]), rng.randint(1, 120), rng.randint(1, 8))
    small = minimized(graph, seed=seed)
    assert tables(small) == tables(graph) and small.ands <= graph.ands


def test_a_textbook_adder_ends_with_one_and_a_bit():
    builder, carry, sums = GraphBuilder(48), 0, []
    for a, b in zip(builder.inputs[:24], builder.inputs[24:], strict=True):
        sums.append(builder.xor(builder.xor(a, b), carry))
        carry = builder.or_(builder.and_(a, b), builder.and_(carry, builder.or_(a, b)))
    graph = spelt_in_ands(builder.graph([*sums, carry]))
    assert (graph.ands > 150, minimized(graph).ands) == (True, 24)
