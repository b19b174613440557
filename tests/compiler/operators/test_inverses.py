import random
from math import gcd

import pytest

from revkit_lite.compiler.operators.inverses import inverse
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_values import results_on


@pytest.mark.parametrize("modulus", [251, 131071, 2**18, 3 * 5 * 7 * 1009, 2**5 * 4099])
def test_the_inverse_or_zero(modulus):
    words, size = WordBuilder(), modulus.bit_length()
    residue = words.narrowed(words.input(0, size), 0, modulus - 1)
    graph = words.graph([size], [inverse(words, residue, modulus)], [size])
    rows = [0, 1, modulus - 1, modulus // 2, *random.Random(0).sample(range(modulus), 200)]
    assert results_on(graph, rows) == [
        pow(x, -1, modulus) if gcd(x, modulus) == 1 else 0 for x in rows
    ]
