import pytest

import revkit_lite as rk
from revkit_lite.compiler.blocks.lookups import look_up, xor_table
from tests.compiler.blocks.bench import assert_runs_as, built
from tests.synthesis.tensors.test_towers import s_box

TABLE = s_box(3)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(("write", "before"), [(xor_table, 0xA7), (look_up, 0)])
def test_every_row_has_its_value_and_its_phase_in_both_directions(write, before, measure):
    call, lowering = built(write, [8, 8], 20, measure, table=TABLE)
    rows = {(x, before): ([x, before ^ TABLE[x]], False) for x in range(256)}
    assert_runs_as(call, lowering, [8, 8], rows)


def test_an_s_box_in_place_takes_46_ands():
    def substituted(data):
        return bytes(TABLE[x] for x in data)

    routine = rk.compile_function(substituted, [rk.Bytes(3)], form="in_place", measure=True)
    assert routine.verdict and rk.cost(routine) == 3 * 46
