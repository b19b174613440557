"""A cut that goes back to the inputs decides."""

from revkit_lite.prover.cuts import are_zero
from tests.prover.expressions import pairs_of


def test_bits_are_shown_equal_just_if_they_are():
    equal = 0
    for words, a, b in pairs_of(15):
        for gap in filter(None, map(words.logic.xor, words.bits(a, 2), words.bits(b, 2))):
            is_zero = not words.logic.plane(gap)
            assert are_zero(words, [gap], 500, 100_000) == is_zero
            assert is_zero or not are_zero(words, [gap], 8, 0)
            equal += is_zero
    assert equal > 10
