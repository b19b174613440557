import pytest

import revkit_lite as rk
from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.ir.table_rows import columns_of
from tests.compiler.spellings import steps, traced

BOUNDS = "assert x < 1000 and y < 1000; "


@pytest.mark.parametrize(
    "body",
    [
        "s = x + y; return s - 1000 if s >= 1000 else s",
        "return x + y if x + y <= 999 else y - 1000 + x",
        "return x - y if x >= y else x - y + 1000",
        "d = x - y; if d < 0: d += 1000; return d",
        "return 0 if x == 999 else x + 1",
        "return 1000 - x if x else 0",
    ],
)
def test_a_conditional_subtraction_is_a_remainder(body):
    assert steps(BOUNDS + body, [10, 10]) == ["a modular sum of 10 bits"]


def test_not_if_the_sum_may_need_two_subtractions():
    assert "a comparison of 11 bits" in steps(
        "s = x + y; return s - 1000 if s >= 1000 else s", [10, 10]
    )


DECREMENT = "x = (7 * x + 5) % 1000003; return 1000002 if x == 0 else x - 1"


def test_a_decrement_wraps_around_on_its_one_row():
    options = {"objective": "toffoli", "ancillas": 30, "effort": 0}
    function = traced("assert x < 1000003; " + DECREMENT, [20], 20)
    assert rk.simulate(rk.synthesize_permutation(function, **options), 428572) == 1000002
    function = traced(DECREMENT, [20], 20)
    assert rk.simulate(rk.synthesize(function, **options), 428572) >> 20 == 1000002
    program = rk.synthesize_clifford_t(function, form="output", ancillas=30, effort=0, measure=True)
    found = run_program(
        program.statements, Sample(list(columns_of([428572], program.num_qubits)), 1)
    )
    assert not found.lost and columns_of(found.planes, 1) == (428572 | 1000002 << 20,)
