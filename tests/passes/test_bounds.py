import random

import revkit_lite as rk
from revkit_lite.ir.ops import ops_of
from revkit_lite.passes.bounds import surplus
from tests.support import random_circuit


def test_no_optimized_circuit_goes_below_the_bound():
    for seed in range(15):
        circuit = random_circuit(random.Random(seed), 5, 8, ("toffoli",))
        before, after = (
            sum(len(gate.controls) > 1 for gate in each) for each in (circuit, rk.optimize(circuit))
        )
        assert 0 <= before - surplus(ops_of(circuit.gates)) <= after
