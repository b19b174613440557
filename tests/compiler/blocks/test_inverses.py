import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks.inverses import divide_modular
from tests.compiler.blocks.bench import t_count


def test_a_division_takes_under_19_ands_for_each_pair_of_bits():
    assert t_count(divide_modular, [64, 64], 5 * 64, modulus=2**64 - 59) < 4 * 19 * 64**2


@pytest.mark.parametrize("prime", [8191, 65537, 1_000_003])
def test_a_division_is_proved(prime):
    def divide(x, y):
        assert x
        return x, y * pow(x, -1, prime) % prime

    options = {"form": "in_place", "measure": True, "assume_assertions": True}
    routine = rk.compile_function(divide, [rk.Mod(prime)] * 2, **options)
    size = prime.bit_length()
    assert routine.verdict and routine.num_qubits <= 7 * size
    for x, y in [(1, 0), (prime - 1, prime - 1), (1 << size - 2, 5)]:
        assert rk.simulate(routine, x | y << size) == x | divide(x, y)[1] << size
