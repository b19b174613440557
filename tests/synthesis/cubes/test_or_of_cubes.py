import random

import pytest

import revkit_lite as rk
from revkit_lite import BooleanFunction, synthesize
from tests.support import run_row


@pytest.mark.parametrize("ancillas", [1, 3, 40])
def test_a_cover_whose_esop_explodes_still_gets_a_circuit(ancillas):
    function = BooleanFunction.from_cubes(["--" * i + "11" + "--" * (19 - i) for i in range(20)])
    circuit, rng = synthesize(function, ancillas=ancillas), random.Random(0)
    for row in (rng.getrandbits(40) & rng.getrandbits(40) for _ in range(40)):
        assert run_row(circuit, row) == row | function(row) << 40
    with pytest.raises(rk.LimitError, match="ancilla"):
        synthesize(function)
