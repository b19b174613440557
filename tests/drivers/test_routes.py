import random

import pytest

import revkit_lite as rk
from revkit_lite.analysis.program_check import confirm_program
from revkit_lite.ir.layout import Layout
from tests.generators.lowering import program_case


@pytest.mark.parametrize("seed", [0, 2, 3, 4])
def test_programs_are_exact_and_no_freedom_gives_more_t_gates(seed):
    program_case(random.Random(seed))


@pytest.mark.parametrize("objective", ["t_count", "t_depth", "cx"])
@pytest.mark.parametrize("inputs", [2, 6])
def test_an_output_that_no_gate_touches_keeps_its_qubit(objective, inputs):
    table = [x | (x == 3) << inputs + 1 for x in range(1 << inputs)]
    function = rk.BooleanFunction.from_truth_table(table, inputs + 3)
    program = rk.synthesize_clifford_t(
        function, form="in_place", objective=objective, ancillas=40, allow_garbage=True, effort=0
    )
    assert program.num_qubits >= inputs + 3
    confirm_program(function, Layout("in_place", inputs, inputs + 3, garbage=True), program)


def test_the_plan_of_a_small_function_is_reported():
    function, reports = rk.BooleanFunction.from_python(lambda a, b: a & b, [1, 1]), []
    rk.synthesize_clifford_t(function, form="phase", progress=reports.append)
    assert any(report.name.startswith("plan: ") for report in reports)
