import random

import pytest

import revkit_lite as rk
from tests.support import images


def test_multiplication_modulo_15_needs_no_toffoli_gate():
    wanted = [None, *(7 * x % 15 for x in range(1, 15)), None]
    circuit = rk.synthesize_permutation(wanted)
    assert (images(circuit)[1:15], rk.cost(circuit, "toffoli")) == (wanted[1:15], 0)


def test_a_mapping_has_as_many_lines_as_its_largest_state():
    circuit = rk.synthesize_permutation({0: 5, 1: None})
    assert (circuit.num_lines, images(circuit)[0], len(circuit)) == (3, 5, 2)


@pytest.mark.parametrize("seed", range(3))
def test_unused_states_make_the_circuit_cheaper(seed):
    full = random.Random(seed).sample(range(32), 32)
    partial = rk.synthesize_permutation(
        dict(zip(range(0, 32, 3), full[::3], strict=True)) | {31: full[31]}
    )
    assert images(partial)[::3] == full[::3]
    assert rk.cost(partial) < 0.75 * rk.cost(rk.synthesize_permutation(full))
