import random

import pytest

import revkit_lite as rk
from revkit_lite.ir.blocks import Move, Purpose
from revkit_lite.mapping.clifford_t.from_blocks import BlockLowering
from tests.mapping.clifford_t.states import assert_same_state


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    "purposes", [(Purpose.AND, Purpose.UNAND), (Purpose.RCCX, Purpose.RCCX_DAGGER)]
)
@pytest.mark.parametrize("controls", [(0, 1), (~0, 1), (~0, ~1)])
def test_each_pair_around_a_wide_gate_on_a_state_vector(controls, purposes, measure):
    first, last = (Move(purpose, controls, (2,)) for purpose in purposes)
    moves, lowering = [first, Move(Purpose.FLIP, (2, ~3, 0), (4,)), last], BlockLowering(5, measure)
    program = rk.CliffordT(5, tuple(each for move in moves for each in lowering.gate(move)))
    gates = [rk.toffoli(*move.controls, *move.targets) for move in moves]
    circuit = rk.Circuit(5, gates, constants={2: 0} if Purpose.AND in purposes else None)
    for seed in range(4):
        assert_same_state(random.Random(seed), circuit, program, assume_constants=True)
