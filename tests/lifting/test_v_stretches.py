from revkit_lite import cnot, v, v_dagger
from revkit_lite.lifting.v_stretches import lifted_start, stretches


def test_a_stretch_is_boolean_only_while_no_v_gate_is_open():
    gates = [cnot(0, 1), v(0, 2), cnot(1, 0), cnot(1, 0), v_dagger(0, 2), cnot(2, 1)]
    assert list(stretches(gates, 3)) == [(True, gates[:1]), (False, gates[1:5]), (True, gates[5:])]


def test_an_open_end_is_left_as_it_is():
    logic, rest = lifted_start([v(0, 1), v(0, 1), cnot(0, 2), v(1, 2)], 3)
    assert set(logic) == {cnot(0, 1), cnot(0, 2)} and rest == [v(1, 2)]
