import random

import pytest

from revkit_lite.compiler.blocks import uniform
from revkit_lite.ir.blocks import Flattener, is_deferred, toffolis_in
from tests.compiler.blocks.bench import built, t_count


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


@pytest.mark.parametrize("ancillas", range(6, 24))
def test_a_narrow_lookup_is_written_as_its_template_is(ancillas):
    table = tuple(random.Random(0).choices(range(4), k=128))
    counts = [t_count(uniform._qrom, (7, 2), ancillas, table=each) for each in (table, ())]
    assert counts[0] == counts[1] and (counts[0] < 4 * 60 or ancillas < 10)
