import random

import pytest

from revkit_lite.algebra.binary_fields import field_product
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.powers import Powers
from revkit_lite.prover.terms import BitTerms

ROWS = list(range(16))


@pytest.mark.parametrize("modulus", [0b10011, 0b10101, 0b10000])  # a field, and two other rings
def test_every_product_of_powers_has_its_values(modulus):
    rng, words = random.Random(modulus), Powers(BitTerms(len(ROWS)))
    known = [(words.input(4, ROWS), ROWS)]
    for _ in range(60):
        (a, firsts), (b, seconds) = rng.choices(known, k=2)
        values = [field_product(x, y, modulus) for x, y in zip(firsts, seconds, strict=True)]
        word = words.apply(Operator.FIELD_PRODUCT, a, b, detail=(4, modulus))
        assert words.samples(word) == values
        known.append((word, values))


def test_two_chains_to_one_exponent_are_one_word():
    words = Powers(BitTerms(len(ROWS)))

    def times(a, b):
        return words.apply(Operator.FIELD_PRODUCT, a, b, detail=(4, 0b10011))

    square = times(x := words.input(4, ROWS), x)
    assert times(times(square, x), x) is times(square, square)


@pytest.mark.parametrize(("modulus", "is_a_prime"), [(13, True), (15, False)])
def test_exponents_count_modulo_one_less_than_a_prime(modulus, is_a_prime):
    words = Powers(BitTerms(len(ROWS)))
    x = words.input(4, ROWS)
    low, high = (words.apply(Operator.POWER, x, k, modulus) for k in (3, 3 + modulus - 1))
    assert (low is high) == is_a_prime
    assert words.samples(high) == [pow(row, modulus + 2, modulus) for row in ROWS]
