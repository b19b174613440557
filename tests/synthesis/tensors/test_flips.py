import random
from itertools import product

from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.permutations.product_steps import ProductStep
from revkit_lite.synthesis.tensors.flips import flipped


def outputs(terms, row):
    total = 0
    for left, right, targets in terms:
        total ^= targets * ((left & row).bit_count() * (right & row).bit_count() & 1)
    return total


def test_fewer_terms_give_the_same_product_of_polynomials():
    terms = [ProductStep(1 << i, 8 << j, 64 << i + j) for i, j in product(range(3), repeat=2)]
    fewer = flipped(terms, False, random.Random(0), Meter(steps=5000))
    assert len(fewer) == 6
    assert all(outputs(fewer, row) == outputs(terms, row) for row in range(64))
