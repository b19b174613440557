"""Each term is made once, and its samples follow its operands'."""

from tests.prover.expressions import random_words


def test_equal_spellings_share_a_literal_and_a_name_has_the_same_samples():
    words, (x, *_) = random_words(0)
    terms, (a, b, c, _) = words.logic, words.bits(x, 4)
    assert terms.xor(terms.xor(a, b ^ 1), c) == terms.xor(terms.xor(c, b), a) ^ 1
    assert terms.all_of([a, b, 1, a]) == terms.and_(b, a) != terms.and_(b, a ^ 1)
    assert terms.all_of([a, b, a ^ 1]) == 0
    name = terms.named(parity := terms.xor(a, b) ^ 1)
    assert (terms.plane(name), len(terms.summands(name))) == (terms.plane(parity), 1)
