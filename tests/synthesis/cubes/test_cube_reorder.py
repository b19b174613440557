import random

import pytest

import revkit_lite as rk
from revkit_lite import BooleanFunction, cost, synthesize
from revkit_lite.ir.ops import gates_of, touched
from revkit_lite.synthesis.cubes import cube_reorder
from tests.support import assert_computes


def test_the_four_methods_of_cube_reordering():
    rng = random.Random(0)
    rows = [
        ("".join(rng.choices("01-", [3, 3, 1], k=6)), rng.choice(["10", "01", "11"]))
        for _ in range(14)
    ]
    function = BooleanFunction.from_cubes(rows, type="esop")
    esop = {(care, ones): on for care, ones, on, _, _ in function._body.rows}
    costs = []
    for method in ("fresh_ancillas", "full_restoration", "needed_restoration", "reordering"):
        ops = getattr(cube_reorder, f"with_{method}")(esop, 6, 8)
        width = touched(ops).bit_length()
        garbage = [line >= 8 and method == "fresh_ancillas" for line in range(width)]
        circuit = rk.Circuit(width, gates_of(ops), garbage=garbage)
        assert_computes(circuit, function)
        assert all(len(gate.controls) <= 2 for gate in circuit)
        costs.append(cost(circuit))
    assert costs[1] > costs[2] > costs[3]


def test_too_few_ancillas_says_how_many():
    with pytest.raises(rk.RevkitError, match="needs 4 ancillas"):
        synthesize(BooleanFunction.from_cubes(["111111"]), method="cube_reorder", ancillas=3)
