import random

import pytest

import revkit_lite as rk
from tests import differential
from tests.support import assert_same_job


def multiplier(modulus, rng=None):
    """c ^= a * b modulo a polynomial, as one Toffoli gate for each entry of its tensor."""
    size = modulus.bit_length() - 1
    powers = [1]
    for _ in range(2 * size):
        powers.append(powers[-1] << 1 ^ modulus * (powers[-1] >> size - 1))
    tensor = [[powers[i + j] for j in range(size)] for i in range(size)]
    for _ in range(20 * size if rng else 0):  # another basis on each of the three sides
        i, j = rng.sample(range(size), 2)
        tensor[i] = [x ^ y for x, y in zip(tensor[i], tensor[j], strict=True)]
        i, j = rng.sample(range(size), 2)
        tensor = [[x ^ (x >> i & 1) << j for x in column] for column in zip(*tensor, strict=True)]
    cells = [(i, j, k) for i in range(size) for j in range(size) for k in range(size)]
    gates = [rk.toffoli(i, size + j, 2 * size + k) for i, j, k in cells if tensor[i][j] >> k & 1]
    return rk.Circuit(3 * size, gates)


@pytest.mark.parametrize(
    ("modulus", "most"), [(0b111, 3), (0b10011, 9), (0b1000011, 18), (0x11B, 26)]
)
@pytest.mark.parametrize("seed", [None, 1])
def test_multiplication_in_any_basis(modulus, most, seed):
    circuit = multiplier(modulus, seed and random.Random(seed))
    result = rk.optimize(circuit, objective="toffoli")
    assert rk.cost(result, "toffoli") <= most and rk.equivalent(circuit, result)


def test_strassen():
    cells = [(i, j, k) for i in range(2) for j in range(2) for k in range(2)]
    circuit = rk.Circuit(
        12, [rk.toffoli(2 * i + j, 4 + 2 * j + k, 8 + 2 * i + k) for i, j, k in cells]
    )
    assert rk.cost(rk.optimize(circuit, objective="toffoli", effort=2), "toffoli") == 7


@pytest.mark.parametrize("seed", range(30))
def test_negative_controls_and_linear_gates_in_between(seed):
    circuit = differential.commuting_circuit(random.Random(seed), 8)
    assert_same_job(circuit, rk.run_passes(circuit, ["rank"], objective="toffoli"))
