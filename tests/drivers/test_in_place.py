import random

import pytest

import revkit_lite as rk
from revkit_lite import synthesize_permutation
from tests.support import images


@pytest.mark.parametrize("method", ["auto", "transformation", "decomposition"])
@pytest.mark.parametrize("width", [0, 1, 2, 4, 7])
def test_permutations_in_place(method, width):
    wanted = random.Random(width).sample(range(1 << width), 1 << width)
    circuit = synthesize_permutation(wanted, method=method)
    assert (circuit.num_lines, images(circuit)) == (width, wanted)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([0, 2, 2, 1], "value 2 is repeated, in rows 1 and 2"),
        ([0, 2], "row 1 has 2"),
        ([0, 1, 2], "power of two"),
        ([], "power of two"),
    ],
)
def test_tables_that_are_no_permutations(table, message):
    with pytest.raises(rk.RevkitError, match=message):
        synthesize_permutation(table)
