from itertools import combinations

import pytest

from revkit_lite import BooleanFunction, cost, synthesize
from tests.support import assert_computes

BENT = "012 013 014 015 023 025 034 045 123 124 135 145 234 235 245 345"


def anf(text, inputs):
    return BooleanFunction.from_anf([[map(int, term) for term in text.split()]], inputs)


@pytest.mark.parametrize(
    ("function", "garbage", "ceiling"),
    [
        (BooleanFunction.from_callable(lambda x: x % 5 == 0, 4), True, 8),
        (BooleanFunction.from_callable(lambda x: x.bit_count() == 2, 5), True, 75),
        (anf(BENT, 6), True, 85),
        (anf("034 134 234", 5), False, 17),
        (anf("023 123 034 134 234", 5), False, 30),
    ],
    ids=["4mod5", "2of5", "equation 6", "equation 11", "equation 14"],
)
def test_younes_figures(function, garbage, ceiling):
    circuit = synthesize(function, method="homogeneous", allow_garbage=garbage)
    assert_computes(circuit, function)
    assert cost(circuit) <= ceiling


@pytest.mark.parametrize("inputs", [8, 30])
def test_a_quadratic_form_takes_half_its_rank_in_toffoli_gates(inputs):
    function = BooleanFunction.from_anf([list(combinations(range(inputs), 2))], inputs)
    assert cost(synthesize(function, method="homogeneous"), "toffoli") == inputs // 2


def test_a_change_of_variables_thins_a_cubic_form():
    function = BooleanFunction.from_expression("(a ^ b ^ c) & (b ^ d ^ e) & (a ^ e ^ f)")
    circuit = synthesize(function, method="homogeneous")
    assert sum(len(gate.controls) > 1 for gate in circuit) == 1
