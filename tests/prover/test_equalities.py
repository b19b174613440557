"""An equality is shown, or refuted on a row, or left open. Samples alone show none."""

import pytest

from revkit_lite.prover.equalities import Equalities
from revkit_lite.prover.integers import ADD, EQUAL, LESS, MULTIPLY, QUOTIENT, REMAINDER
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.terms import BitTerms

ROWS = [3, 2**40 + 1, 2**63 + 12]


def unknown():
    words = Equalities(BitTerms(len(ROWS)), ROWS)
    return words, words.input(64, ROWS)


def row_against(words, *comparison):
    with pytest.raises(UnprovedError) as caught:
        words.confirm(*comparison)
    return caught.value.row


def test_a_division_gives_its_dividend_back_only_with_its_remainder():
    words, x = unknown()
    multiple = words.apply(MULTIPLY, words.apply(QUOTIENT, x, 7), 7)
    words.confirm(EQUAL, words.apply(ADD, multiple, words.apply(REMAINDER, x, 7)), x, True)
    assert row_against(words, EQUAL, multiple, x, True) in ROWS


def test_a_bound_that_only_the_samples_meet_is_left_open_until_it_is_assumed():
    words, x = unknown()
    bound = words.constant(2**63 + 100)
    assert row_against(words, LESS, x, bound, True) is None
    words.assume(LESS, x, bound, True)
    words.confirm(LESS, x, bound, True)
