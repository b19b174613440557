import random

import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.passes.mirrors import mirrored
from tests.support import images, random_circuit


def test_a_mirror_inside_the_computation_does_not_spoil_the_outer_one():
    compute = [cnot(0, 1), toffoli(1, 2, 3), cnot(0, 1), toffoli(1, 3, 4)]
    assert mirrored([*compute, cnot(4, 5), *compute[::-1]]) == {0, 1, 2, 3, 5, 6, 7, 8}


def test_commuting_gates_may_be_erased_in_any_order():
    a, b, c = toffoli(0, 1, 4), toffoli(1, 2, 5), toffoli(2, 3, 6)
    assert mirrored([a, b, c, toffoli(4, 5, 6, 7), a, b, c]) == {0, 1, 2, 4, 5, 6}


def test_blocks_in_a_row_are_each_found():
    rng, gates, middles = random.Random(0), [], set()
    for _ in range(20):
        compute = random_circuit(rng, 12, 50)
        middles.add(len(gates) + 50)
        gates += [*compute, cnot(rng.randrange(12), 12 + len(middles)), *compute.inverse()]
    assert set(range(len(gates))) - mirrored(gates) == middles


@pytest.mark.parametrize("seed", range(200))
def test_what_is_found_does_nothing(seed):
    rng = random.Random(seed)
    few = random_circuit(rng, 4, rng.randint(2, 7))
    gates = rng.choices([*few, *few.inverse()], k=rng.randint(0, 60))
    assert images(rk.Circuit(4, [gates[k] for k in sorted(mirrored(gates))])) == [*range(16)]
