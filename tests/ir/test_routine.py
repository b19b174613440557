import attrs
import numpy as np
import pytest

import revkit_lite as rk


@pytest.fixture(scope="module")
def step():
    def step(x, y):
        assert x != 5
        return x, (y + 3 * x) % 1009

    return rk.compile_function(step, [rk.Mod(1009)] * 2, form="in_place", assume_assertions=True)


def test_the_inverse_undoes_it_and_is_undone(step):
    assert step(7, 1000) == (7, 12) and step.inverse()(7, 12) == (7, 1000)
    assert step.inverse().inverse() == step != step.inverse()
    assert len({step, step.inverse(), step.inverse().inverse()}) == 2


def test_it_is_frozen(step):
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        step.verdict = None


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ((1,), r"takes 2 input\(s\), x, y"),
        ((1, 1009), r"y is 1009, which does not fit Mod\(1009\)"),
        ((1.0, 2), "x is 1.0"),
        ((5, 2), "fails an assertion"),
    ],
)
def test_a_call_checks_its_inputs(step, inputs, message):
    with pytest.raises(rk.RevkitError, match=message):
        step(*inputs)


def test_a_control_is_the_last_parameter_and_the_last_register(step):
    both = rk.controlled(step, 2)
    assert (both(7, 1000, 3), both(7, 1000, 2)) == ((7, 12, 3), (7, 1000, 2))
    assert both.registers[-1] == ("control", rk.UInt(2), (step.num_qubits, step.num_qubits + 1))
    assert rk.controlled(rk.controlled(step)) == both and rk.controlled(step, 0) is step


def test_simulate_takes_every_kind_of_batch(step):
    start, end = 7 | 1000 << 10, 7 | 12 << 10
    assert (rk.simulate(step, start), rk.simulate(step, [start, 0])) == (end, [end, 0])
    assert rk.simulate(step, np.array([[start]])).tolist() == [[end]]
    assert rk.simulate(step, []) == []
    with pytest.raises(rk.RevkitError, match="does not fit"):
        rk.simulate(step, 1 << step.num_qubits)
