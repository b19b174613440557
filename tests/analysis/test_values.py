import random

import pytest

from revkit_lite.analysis import values
from revkit_lite.analysis.values import MAX_TABLE_INPUTS, Knowledge
from revkit_lite.ir import graph

WIDE = MAX_TABLE_INPUTS + 6


def random_ops(rng, width, count):
    for _ in range(count):
        target, *controls = rng.sample(range(width), rng.randint(1, 4))
        care = sum(1 << line for line in controls)
        yield target, care, care & rng.getrandbits(width)


def after(op, row):
    target, care, ones = op
    return row ^ (row & care == ones) << target


@pytest.mark.parametrize("width", [6, WIDE])
def test_a_line_is_clean_again_once_its_product_is_undone(width):
    knowledge, product = Knowledge({0: 0, 1: 1}, width), (0, 0b1100, 0b1100)
    knowledge.apply(product)
    assert knowledge.clean(0b11) == {1: 1}
    knowledge.apply(product)
    assert knowledge.clean(0b11) == {0: 0, 1: 1}


@pytest.mark.parametrize("limit", [graph.MAX_GATES, WIDE + 8])
@pytest.mark.parametrize("seed", range(10))
def test_what_it_calls_constant_is_so_even_past_the_limit_of_its_graph(seed, limit, monkeypatch):
    for module in (graph, values):
        monkeypatch.setattr(module, "MAX_GATES", limit)
    rng, untouched = random.Random(seed), WIDE - 1
    knowledge = Knowledge({0: 0, 1: 0, 2: 0, untouched: 1}, WIDE)
    rows = [rng.getrandbits(WIDE) & ~0b111 | 1 << untouched for _ in range(64)]
    ops = list(random_ops(rng, untouched, 30))
    for op in ops + ops[::-1]:
        knowledge.apply(op)
        rows = [after(op, row) for row in rows]
        clean = knowledge.clean(-1)
        assert clean[untouched] == 1
        assert all(row >> line & 1 == value for row in rows for line, value in clean.items())
