from functools import partial

import pytest

from revkit_lite.analysis.dependencies import learned
from revkit_lite.ir.steps import NOT
from tests.analysis.test_tags import assert_sound


@pytest.mark.parametrize("seed", range(30))
def test_polynomials_are_sound_and_tables_miss_nothing(seed):
    assert_sound(seed, partial(learned, on_all_rows=False))
    tags, values = assert_sound(seed, partial(learned, on_all_rows=True))
    assert tags == values


def test_polynomials_add_up_across_lines():
    steps = [(NOT, (0, 1), 3), (NOT, (0, 2), 4), (NOT, (1,), 2), (NOT, (0, 2), 5)]
    first, second, _, third = learned(steps, [None] * 3 + [0] * 3, False).followed(steps).results
    assert first ^ second == third
