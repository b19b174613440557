"""Inequalities that are found infeasible have no solution, and most that have none are found."""

import random
from itertools import product

from revkit_lite.prover.definitions import Variable
from revkit_lite.prover.elimination import is_infeasible

COLUMNS = [(Variable(k),) for k in range(3)]


def test_against_every_point():
    rng, found, empty = random.Random(0), 0, 0
    box = [{x: sign, (): 3} for x in COLUMNS for sign in (1, -1)]
    for _ in range(400):
        rows = [[rng.randint(-4, 4) for _ in range(4)] for _ in range(5)]
        points = product(range(-3, 4), repeat=3)
        is_empty = not any(
            all(a * x + b * y + c * z + d >= 0 for a, b, c, d in rows) for x, y, z in points
        )
        is_found = is_infeasible(
            box + [dict(zip([*COLUMNS, ()], row, strict=True)) for row in rows]
        )
        assert is_empty or not is_found
        found, empty = found + is_found, empty + is_empty
    assert found > 0.8 * empty > 40
