import random
from functools import partial

import pytest

from revkit_lite.analysis.objectives.toffoli import OBJECTIVE
from revkit_lite.compiler.blocks.builder import alone, side_by_side
from revkit_lite.compiler.blocks.pruned import look_up_steps
from revkit_lite.compiler.stage5_emit.targets import RoutineTarget
from revkit_lite.ir.block_runs import BlockRun
from revkit_lite.ir.blocks import Adding, toffolis_in
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.steering.meter import Meter
from tests.generators.polynomials import table_on

EVEN = [(k << 4, 4) for k in range(256)]
STEEP = [(k, 0) for k in range(32)] + [(k << n, n) for n in range(1, 8) for k in range(16, 32)]


@pytest.mark.parametrize(("intervals", "ancillas"), [(EVEN, 12), (EVEN, 60), (STEEP, 20)])
def test_one_and_for_each_interval_and_few_to_erase_them(intervals, ancillas):
    table = table_on(random.Random(0), intervals, 40)
    library = RoutineTarget(OBJECTIVE, measure=True).library(Meter(), 200)
    call = alone(library, partial(look_up_steps, tables=(table,)), side_by_side([12, 40]), ancillas)
    back, toffolis = call._replace(backwards=True), Adding(lambda gate: toffolis_in(gate, True))
    assert toffolis.of(call) < len(intervals) and toffolis.of(back) < 0.4 * len(intervals)
    run, start = BlockRun(4096), list(columns_of(range(4096), len(call.lines)))
    middle = run.after(call, list(start))
    assert list(columns_of(middle[12:], 4096)) == [table[k] for k in range(4096)]
    assert (run.after(back, middle), run.faults, run.signs) == (start, 0, 0)
