"""What becomes of a proof, of a failed one, and of a refutation."""

from unittest import mock

import pytest

import revkit_lite as rk
from revkit_lite.drivers import proving, routine_routes
from revkit_lite.drivers.progress import PLAN_STEP
from revkit_lite.ir.routine import compiled_of
from revkit_lite.ir.verdict import refuted, undecided
from revkit_lite.steering.meter import Meter


def add(x, y):
    return x, (x + y) % 2**40


CALLS = [
    lambda: rk.synthesize_permutation(TRACED),
    lambda: rk.synthesize_clifford_t(TRACED, form="in_place", measure=True),
    lambda: rk.synthesize(PRODUCT, ancillas=30, effort=0),
]
TRACED = rk.BooleanFunction.from_python(add, [40, 40], [40, 40])
PRODUCT = rk.BooleanFunction.from_python(lambda x, y: x * y, [24, 24])


@pytest.mark.parametrize("call", CALLS)
def test_each_synthesizer_raises_if_its_plan_is_refuted(call):
    with (
        mock.patch.object(proving, "prove", lambda *_: refuted(5)),
        pytest.raises(RuntimeError, match="differ on input 0x5"),
    ):
        call()


def test_a_listener_hears_the_verdict_on_a_plan():
    reports = []
    rk.synthesize_permutation(TRACED, progress=reports.append)
    assert "the plan is proved" in [report.name for report in reports]


def test_an_undecided_verdict_names_the_step_and_the_sample():
    with mock.patch.object(proving, "prove", lambda *_: undecided("not proved: a step")):
        verdict = rk.compile_function(add, [40, 40], form="in_place", effort=0).verdict
    assert verdict.status == "undecided"
    assert verdict.reason.startswith("not proved: a step; the gates agree with the function on")


def test_a_cheaper_circuit_that_is_not_proved_leaves_the_plan_in_place():
    def made(**options):
        options |= {"form": "output", "measure": True}
        return rk.compile_function(lambda x: x.bit_length(), [20], [5], **options)

    real, reports = routine_routes.proof_of, []
    outcomes = iter([lambda *_: undecided("too hard"), real])
    with mock.patch.object(routine_routes, "proof_of", lambda *x: next(outcomes)(*x)):
        planned = made(progress=reports.append)
    assert planned.verdict and rk.cost(planned) > rk.cost(made())
    assert any(report.name.startswith(PLAN_STEP) for report in reports)


def test_a_proof_ends_at_the_cutoff():
    own = compiled_of(rk.compile_function(add, [40, 40], form="in_place", effort=0))
    verdict = proving.proof_of(own.function, own.layout, own.call, Meter(cutoff=0))
    assert "time_limit" in verdict.reason
