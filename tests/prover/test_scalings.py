"""Products of chosen factors are equal just if they are so on every exponent."""

from itertools import product

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.scalings import are_equal_products
from revkit_lite.prover.terms import BitTerms


def test_powers_and_tables():
    for modulus in (11, 15):
        words = Quantities(BitTerms(rows=8))
        exponent, made = words.input(3, list(range(8))), []
        for base, flips in product(range(2, 9), (0, 7)):
            own, table = words.apply(Operator.XOR, exponent, flips), [base**k for k in range(8)]
            made.append(words.apply(Operator.POWER, base, own, modulus))
            made.append(words.apply(Operator.LOOKUP, own, detail=tuple(table)))
            made.append(words.apply(Operator.LOOKUP, own, detail=(*table[:-1], table[-1] + 1)))
        shown = [pair for pair in product(made, made) if are_equal_products(words, *pair, modulus)]
        assert sum(a is not b for a, b in shown) >= 28
        for a, b in shown:
            assert all((x - y) % modulus == 0 for x, y in zip(a.samples, b.samples, strict=True))
