import random

import pytest

from revkit_lite.compiler.blocks import uniform
from revkit_lite.ir.blocks import Flattener, is_deferred, toffolis_in
from tests.compiler.blocks.bench import built


@pytest.mark.parametrize("measure", [False, True])
def test_the_count_of_a_template_is_that_of_any_table(measure):
    counts = set()
    for seed in range(4):
        multipliers = (1, random.Random(seed).randrange(2, 1009))
        call, _ = built(
            uniform.multiply, (10, 1), 40, measure, multipliers=multipliers, modulus=1009
        )
        gates = Flattener(lambda gate: [gate]).items(call)
        counts.add(sum(toffolis_in(gate, measure) for gate in gates))
        assert is_deferred(call.block)
    assert len(counts) == 1
