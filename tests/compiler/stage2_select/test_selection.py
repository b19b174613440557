import pytest

import revkit_lite as rk
from revkit_lite.ir.layout import Layout
from tests.compiler.spellings import steps, traced
from tests.generators.reversible import planning


def test_the_tests_of_a_conjunction_are_one():
    function = traced("return x == 5 and y < 16 and x != y << 9", [20, 20])
    assert rk.simulate(rk.synthesize(function, ancillas=3, effort=0), 5 | 9 << 20) >> 40 == 1
    assert steps("return x == 5 and y < 16", [20, 20]) == ["a test of 36 bits"]


@pytest.mark.parametrize("ancillas", [0, 8])
def test_two_words_of_500_bits_are_compared_on_no_further_line(ancillas):
    circuit = rk.synthesize(traced("return x == y", [500, 500]), ancillas=ancillas, effort=0)
    rows = [7**170 | other << 500 for other in (7**170, 7**170 ^ 1 << 499)]
    assert rk.simulate(circuit, rows) == [rows[0] | 1 << 1000, rows[1]]
    assert circuit.num_lines <= 1001 + ancillas


@pytest.mark.parametrize("dividend", [1, 2, 9])
def test_a_fixed_dividend(dividend):
    function = traced(f"return {dividend} // (x + 1)", [20])
    gates, width = planning(function, Layout("output", 20, function.num_outputs), 80).gates()
    found = rk.simulate(rk.Circuit(width, gates), range(4))
    assert [row >> 20 for row in found] == [dividend // (x + 1) for x in range(4)]
