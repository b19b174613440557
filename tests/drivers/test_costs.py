import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, cost, fredkin, not_, peres, toffoli, v


def wide(controls, free, negative=False):
    lines = [~line if negative else line for line in range(controls)]
    return Circuit(controls + 1 + free, [toffoli(*lines, controls)])


@pytest.mark.parametrize(
    ("controls", "free", "quantum", "all_negative", "toffolis", "t_gates"),
    [
        (0, 0, 1, 1, 0, 0),
        (1, 0, 1, 2, 0, 0),
        (2, 0, 5, 7, 1, 7),
        (3, 0, 13, 15, 4, 32),
        (3, 1, 13, 15, 4, 16),
        (4, 1, 29, 31, 10, 24),
        (4, 2, 26, 28, 8, 24),
        (5, 0, 61, 63, 16, 64),
        (5, 1, 52, 56, 16, 64),
        (7, 3, 100, 104, 32, 48),
        (9, 1, 152, 156, 48, 128),
        (9, 7, 86, 88, 28, 64),
    ],
)
def test_prices_of_one_gate(controls, free, quantum, all_negative, toffolis, t_gates):
    assert [cost(wide(controls, free), m) for m in ("quantum", "toffoli", "t_count")] == [
        quantum,
        toffolis,
        t_gates,
    ]
    assert cost(wide(controls, free, negative=True)) == all_negative


def test_other_kinds():
    gates = [fredkin(0, 1), fredkin(~0, 1, 2), peres(0, 1, 2), v(0, 1)]
    assert [cost(Circuit(3, [gate])) for gate in gates] == [3, 7, 4, 1]
    assert [cost(Circuit(3, [gate]), "t_count") for gate in gates] == [0, 7, 7, 0]


def test_a_gate_belongs_to_at_most_one_peres_pair():
    assert cost(Circuit(3, [cnot(1, 0), toffoli(0, 1, 2), cnot(0, 1)]), "quantum_peres") == 5
    assert cost(Circuit(3, [toffoli(0, 1, 2), cnot(0, 2)]), "quantum_peres") == 6


def test_depth_and_runs():
    circuit = Circuit(5, [cnot(0, 1), cnot(2, 3), not_(0), v(1, 0), cnot(1, 2), not_(4)])
    assert (cost(circuit, "depth"), cost(circuit, "two_qubit"), cost(circuit, "gates")) == (4, 4, 6)


def test_a_users_model_sees_the_gate_and_the_width():
    assert cost(wide(2, 4), lambda gate, width: len(gate.lines) * width / 2) == 10.5


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("qantum", "'quantum', 'quantum_peres'"),
        ("two_qubit", "to_ncv"),
        (lambda *_: -1, "gave -1"),
        (lambda *_: None, "gave None"),
    ],
)
def test_bad_models(model, message):
    with pytest.raises(rk.RevkitError, match=message):
        cost(wide(2, 0), model)
