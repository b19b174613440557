import random
from itertools import combinations_with_replacement

import pytest

from revkit_lite.mapping.clifford_t.todd import reduced
from revkit_lite.steering.meter import Meter


def signature(parities, variables):
    masks = {
        1 << a | 1 << b | 1 << c for a, b, c in combinations_with_replacement(range(variables), 3)
    }
    return {mask for mask in masks if sum(parity & mask == mask for parity in parities) % 2}


@pytest.mark.parametrize("seed", range(20))
def test_the_signature_stays(seed):
    rng = random.Random(seed)
    variables = rng.randint(5, 9)
    parities = rng.sample(range(1, 1 << variables), variables**2)
    fewer = reduced(parities, rng, Meter().part(patience=3))
    assert signature(fewer, variables) == signature(parities, variables)
    assert len(set(fewer) - {0}) == len(fewer) < len(parities)


def test_separate_toffoli_gates_take_six_each_and_one():
    parities = [parity << 3 * gate for gate in range(6) for parity in range(1, 8)]
    assert len(reduced(parities, random.Random(0), Meter().part(patience=3))) == 37


def test_a_spent_meter_leaves_the_parities():
    assert reduced(range(1, 16), random.Random(0), Meter(steps=0)) == list(range(1, 16))
