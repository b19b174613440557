import random

import pytest

import revkit_lite as rk
from revkit_lite import BooleanFunction, cost, synthesize
from tests.support import ROOT, assert_computes

METHODS = ("esop", "cube_reorder", "homogeneous")


def random_function(seed, inputs, outputs):
    rng = random.Random(seed)
    return BooleanFunction.from_truth_table(
        [rng.getrandbits(outputs) for _ in range(1 << inputs)], outputs
    )


def test_4gt11_is_one_toffoli_gate():
    function = BooleanFunction.from_cubes(["1100", "1101", "1110", "1111"])
    assert synthesize(function, method="cube_reorder").gates == (rk.toffoli(0, 1, 4),)


@pytest.mark.parametrize("seed", range(3))
def test_auto_is_never_worse(seed):
    function, options = (
        random_function(seed, 5, 2),
        {"ancillas": 3, "allow_garbage": seed == 1, "seed": seed},
    )
    assert cost(synthesize(function, **options)) <= min(
        cost(synthesize(function, method=m, **options)) for m in METHODS
    )


def test_dont_cares_are_used():
    function = BooleanFunction.from_truth_table([0, None, None, None, None, None, None, 1])
    assert all(cost(synthesize(function, method=method)) == 1 for method in METHODS)


def test_names_and_marks():
    function = rk.read_function(ROOT / "docs/examples/segments.pla")
    circuit = synthesize(function, method="esop", allow_garbage=True)
    assert circuit.names == ("d8", "d4", "d2", "d1", *"abcdefg")
    assert circuit.constants == (None,) * 4 + (0,) * 7
    assert circuit.garbage == (True,) * 4 + (False,) * 7


@pytest.mark.parametrize("method", ["auto", *METHODS])
@pytest.mark.parametrize("values", [[0], [1], [0, 0], [1, 0], [None, None]])
def test_the_smallest_functions(method, values):
    function = BooleanFunction.from_truth_table(values)
    assert_computes(synthesize(function, method=method), function)


def test_a_misspelt_method_lists_the_choices():
    with pytest.raises(rk.RevkitError, match="'auto', 'esop'"):
        synthesize(random_function(0, 2, 1), method="exop")
