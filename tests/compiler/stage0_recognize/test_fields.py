import random
from itertools import pairwise

import pytest

from revkit_lite.algebra.binary_fields import field_product
from revkit_lite.compiler.stage0_recognize.fields import addition_chain, power
from revkit_lite.ir.word_builder import WordBuilder


def test_chains_are_chains_and_short():
    for target in range(1, 130):
        chain = addition_chain(target)
        assert chain[-1] == target and all(b - a in chain for a, b in pairwise(chain))
    assert [len(addition_chain(k)) - 1 for k in (31, 63, 127, 162, 255)] == [7, 8, 10, 9, 10]


@pytest.mark.parametrize("modulus", [0x11B, 0x101])
def test_a_power_is_a_repeated_product(modulus):
    base = wanted = random.Random(modulus).randrange(256)
    for exponent in range(1, 300):
        assert power(WordBuilder(), base, exponent, modulus) == wanted
        wanted = field_product(wanted, base, modulus)
