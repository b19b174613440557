"""The lemmas hold on every case at small widths."""

from itertools import product
from types import SimpleNamespace

from revkit_lite.prover.lemmas import LEMMAS, binary_gcd


def test_each_lemma_has_its_test():
    assert list(LEMMAS.values()) == [binary_gcd]


def test_the_binary_gcd_divides():
    count = 0
    for modulus in range(3, 130):
        for x, y in product(range(modulus + 1), range(modulus + 1) if modulus < 34 else [1]):
            hypotheses, conclusions = binary_gcd(SimpleNamespace(x=x, y=y, modulus=modulus))
            count += all(hypotheses)
            assert all(conclusions) or not all(hypotheses), (x, y, modulus)
    assert count > 8000
