import random

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.ir.errors import VerificationError
from revkit_lite.mapping.clifford_t.diagonals import as_clifford, by_tours
from tests.mapping.clifford_t.states import run


def assert_phases(statements, angles):
    found = run(rk.CliffordT(5, tuple(statements)), np.ones(32), None)
    eighths = [sum(k * ((row & m).bit_count() % 2) for m, k in angles.items()) for row in range(32)]
    assert np.allclose(found, np.exp(1j * np.pi / 4 * np.array(eighths)))


@pytest.mark.parametrize("seed", range(10))
def test_both_give_the_phases(seed):
    rng = random.Random(seed)
    angles = {mask: rng.randrange(-8, 8) for mask in rng.sample(range(1, 32), 9)}
    assert_phases(by_tours(angles, rng.getrandbits(5)), angles)
    idle = {mask: 2 * angles.get(mask, 0) + (mask < 16) for mask in range(1, 32)}
    assert_phases(as_clifford(idle), idle)


def test_a_t_gate_is_no_clifford_gate():
    with pytest.raises(VerificationError):
        as_clifford({0b11: 1})
