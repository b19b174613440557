import os
import random
import subprocess
import sys
from itertools import count

import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, cost, optimize, toffoli
from revkit_lite.drivers import catalog
from tests.differential import far_controls_are_dear
from tests.support import ROOT, assert_same_job, random_circuit

ADDER = rk.read(ROOT / "docs/examples/adder.real")


def test_marks_are_not_trusted_by_default():
    circuit = Circuit(
        3, [toffoli(0, 1, 2)], constants=[0, None, None], garbage=[False, False, True]
    )
    assert optimize(circuit) == circuit
    assert (
        len(optimize(circuit, assume_constants=True))
        == len(optimize(circuit, ignore_garbage=True))
        == 0
    )


def test_a_labelled_output_marked_as_garbage_draws_a_warning():
    marks = {"constants": [None, 0], "garbage": [False, True], "input_labels": ["a", "0"]}
    with pytest.warns(UserWarning, match="keeps f"):
        optimize(Circuit(2, [cnot(0, 1)], names="af", **marks), ignore_garbage=True)


def test_ancillas_are_a_maximum():
    assert optimize(Circuit(3, [toffoli(0, 1, 2)]), ancillas=10**9).num_lines == 3
    result = optimize(Circuit(8, [toffoli(*range(8))]), ancillas=1)
    assert (result.constants[8:], cost(result) <= 100) == ((0,), True)


@pytest.mark.parametrize("model", ["gates", "depth", far_controls_are_dear])
def test_an_objective_unlike_the_quantum_cost_steers(model):
    circuit = random_circuit(random.Random(3), 7, 40, ("toffoli",), 4)
    assert cost(optimize(circuit, objective=model), model) < cost(optimize(circuit), model)


@pytest.mark.parametrize("model", ["toffoli", "t_count"])
def test_counting_toffoli_or_t_gates_spends_cnot_gates_to_save_one(model):
    """One Toffoli gate can go here, but only for as many CNOT gates as its quantum cost."""
    gathering = [cnot(line, 1) for line in range(2, 8)]
    circuit = Circuit(10, [toffoli(0, 1, 8), *gathering, toffoli(0, 1, 8)])
    by_model, by_quantum = optimize(circuit, objective=model), optimize(circuit)
    assert (cost(by_model, "toffoli"), cost(by_quantum, "toffoli")) == (1, 2)


def test_more_effort_is_never_worse():
    circuit = random_circuit(random.Random(6), 5, 30, ("toffoli",))
    quick, standard, thorough = (cost(optimize(circuit, effort=effort)) for effort in (0, 1, 2))
    assert cost(circuit) > quick > standard >= thorough


def test_the_result_is_the_same_in_any_process():
    code = f"from revkit_lite import *; print(repr(optimize({ADDER!r}, seed=3)))"
    for hash_seed in ("1", "2"):
        environment = {**os.environ, "PYTHONHASHSEED": hash_seed}
        output = subprocess.check_output(
            [sys.executable, "-c", code], cwd=ROOT, env=environment, text=True
        )
        assert output.strip() == repr(optimize(ADDER, seed=3))


@pytest.mark.parametrize("effort", [0, 1, 2])
def test_the_time_limit_returns_the_best_so_far(effort, monkeypatch):
    """The clock is a counter here, so the limit falls in a different pass each time."""
    costs = []
    for limit in (0, 20, 100, 1000, 3000):
        monkeypatch.setattr("time.monotonic", count().__next__)
        result = optimize(ADDER, effort=effort, time_limit=limit)
        assert_same_job(ADDER, result)
        costs.append(cost(result))
    assert costs[0] == cost(ADDER) > costs[-1]


def test_without_a_limit_the_clock_is_not_read(monkeypatch):
    monkeypatch.setattr("time.monotonic", None)
    assert cost(optimize(ADDER)) < cost(ADDER)


@pytest.mark.parametrize("effort", [0, 1])
def test_reports_add_up_and_change_nothing(effort):
    reports = []
    result = optimize(ADDER, effort=effort, progress=reports.append)
    assert sum(report.gain for report in reports) == cost(ADDER) - cost(result)
    assert result == optimize(ADDER, effort=effort)


def test_progress_bar_and_silence(capsys):
    optimize(ADDER, effort=0)
    assert capsys.readouterr() == ("", "")
    optimize(ADDER, effort=0, progress=True)
    assert "passes" in capsys.readouterr().err


def test_an_interrupt_is_not_swallowed():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize(ADDER, effort=2, progress=interrupt)


def test_a_wrong_pass_is_caught_by_the_final_check(monkeypatch):
    monkeypatch.setitem(catalog.PASSES, "cancel", lambda ops, _: ops[1:])
    with pytest.raises(RuntimeError, match="wrong circuit"):
        optimize(Circuit(50, [toffoli(*range(40)), cnot(45, 46)]), effort=0)


def test_a_pass_of_ones_own():
    def mirror_twice(circuit):
        return circuit + circuit.inverse() + circuit

    assert rk.run_passes(ADDER, [mirror_twice, "identities"]) == ADDER
    with pytest.raises(rk.RevkitError, match="changed the function"):
        rk.run_passes(ADDER, [lambda circuit: circuit[1:]])
    with pytest.raises(rk.RevkitError, match="unknown pass 'region'"):
        rk.run_passes(ADDER, ["region"])


@pytest.mark.parametrize(
    "options",
    [
        {"effort": 3},
        {"ancillas": -1},
        {"objective": "cheap"},
        {"objective": "two_qubit"},
        {"seed": "x"},
        {"time_limit": -1},
        {"progress": "yes"},
    ],
)
def test_bad_options(options):
    with pytest.raises(rk.RevkitError):
        optimize(ADDER, **options)


@pytest.mark.parametrize("width", [0, 1, 2])
@pytest.mark.parametrize("effort", [0, 1, 2])
def test_the_narrowest_circuits(width, effort):
    circuit = random_circuit(random.Random(width), width, 7 * width)
    assert_same_job(circuit, optimize(circuit, effort=effort))
