import random

from revkit_lite import BooleanFunction, cost, synthesize
from tests.support import assert_computes


def random_function(seed, inputs, outputs):
    rng = random.Random(seed)
    return BooleanFunction.from_truth_table(
        [rng.getrandbits(outputs) for _ in range(1 << inputs)], outputs
    )


def test_a_dense_function_costs_far_less_than_its_esop():
    function = random_function(0, 9, 2)
    circuit = synthesize(function)
    assert_computes(circuit, function)
    assert cost(circuit) < 0.75 * cost(synthesize(function, method="esop"))
