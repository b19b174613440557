"""Wide routines are proved, and damaged ones are not."""

import random
from unittest import mock

import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks import uniform
from revkit_lite.drivers import routine_routes
from revkit_lite.ir.routine import compiled_of
from revkit_lite.prover.claims import claim_of_function
from tests.generators import proofs
from tests.generators.damage import is_wrong_on

N, P = 2**61 - 45, 2039
RESIDUE, UNIT = rk.Mod(N), rk.Mod(P)


def divided(x, y):
    assert x != 0
    return x, y * pow(x, -1, P) % P


@pytest.fixture(autouse=True)
def only_plans():
    with mock.patch.object(routine_routes, "_MAX_COMPETING_BITS", 0):
        yield


def compiled(function, inputs, outputs=None, **options):
    options |= {"form": "output" if outputs else "in_place", "assume_assertions": True}
    return rk.compile_function(function, inputs, outputs, measure=True, **options)


@pytest.mark.parametrize(
    ("function", "inputs", "outputs"),
    [
        (lambda x: N - 1 if x == 0 else x - 1, [RESIDUE], None),
        (lambda x, y: (x, (y - 2 * x) % N), [RESIDUE] * 2, None),
        (lambda a, b: a * b, [40, 40], [80]),
        (lambda a, b: divmod(a, b + 1), [20, 10], [20, 11]),
        (lambda a: divmod(a, 7), [rk.Int(24)], [rk.Int(24), 3]),
        (divided, [UNIT] * 2, None),
    ],
)
def test_arithmetic_is_proved(function, inputs, outputs):
    assert "proved block" in compiled(function, inputs, outputs).verdict.reason


def test_deferred_tables_are_proved_for_any_entries():
    with mock.patch.object(uniform, "_MAX_TAILORED", 0):
        power = compiled(lambda e: pow(3, e, N), [80], [RESIDUE])
    assert power.verdict and rk.controlled(power).verdict


def test_controls_and_calls_are_proved():
    step = compiled(lambda x: (x + 12345) % N, [RESIDUE])
    both = compiled(lambda x, y: (step(x), step.inverse()(y)), [RESIDUE] * 2)
    assert step.verdict and both.verdict and rk.controlled(step, 2).verdict


def test_a_routine_for_one_function_is_not_proved_for_another():
    a, b = (compiled_of(compiled(lambda x, k=k: x == k, [64], [1])) for k in (3**40, 3**40 + 2))
    assert proofs.outcome_of(claim_of_function(a.function, a.layout), b.call.block) == "refuted"


@pytest.mark.parametrize("damage", proofs.OF_A_PLAN)
def test_a_wrong_plan_is_not_proved(damage):
    function, layout, block, row = damage(random.Random(1), 24)
    claim = claim_of_function(function, layout)
    assert is_wrong_on(claim, block, row) and proofs.outcome_of(claim, block) != "proved"


def test_generated_routines_whole_and_damaged():
    outcomes = [proofs.proofs_case(random.Random(seed)) for seed in range(30)]
    assert outcomes.count("whole and proved") > 8 < outcomes.count("damaged and refuted")


def test_wide_damaged_plans():
    outcomes = [proofs.damaged_case(random.Random(seed)) for seed in range(12)]
    assert "damaged and refuted" in outcomes
