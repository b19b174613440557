"""Seeded random cases for every public transformation and every pass."""

import random
from typing import get_args

import pytest

import revkit_lite as rk
from revkit_lite.drivers.catalog import PassName
from tests import differential, oracle
from tests.support import assert_same_job, random_circuit


@pytest.mark.parametrize("case", differential.WEIGHTS, ids=lambda case: case.__name__)
def test_transformations_agree_with_the_oracle(case):
    for seed in range(2 + differential.WEIGHTS[case] // 3):
        case(random.Random(seed))


def test_the_oracle_notices_a_gate_that_random_rows_never_fire():
    wide = rk.Circuit(100, [rk.cnot(0, 1), rk.toffoli(*range(60))])
    assert oracle.differs(random.Random(0), wide, wide[:1])


@pytest.mark.parametrize("name", get_args(PassName))
def test_each_pass_agrees_with_the_row_by_row_simulator(name):
    for seed in range(12):
        rng = random.Random(seed)
        circuit = random_circuit(rng, rng.randint(3, 7), rng.randint(1, 30), marks=True)
        freedoms = {"assume_constants": seed % 2 == 1, "ignore_garbage": seed % 3 == 1}
        result = rk.run_passes(circuit, [name], ancillas=seed % 4 // 2, **freedoms)
        assert_same_job(circuit, result, **freedoms)
        assert rk.cost(result) <= rk.cost(circuit)
