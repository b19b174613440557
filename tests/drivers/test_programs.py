import math
import random
import re

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks import modular
from revkit_lite.compiler.stage5_emit import targets
from revkit_lite.drivers import call
from revkit_lite.ir.errors import VerificationError
from revkit_lite.steering import meter
from tests.compiler.spellings import traced
from tests.mapping.clifford_t.states import run

FUNCTIONS = {
    "oracle": traced("return x * y % 4", [2, 2]),
    "output": traced("return x + y", [2, 2]),
    "in_place": traced("assert x < 7 and y < 7; return x, (y + x) % 7", [3, 3], [3, 3]),
    "phase": traced("return x < y", [3, 3]),
}


def amplitudes(rng, form, function, size):
    """Return a random superposition of the allowed inputs, and what it must become."""
    start, end, inputs = np.zeros(size, complex), np.zeros(size, complex), function.num_inputs
    for row in range(1 << inputs + function.num_outputs * (form == "oracle")):
        if function.care(x := row % (1 << inputs)):
            start[row], y = complex(rng.gauss(0, 1), rng.gauss(0, 1)), function(x)
            image = {"in_place": y, "phase": row}.get(form, row ^ y << inputs)
            end[image] = start[row] * (-1 if form == "phase" and y else 1)
    return start / np.linalg.norm(start), end / np.linalg.norm(end)


@pytest.mark.parametrize("options", [{}, {"measure": True}, {"objective": "cx"}])
@pytest.mark.parametrize("ancillas", [1, 5])
@pytest.mark.parametrize("form", FUNCTIONS)
def test_each_form_on_a_state_vector(form, ancillas, options):
    rng, function = random.Random(0), FUNCTIONS[form]
    program = rk.synthesize_clifford_t(function, form=form, ancillas=ancillas, effort=0, **options)
    assert program.num_qubits <= 6 + (form == "output") + ancillas
    start, end = amplitudes(rng, form, function, 1 << program.num_qubits)
    assert abs(abs(np.vdot(end, run(program, start, rng))) - 1) < 1e-9


def test_a_function_that_was_not_traced_as_a_sign():
    rng, function = random.Random(0), rk.BooleanFunction.from_cubes(["11-0 1", "0-11 1", "-0-1 1"])
    for ancillas in (1, 4):
        program = rk.synthesize_clifford_t(function, form="phase", ancillas=ancillas, measure=True)
        start, end = amplitudes(rng, "phase", function, 1 << program.num_qubits)
        assert abs(abs(np.vdot(end, run(program, start, rng))) - 1) < 1e-9


