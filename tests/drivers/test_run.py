import random

import pytest

import revkit_lite as rk
from tests.support import random_circuit


@pytest.mark.parametrize("objective", ["quantum", "quantum_peres", "depth", "gates"])
def test_listening_changes_no_result(objective):
    for seed, length in ((0, 20), (1, 260)):
        circuit, reports = random_circuit(random.Random(seed), 9, length, max_controls=3), []
        heard = rk.optimize(circuit, objective=objective, progress=reports.append)
        assert heard == rk.optimize(circuit, objective=objective)
        assert reports[-1].cost_after == rk.cost(heard, objective)
