"""Samples merge nothing by themselves."""

import random

import pytest

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.sweeping import Sweeper


def test_words_that_differ_on_one_row_in_2_to_the_64_stay_apart():
    words = Sweeper(rows := [random.Random(k).getrandbits(64) for k in range(50)])
    x = words.input(64, rows)
    known = words.bits(words.apply(Operator.ADD, x, 5), 64)
    with words.sweeping(True):
        same = words.apply(Operator.SUBTRACT, words.apply(Operator.ADD, x, 7), 2)
        near = words.apply(Operator.ADD, same, words.apply(Operator.EQUAL, x, 12345))
        assert words.bits(same, 64) == known != words.bits(near, 64)
    with pytest.raises(UnprovedError) as caught:
        words.confirm_same(words.bits(near, 64), known)
    assert caught.value.row is None