def test_too_few_ancillas_get_a_figure_that_does_and_one_less_does_not():
    function = traced("assert x < 1000003; return 5 * x % 1000003", [20], 20)
    with pytest.raises(rk.LimitError, match=r"fits in 3 ancillas; \d+ ancillas would do") as caught:
        rk.synthesize_clifford_t(function, form="in_place", ancillas=3)
    enough = int(re.findall(r"\d+", str(caught.value))[-1])
    assert (
        rk.synthesize_clifford_t(function, form="in_place", ancillas=enough).num_qubits
        == 20 + enough
    )
    with pytest.raises(rk.LimitError, match=f"; {enough} ancillas would do"):
        rk.synthesize_clifford_t(function, form="in_place", ancillas=enough - 1)


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        ("return x & y", {"form": "phase"}, "needs one output, not 20"),
        ("return x & y", {"form": "in_place"}, "as many outputs as inputs, not 20 and 40"),
        ("return x & y", {"form": "inplace"}, "unknown form"),
        ("return x << 20 | x * y % 2**20", {"form": "in_place"}, r"\(x=0, y=0\) and \(x=0, y="),
        (
            "assert y < 16421; return x << 20 | y * y * y % 16421",
            {"form": "in_place"},
            "old value of y cannot be worked out after line 3",
        ),
    ],
)
def test_refusals(body, options, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.synthesize_clifford_t(traced(body, [20, 20]), ancillas=100, **options)


def test_the_plan_is_reported_and_a_passed_limit_still_gives_a_program():
    function, reports = traced("return x * y", [24, 24]), []
    options = {"form": "output", "ancillas": 30, "measure": True, "time_limit": 0}
    rk.synthesize_clifford_t(function, progress=reports.append, **options)
    assert reports[-1].name.startswith("plan: do a sum with a product of 48 bits")


@pytest.mark.parametrize("synthesizer", [rk.synthesize_clifford_t, rk.synthesize])
def test_long_work_is_reported_in_every_stage(synthesizer, monkeypatch):
    monkeypatch.setattr(meter, "_SECONDS_BETWEEN_REPORTS", 0)
    reports = []
    synthesizer(traced("return x * y", [9, 9]), ancillas=30, effort=0, progress=reports.append)
    stages = {report.name.removeprefix("working: ") for report in reports}
    assert stages >= {
        "planning",
        "pricing a plan",
        "writing a plan",
        "minimizing a graph",
        "checking",
    }
    assert (reports[0].cost_after, reports[0].gain) == (math.inf, 0)
    assert [r.cost_after for r in reports] == sorted((r.cost_after for r in reports), reverse=True)


@pytest.mark.parametrize(
    "synthesizer", [rk.synthesize_clifford_t, rk.synthesize, rk.synthesize_permutation]
)
def test_past_the_cutoff_a_synthesizer_refuses(synthesizer, monkeypatch):
    monkeypatch.setattr(call, "GRACE", 0)
    function = traced("return x, (y + x * x) % 2**20", [20, 20], [20, 20])
    with pytest.raises(rk.LimitError, match="no circuit was found within time_limit"):
        synthesizer(function, ancillas=30, time_limit=0)


def test_a_refusal_does_without_its_advice_when_time_is_short(monkeypatch):
    monkeypatch.setattr(meter, "_GRACE_FOR_ADVICE", 0)
    function = traced("assert x < 1000003; return x * 12345 % 1000003", [20], 20)
    with pytest.raises(rk.LimitError, match="no plan fits in 0 ancillas; time_limit left no time"):
        rk.synthesize_permutation(function, time_limit=0)


def test_a_program_that_is_too_long_is_refused_before_it_is_written(monkeypatch):
    function, options = traced("return x, (x + y) % 2**20", [20, 20], [20, 20]), {"measure": True}
    length = len(rk.synthesize_clifford_t(function, form="in_place", time_limit=0, **options))
    monkeypatch.setattr(targets, "MAX_STATEMENTS", length // 2)
    monkeypatch.setattr(targets.BlockLowering, "statements", None)
    with pytest.raises(rk.LimitError, match=r"statements of a plan: \d+ is above"):
        rk.synthesize_clifford_t(function, form="in_place", time_limit=0, **options)


def test_an_oracle_of_few_solutions_is_no_dearer_on_more_ancillas():
    function = traced("return x * y == 15707", [7, 8])
    options = {"objective": "toffoli", "oracle": True, "effort": 0}
    few, many = (rk.synthesize(function, ancillas=n, **options) for n in (20, 1000))
    assert rk.cost(many, "toffoli") <= rk.cost(few, "toffoli") < 40


def test_a_fault_in_a_block_is_caught(monkeypatch):
    right = modular.add_constant
    monkeypatch.setattr(modular, "add_constant", lambda *a, value: right(*a, value=value ^ 4))
    function = traced(
        "assert x < 1000003 and y < 1000003; return x, (x + y) % 1000003", [20, 20], [20, 20]
    )
    with pytest.raises(VerificationError):
        rk.synthesize_clifford_t(function, form="in_place", ancillas=30, measure=True, time_limit=0)
    with pytest.raises(VerificationError):
        rk.synthesize_permutation(function, ancillas=30)


def test_a_quadratic_sign_is_free_and_an_odd_permutation_needs_one_qubit():
    majority = rk.BooleanFunction.from_expression("a & b | a & c | b & c")
    assert rk.cost(rk.synthesize_clifford_t(majority, form="phase"), "t_count") == 0
    counter = rk.BooleanFunction.from_truth_table([*range(1, 16), 0])
    with pytest.raises(rk.LimitError, match="; 1 ancillas would do"):
        rk.synthesize_clifford_t(counter, form="in_place")
