import random

import pytest

import revkit_lite as rk
from revkit_lite import toffoli
from tests.mapping.clifford_t.states import assert_same_state


@pytest.mark.parametrize(
    ("gates", "options", "layers"),
    [
        ([toffoli(0, ~1, 2)], {}, 3),
        ([toffoli(0, ~1, 2)], {"ancillas": 1}, 2),
        ([toffoli(0, ~1, 2)], {"ancillas": 4}, 1),
        ([toffoli(0, 1, 2)], {"ancillas": 2, "measure": True}, 1),
        ([toffoli(0, 1, 2), toffoli(~0, 3, 4)], {"ancillas": 8}, 1),
        ([toffoli(0, 1, 2), toffoli(2, 3, 4)], {"ancillas": 4}, 2),
    ],
)
def test_ancillas_buy_layers(gates, options, layers):
    circuit = rk.Circuit(max(max(gate.lines) for gate in gates) + 1, gates)
    program = rk.to_clifford_t(circuit, objective="t_depth", **options)
    assert rk.cost(program, "t_depth") == layers
    assert_same_state(random.Random(0), circuit, program)


def test_a_circuit_has_three_layers_for_each_toffoli_gate_on_a_path():
    circuit = rk.Circuit(6, [toffoli(0, 1, 2), toffoli(3, 4, 5), rk.cnot(2, 3), toffoli(3, 4, 5)])
    assert rk.cost(circuit, "t_depth") == 6
