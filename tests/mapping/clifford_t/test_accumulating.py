import random

import pytest

import revkit_lite as rk
from revkit_lite import cnot, toffoli
from revkit_lite.analysis.dependencies import learned
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.sampling import run_steps
from revkit_lite.ir.steps import steps_of
from revkit_lite.mapping.clifford_t.accumulating import Accumulation
from tests.generators.lowering import t_count
from tests.support import random_circuit


@pytest.mark.parametrize("seed", range(30))
def test_the_function_stays_and_the_spare_lines_are_restored(seed):
    rng = random.Random(seed)
    steps = steps_of(random_circuit(rng, 5, 40, ("toffoli",), 2).gates)
    spare = range(5, 5 + rng.choice([1, 2, 3, 30]))
    constants = [None] * 4 + [rng.choice([None, 0])] + [rng.randrange(2) for _ in spare]
    tags, rows = learned(steps, constants, seed % 2), every_row(constants)
    found = [run_steps(each, rows) for each in Accumulation(tags.followed(steps), tags).on(spare)]
    assert found[0] == found[-1] == run_steps(steps, rows)


def test_a_sum_of_earlier_products_takes_no_t_gate():
    circuit = rk.Circuit(6, [toffoli(0, 1, 3), toffoli(0, ~2, 4), cnot(1, 2), toffoli(0, 2, 5)])
    assert t_count(circuit, ancillas=2, measure=True) == 8
