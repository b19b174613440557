import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.lifting import lift


def test_three_control_relative_phase_gates_pair_up(monkeypatch):
    monkeypatch.setattr(lift, "_MAX_RUN_LINES", -1)
    gate = "rc3x q[0],q[1],q[2],q[3];"
    circuit = rk.loads(f"qubit[5] q; {gate} cx q[3],q[4]; inv @ {gate}", "qasm3")
    assert list(circuit) == [toffoli(0, 1, 2, 3), cnot(3, 4), toffoli(0, 1, 2, 3)]
    with pytest.raises(rk.RevkitError, match="relative phase"):
        rk.loads(f"qubit[5] q; {gate} cx q[3],q[4]; {gate}", "qasm3")
