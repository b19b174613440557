import random

import pytest

from revkit_lite.algebra.cubes import bits
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.sampling import run_steps
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.steps import NOT, steps_of
from revkit_lite.mapping.clifford_t.stretches import Gathering
from tests.support import random_circuit


@pytest.mark.parametrize("seed", range(30))
def test_the_stretches_are_the_circuit(seed):
    rng = random.Random(seed)
    steps = steps_of(random_circuit(rng, 8, 40, ("toffoli",), 2).gates)
    steps = [(turns, tuple(max(c, ~c) for c in cs), t) for turns, cs, t in steps if cs]
    gathering, rows = Gathering(Tags([None] * 8).followed(steps)), every_row([None] * 8)
    state = rows
    for part in gathering.arranged(gathering.groups(rng, seed % 3)):
        if not isinstance(part, list):
            state = state._replace(planes=run_steps([part], state)[0])
            continue
        assert not any(a.targets & (b.left.mask | b.right.mask) for a in part for b in part)
        for left, right, targets, _, _ in part:
            for target in bits(targets):
                pairs = [(NOT, (a, b), target) for a in bits(left.mask) for b in bits(right.mask)]
                state = state._replace(planes=run_steps(pairs, state)[0])
    assert state.planes == run_steps(steps, rows)[0]
