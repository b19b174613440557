"""Linear arithmetic shows only true inequalities."""

from revkit_lite.prover.cases import are_impossible
from revkit_lite.prover.definitions import ONE, Definitions, combination
from tests.prover.expressions import pairs_of


def test_a_bound_that_is_reached_is_never_shown_impossible_and_one_more_often_is():
    shown = 0
    for words, a, b in pairs_of(8):
        most = max(x - y for x, y in zip(words.samples(a), words.samples(b), strict=True))
        of_word = (definitions := Definitions(words)).of_word
        reached, beyond = (
            combination((1, of_word(a)), (-1, of_word(b)), (-bound, ONE))
            for bound in (most, most + 1)
        )
        assert not are_impossible(definitions, [reached], 500)
        shown += are_impossible(definitions, [beyond], 500)
    assert shown > 80
