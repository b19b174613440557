import pytest

import revkit_lite as rk
from revkit_lite.analysis.objectives import objective_of
from revkit_lite.compiler.fitting import Fit
from revkit_lite.compiler.readings import Readings
from revkit_lite.compiler.stage5_emit import targets
from revkit_lite.ir.clifford_t import T_GATES, count
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter
from tests.compiler.spellings import traced


def adder(target):
    function = traced("return x, (x + y) % 256", [8, 8], [8, 8])
    return Fit(Readings(function, Layout("in_place", 16, 16)), target, 7, Meter())


@pytest.mark.parametrize(("objective", "forms"), [("t_count", 1), ("t_depth", 2)])
def test_a_plan_is_written_once_and_for_depth_also_in_layers(objective, forms):
    fit = adder(target := targets.CliffordTarget(objective_of(objective), measure=True))
    programs = list(target.programs(fit.placed.call, fit.lines, fit.width, Meter()))
    assert min(len(programs), 2) == forms
    assert {count(program, T_GATES) for program in programs} == {28}


def test_a_plan_that_is_too_long_to_write_does_not_fit(monkeypatch):
    monkeypatch.setattr(targets, "MAX_GATES", 10)
    fit = adder(targets.ToffoliTarget(objective_of("toffoli")))
    assert not fit.placed and isinstance(fit.refusal(), rk.LimitError)
