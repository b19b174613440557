from itertools import pairwise

import revkit_lite as rk
from revkit_lite.ir.function import graph_of
from revkit_lite.minimization.balancing import layers_of
from revkit_lite.minimization.shallowest import shallowest
from revkit_lite.steering.meter import Meter

ADDER = graph_of(rk.BooleanFunction.from_python(lambda a, b: a + b, [64, 64]))


def test_a_ripple_becomes_shallow_and_smaller_graphs_follow():
    found = shallowest([ADDER], [range(6, 11, 2)], Meter())
    assert layers_of(found[0]) <= 10 and found[0].ands <= 6 * ADDER.ands
    assert all(len(a.nodes) > len(b.nodes) for a, b in pairwise(found))
    assert len(found[-1].nodes) <= len(ADDER.nodes)


def test_past_the_deadline_the_start_is_kept():
    assert shallowest([ADDER], [range(6, 7)], Meter(deadline=0)) == [ADDER]
