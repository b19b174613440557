import random

import pytest

from revkit_lite.algebra.binary_fields import field_product
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.synthesis.tensors.towers import tower_for

ROWS = range(256)


def affine_map(rng, width=8):
    while len(Span(images := [rng.getrandbits(width) for _ in range(8)])) < 8:
        pass
    constant = rng.getrandbits(width)
    return [combination(x, images) ^ constant for x in ROWS]


def s_box(seed, width=8):
    rng = random.Random(seed)
    modulus = rng.choice([0x11B, 0x11D, 0x1F5, 0x169])
    powers = [[1] * 256, list(ROWS)]
    for _ in range(7):  # x^254 is the product of x^2, x^4 and so on
        powers[1] = [field_product(x, x, modulus) for x in powers[1]]
        powers[0] = [field_product(x, y, modulus) for x, y in zip(*powers, strict=True)]
    before, after = affine_map(rng), affine_map(rng, width)
    return tuple(after[powers[0][before[x]]] for x in ROWS)


@pytest.mark.parametrize("seed", range(12))
def test_any_field_and_any_affine_maps(seed):
    table = s_box(seed, width := 8 + seed % 2 * 24)
    tower = tower_for(table, width)
    for x in ROWS:
        values = x << 1 | 1

        def both(pair):
            return (values & pair[0]).bit_count() & (values & pair[1]).bit_count() & 1  # noqa: B023

        for place, pair in enumerate(tower.ands, 9):
            values |= both(pair) << place
        terms = 1 | sum(both(pair) << k for k, pair in enumerate(tower.products, 1))
        assert (
            sum(((terms & y).bit_count() & 1) << k for k, y in enumerate(tower.outputs)) == table[x]
        )


def test_other_tables_have_none():
    table = list(s_box(0))
    table[6], table[7] = table[7], table[6]  # which keeps the differences that are looked at first
    assert tower_for(tuple(table), 8) is None
    assert tower_for(tuple(random.Random(0).sample(ROWS, 256)), 8) is None
