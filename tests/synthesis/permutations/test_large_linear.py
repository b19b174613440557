import random

import pytest

import revkit_lite as rk
from revkit_lite.ir.ops import gates_of
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.permutations.large_linear import thinned_circuit
from revkit_lite.synthesis.permutations.linear import cnot_circuit


@pytest.mark.parametrize("seed", range(6))
def test_a_short_circuit_is_found_again_from_its_matrix(seed):
    rng, size = random.Random(seed), 26
    rows = [1 << line for line in rng.sample(range(size), size)]
    for _ in range(60):
        control, target = rng.sample(range(size), 2)
        rows[target] ^= rows[control]
    plain = cnot_circuit(rows)
    thin = thinned_circuit(rows, len(plain), 12, Meter())
    assert len(thin) <= 60 + 2 * size
    units = [1 << line for line in range(size)]
    images = [rk.simulate(rk.Circuit(size, gates_of(ops)), units) for ops in (thin, plain)]
    assert images[0] == images[1]
