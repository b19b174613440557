import random

import pytest

import revkit_lite as rk
from revkit_lite.analysis.proof import aiming
from revkit_lite.ir.function import graph_of

KEY = random.Random(0).getrandbits(200)


@pytest.mark.parametrize(
    "predicate",
    [
        lambda a, b: a == KEY and b == KEY >> 3,
        lambda a, b: a ^ b == KEY,
        lambda a, b: (a ^ b >> 1 == KEY) ^ (a == KEY >> 9),
        lambda a, b: a >> 100 == b % 2**100 and b >> 100 == KEY >> 100,
    ],
)
def test_tracing_back_alone_solves_equations(predicate, monkeypatch):
    monkeypatch.setattr(aiming, "_by_diagram", lambda *_: [])
    graph = graph_of(rk.BooleanFunction.from_python(predicate, [200, 200]))
    rows = aiming.aimed_rows(graph)
    (solved,) = graph.planes(rows.planes, rows.full)
    assert solved and predicate(*divmod(rows.row(solved), 2**200)[::-1])


def test_a_graph_with_nothing_rare_gets_no_rows():
    assert aiming.aimed_rows(graph_of(rk.BooleanFunction.from_expression("a & b ^ c"))).rows == 0
