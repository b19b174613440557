"""Rewriting shows only true congruences."""

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.definitions import Definitions, combination
from revkit_lite.prover.quantities import Quantities
from revkit_lite.prover.rewriting import vanishes
from revkit_lite.prover.terms import BitTerms
from tests.prover.expressions import pairs_of


def is_shown(words, a, b, modulus):
    of_word = (definitions := Definitions(words)).of_word
    return vanishes(definitions, combination((1, of_word(a)), (-1, of_word(b))), modulus, 2000)


def test_what_is_shown_is_true():
    shown = 0
    for words, a, b in pairs_of(40):
        for modulus in (2, 3, 7):
            if is_shown(words, a, b, modulus):
                shown += 1
                pairs = zip(words.samples(a), words.samples(b), strict=True)
                assert not any((x - y) % modulus for x, y in pairs)
    assert shown > 30


def test_an_inverse_cancels_only_a_unit():
    def is_one(least, modulus):
        words = Quantities(BitTerms(rows=0))
        x = words.within(words.input(7, []), least, modulus - 1)
        product = words.apply(Operator.MULTIPLY, x, words.apply(Operator.INVERSE, x, modulus))
        return is_shown(words, product, words.constant(1), modulus)

    assert [is_one(1, 101), is_one(0, 101), is_one(1, 99)] == [True, False, False]
