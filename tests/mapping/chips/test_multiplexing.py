import random

import pytest

from revkit_lite import toffoli
from revkit_lite.lifting.operations import HALF, Phase
from revkit_lite.mapping.chips.layers import layers_of
from revkit_lite.mapping.chips.multiplexing import cx_estimate, multiplexed, multiplexed_within
from tests.mapping.chips.states import assert_does, some_operations


@pytest.mark.parametrize("seed", range(60))
def test_it_keeps_the_unitary(seed):
    rng = random.Random(seed)
    operations = some_operations(rng, width := rng.randint(2, 9))
    assert_does(multiplexed(layers_of(operations), width), operations, width)


def test_the_phases_of_a_computation_and_its_erasure_cancel():
    compute = toffoli(0, ~1, 2, 3)
    layers = layers_of([compute, Phase(HALF, (3,)), compute])
    assert cx_estimate(multiplexed(layers, 4), 4) == 16
    assert multiplexed_within(16, layers, 4) is None and multiplexed_within(17, layers, 4)
