import random

import pytest

from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.sampling import run_steps
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.steps import NOT, V, steps_of
from tests.support import random_circuit


def assert_sound(seed, tags_for):
    """Equal tags are equal values. Return how many tags and how many values there are."""
    rng = random.Random(seed)
    circuit = random_circuit(rng, 5, 60, ("toffoli",), 2, marks=True)
    steps, state = steps_of(circuit.gates), every_row(circuit.constants)
    followed, wanted = tags_for(steps, circuit.constants).followed(steps), run_steps(steps, state)
    tables = {
        0: 0,
        **{
            t & ~1: p ^ state.full * (t & 1)
            for t, p in zip(followed.starts, state.planes, strict=True)
        },
    }
    for step, tag in zip(followed.steps, followed.results, strict=True):
        state = state._replace(planes=run_steps([step], state)[0])
        table = state.planes[step[2]] ^ state.full * (tag & 1)
        assert tables.setdefault(tag & ~1, table) == table
    assert (state.planes, 0) == wanted
    return len(tables), len({min(table, table ^ state.full) for table in tables.values()})


@pytest.mark.parametrize("seed", range(30))
def test_equal_tags_are_equal_values(seed):
    assert_sound(seed, lambda _, constants: Tags(constants))


def test_products_on_one_line_add_up():
    steps = [(NOT, (0, 1), 3), (NOT, (1,), 2), (NOT, (0, 2), 3), (NOT, (1,), 2), (NOT, (2, 0), 3)]
    assert Tags([None] * 3 + [0]).followed(steps).results[-1] == 0


def test_each_v_gate_leaves_a_new_value():
    tags, steps = Tags([None, 0, 0]), [(V, (0,), 1), (V, (0,), 2)]
    assert len(set(tags.followed(steps).results)) == 2
    assert tags.followed(steps) == tags.followed(steps)
