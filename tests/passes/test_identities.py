import random

import pytest

import revkit_lite as rk
from revkit_lite import Circuit, cnot, not_, remove_identities, toffoli, v
from tests.support import images, random_circuit


@pytest.mark.parametrize("seed", range(20))
def test_no_identity_run_is_left(seed):
    circuit = random_circuit(random.Random(seed), 3, 40, max_controls=1)
    result = remove_identities(circuit)
    states = [tuple(images(result[:length])) for length in range(len(result) + 1)]
    assert len(set(states)) == len(states)
    assert images(result) == images(circuit)


def test_an_identity_at_the_very_start_goes():
    assert remove_identities(Circuit(2, [*[v(0, 1)] * 4, not_(0)])).gates == (not_(0),)


def test_gates_that_fire_on_no_random_row_stay():
    lone = Circuit(40, [toffoli(*range(31))])
    several = Circuit(40, [toffoli(*range(k, k + 31)) for k in range(8)])
    assert (remove_identities(lone), remove_identities(several)) == (lone, several)


def test_a_long_circuit_and_its_inverse_vanish():
    circuit = random_circuit(random.Random(0), 40, 50_000, max_controls=8)
    assert len(remove_identities(circuit + circuit.inverse())) == 0


def test_a_wide_identity_that_is_no_mirror_goes():
    shared = range(3, 50)
    run = [
        toffoli(*shared, 0, 1),
        toffoli(*shared, 1, 2),
        toffoli(*shared, 0, 1),
        toffoli(*shared, 1, 2),
        toffoli(*shared, 0, 2),
    ]
    assert remove_identities(Circuit(60, [cnot(0, 59), *run, not_(4)])).gates == (
        cnot(0, 59),
        not_(4),
    )


def test_many_commuting_wide_gates_twice_over_vanish():
    rng = random.Random(0)
    gates = [
        toffoli(*(line if rng.random() < 0.5 else ~line for line in range(30)), 30)
        for _ in range(1500)
    ]
    assert len(remove_identities(Circuit(31, gates + gates))) == 0


def test_a_circuit_that_moves_few_rows_does_not_fool_the_pass():
    rng = random.Random(0)
    swaps = [toffoli(*(i if rng.random() < 0.5 else ~i for i in range(12)), 12) for _ in range(60)]
    sparse = rk.to_nct(Circuit(14, swaps))
    result = remove_identities(sparse + Circuit(14, [cnot(0, 1), cnot(1, 0)] * 3))
    assert len(result) <= len(sparse)
    assert (rk.permutation(result) == rk.permutation(sparse)).all()
