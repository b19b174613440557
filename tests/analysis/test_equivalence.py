import math
import random
import sys

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, equivalent, not_, toffoli, v, v_dagger
from revkit_lite.analysis.proof.graph import MiterGraph
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.analysis.proof.sat import by_sat
from revkit_lite.analysis.proof.symbolic import by_polynomials
from revkit_lite.analysis.simulation.sampling import directed_sample
from revkit_lite.ir.steps import steps_of
from tests.support import EVERY_KIND, images, random_circuit, run_row, unitary


def hidden_flip(width):
    """Flip the last line on one row of the others, using only gates of two controls."""
    ancillas = range(width + 1, 2 * width)
    chain = [
        toffoli(a, k + 1, b) for k, (a, b) in enumerate(zip([0, *ancillas], ancillas, strict=False))
    ]
    return [*chain, cnot(ancillas[-1], width), *chain[::-1]]


def assert_refuted(first, second, **options):
    verdict = equivalent(first, second, **options)
    assert verdict.status == "refuted"
    assert run_row(first, verdict.counterexample) != run_row(second, verdict.counterexample)


@pytest.mark.parametrize("seed", range(60))
def test_each_prover_is_sound_even_on_a_misleading_sample(seed):
    rng = random.Random(seed)
    first = random_circuit(rng, 6, 14, marks=True)
    second = rk.optimize(first, effort=0) + first[: seed % 2]
    miter = Miter(steps_of(first), steps_of(second), first.constants, (0, 2, 3, 5))
    allowed = [
        r for r in range(64) if all(c in (None, r >> i & 1) for i, c in enumerate(first.constants))
    ]
    differing = [r for r in allowed if (run_row(first, r) ^ run_row(second, r)) & 0b101101]
    sample = directed_sample([], first.constants, 2, 0)
    assert not differing or MiterGraph(miter, sample).unproved
    for verdict in (by_polynomials(miter), by_sat(miter, sample, math.inf)):
        assert verdict.counterexample in differing if differing else verdict.status == "proved"


def test_exhaustive_comparison_finds_one_row_in_millions():
    circuit = random_circuit(random.Random(0), 22, 40, max_controls=3)
    assert_refuted(circuit, circuit + Circuit(22, [toffoli(*range(22))]))


@pytest.mark.parametrize("width", [40, 300])
def test_wide_circuits_are_proved_without_the_solver(width):
    circuit = random_circuit(random.Random(width), width, 600, max_controls=12)
    result = rk.optimize(circuit)
    assert len(result) != len(circuit)
    assert equivalent(circuit, result, time_limit=0).status == "proved"
    assert_refuted(circuit, result[:200] + result[201:])


def test_a_wide_gate_is_proved_equal_to_its_ncv_form():
    circuit = Circuit(40, [toffoli(*range(14), 39), toffoli(*range(10, 30), 0)])
    assert equivalent(circuit, rk.to_ncv(circuit)).status == "proved"


def test_one_row_in_two_to_the_sixty_is_found():
    noise = random_circuit(random.Random(1), 61, 80, max_controls=3)
    assert_refuted(noise + noise, noise + Circuit(61, [toffoli(*range(61))]) + noise)
    lines = {"constants": [None] * 61 + [0] * 59}
    hidden = Circuit(120, hidden_flip(60), **lines)
    assert_refuted(hidden, Circuit(120, **lines), assume_constants=True)


def multiplier(bits, swap):
    """Add a times b into a third register, by increments under two controls."""
    pairs = [(i, j) for i in range(bits) for j in range(bits)]
    return Circuit(
        4 * bits,
        [
            toffoli(i, bits + j, *range(2 * bits + i + j, 2 * bits + top + 1))
            for i, j in (sorted(pairs, key=lambda pair: pair[::-1]) if swap else pairs)
            for top in reversed(range(i + j, 2 * bits))
        ],
    )


def test_a_hard_pair_is_undecided_and_has_no_truth_value(monkeypatch):
    first, second = multiplier(12, False), multiplier(12, True)
    verdict = equivalent(first, second, time_limit=0)
    assert (verdict.status, verdict.counterexample) == ("undecided", None)
    with pytest.raises(rk.RevkitError, match="undecided"):
        bool(verdict)
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    assert "revkit-lite[sat]" in equivalent(first, second).reason


@pytest.mark.parametrize("width", [3, 60])
def test_marks_are_honoured_only_on_request(width):
    gates = [cnot(line, line + 1) for line in range(2, width - 1)]
    marked = Circuit(
        width,
        [cnot(0, 2), *gates],
        constants=[0] + [None] * (width - 1),
        garbage=[False, True] + [False] * (width - 2),
    )
    for other, option in ((gates, "assume_constants"), ([*marked, not_(1)], "ignore_garbage")):
        assert not equivalent(marked, marked.with_gates(other))
        assert equivalent(marked, marked.with_gates(other), **{option: True})


def test_added_lines_must_be_constant_and_restored():
    narrow, gates = Circuit(2, [cnot(0, 1)]), [cnot(0, 2), cnot(2, 1), cnot(0, 2)]
    wider = Circuit(3, gates, constants=[None, None, 0])
    assert equivalent(narrow, wider)
    assert equivalent(wider, narrow)
    assert not equivalent(narrow, wider[:2])
    with pytest.raises(rk.RevkitError, match="'x2' is not declared constant"):
        equivalent(narrow, Circuit(3, gates))


@pytest.mark.parametrize("seed", range(30))
def test_non_boolean_circuits_are_compared_as_unitaries(seed):
    rng = random.Random(seed)
    first = random_circuit(rng, 3, 6, ("v", "v_dagger", *EVERY_KIND))
    second = first.with_gates(rng.sample(first.gates[:3], 3)) + first[3:]
    assert bool(equivalent(first, second)) == np.allclose(unitary(first), unitary(second))


def test_amplitudes_stay_exact_past_machine_integers():
    long = Circuit(2, [v(0, 1), v(1, 0), v(0)] * 200)
    assert equivalent(long + long.inverse(), Circuit(2))
    assert not equivalent(long + long[1:].inverse(), Circuit(2))


def test_wide_non_boolean_circuits_are_undecided():
    chain = [v(line, line + 1) for line in range(29)]
    assert (
        equivalent(Circuit(30, [v(0), *chain]), Circuit(30, [v_dagger(0), *chain[::-1]])).status
        == "undecided"
    )


@pytest.mark.parametrize("padding", [0, 40])
def test_a_circuit_against_a_function_with_dont_cares(padding):
    pad = "-" * padding
    function = rk.BooleanFunction.from_cubes([f"11{pad} 1", f"00{pad} 0", f"01{pad} 0"], type="fr")
    width = padding + 3
    for gates in ([cnot(0, width - 1)], [toffoli(0, 1, width - 1)]):
        assert equivalent(Circuit(width, gates), function)
    assert equivalent(function, Circuit(width, [cnot(1, width - 1)])).counterexample & 3 == 0b10
    messy = Circuit(width, [cnot(0, width - 1), not_(0)], garbage=[True] + [False] * (width - 1))
    assert not equivalent(messy, function)
    assert equivalent(messy, function, ignore_garbage=True)


def test_a_circuit_against_a_function_in_place():
    circuit = random_circuit(random.Random(2), 4, 9)
    function = rk.BooleanFunction.from_truth_table(images(circuit))
    assert equivalent(circuit, function)
    assert not equivalent(circuit[1:], function)
