import random

import pytest

from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.minimization.adder_trees import with_rebuilt_trees
from revkit_lite.minimization.minimize import minimized
from tests.minimization.test_minimize import spelt_in_ands, tables


def counter(count, digits, rng=None):
    """Add bits one by one. With `rng`, some wires are negated or wrong."""
    builder, total = GraphBuilder(count), [0] * digits
    for bit in builder.inputs:
        for k, digit in enumerate(total):
            if rng and rng.random() < 0.1:
                bit = rng.choice([bit ^ 1, bit ^ 1, digit ^ 1, *total, builder.inputs[0]])
            total[k], bit = builder.xor(digit, bit), builder.and_(digit, bit)
    return builder.graph(total)


@pytest.mark.parametrize("spelling", [lambda graph: graph, spelt_in_ands])
def test_a_counter_of_half_adders_becomes_a_tree(spelling):
    graph = spelling(counter(40, 6))
    small = minimized(graph)
    assert tables(small) == tables(graph) and small.ands <= 45


@pytest.mark.parametrize("seed", range(60))
def test_whatever_the_wiring_the_function_stays(seed):
    rng = random.Random(seed)
    graph = counter(rng.randint(3, 12), rng.randint(1, 5), rng)
    for each in (graph, spelt_in_ands(graph)):
        assert tables(with_rebuilt_trees(each)) == tables(graph)
