import random

import pytest

from revkit_lite.algebra.spans import combination, echelon, inverse_of, lies_in_span, transposed


@pytest.mark.parametrize("seed", range(20))
def test_elimination_agrees_with_listing_every_sum(seed):
    rng = random.Random(seed)
    vectors, care = [rng.getrandbits(6) for _ in range(4)], rng.getrandbits(6)
    sums = {combination(mask, vectors) & care for mask in range(16)}
    assert 1 << len(echelon(vectors, care)) == len(sums)
    assert all(lies_in_span(x, vectors, care) == (x & care in sums) for x in range(64))


def test_a_matrix_times_its_inverse():
    rows = [0b011, 0b111, 0b110]
    assert [combination(row, rows) for row in inverse_of(rows)] == [1, 2, 4]
    assert transposed([0b11, 0b10]) == [0b01, 0b11]
