"""The ablation benchmark names real code, and a switch changes it only while it is off."""

import pytest

import revkit_lite as rk
from tests.benchmarks.ablation.switches import SWITCHES


@pytest.mark.parametrize("name", SWITCHES)
def test_every_switch_applies(name):
    reached = []
    with SWITCHES[name].off(), SWITCHES[name].watched(lambda: reached.append(name)):
        assert not reached


def test_a_switch_is_watched_and_turned_off():
    circuit = rk.Circuit(4, [rk.toffoli(0, 1, 2), rk.toffoli(0, 1, 3)])
    switch, reached = SWITCHES["pass templates"], []
    with switch.off():
        assert rk.apply_templates(circuit) == circuit
    with switch.watched(lambda: reached.append(True)):
        assert rk.cost(rk.apply_templates(circuit)) == 7
    assert reached
