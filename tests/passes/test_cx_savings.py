import random

import revkit_lite as rk
from revkit_lite.ir.ops import ops_of
from revkit_lite.passes.cx_savings import CxSavings
from tests.support import random_circuit


def test_a_gate_and_its_undoing_save_half():
    gates = [rk.toffoli(0, 1, 2), rk.toffoli(2, 3, 4), rk.toffoli(0, 1, 2)]
    assert CxSavings(5)(ops_of(gates)) == -6


def test_rearranging_pays_and_never_costs():
    circuits = [random_circuit(random.Random(seed), 5, 12, ("toffoli",), 2) for seed in range(8)]
    plain, arranged = (
        [rk.cost(rk.to_clifford_t(c, objective="cx", effort=effort), "cx") for c in circuits]
        for effort in (0, 1)
    )
    assert all(map(int.__le__, arranged, plain))
    assert sum(arranged) < sum(plain)
