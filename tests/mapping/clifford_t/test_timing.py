import random

import pytest

from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.sampling import run_steps
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, steps_of
from revkit_lite.mapping.clifford_t.accumulating import Accumulation
from revkit_lite.mapping.clifford_t.timing import moves_of, timetable
from tests.support import random_circuit


@pytest.mark.parametrize("seed", range(30))
def test_the_function_stays_and_no_layer_reads_its_own_targets(seed):
    rng, constants = random.Random(seed), [None] * 7 + [1] + [0] * 8
    steps, tags = steps_of(random_circuit(rng, 8, 30, ("toffoli",), 2).gates), Tags(constants)
    moves = moves_of(tags.followed(next(Accumulation(tags.followed(steps), tags).on([8, 9]))))
    slots, _ = timetable(moves, seed % 2, range(10, rng.randint(10, 16)))
    found = [(NOT, controls, target) for slot in slots for _, controls, (target,) in slot]
    assert run_steps(found, every_row(constants)) == run_steps(steps, every_row(constants))
    for layer in slots[1::2]:
        read = {line_of(control) for move in layer for control in move.controls}
        assert read.isdisjoint(target for move in layer for target in move.targets)
