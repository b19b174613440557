"""Vectors decide comparisons on the rows that count. `test_integers.py` has their arithmetic."""

import pytest

from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.logics import DecisionDiagrams
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.vectors import Vectors


def test_the_one_row_that_differs_is_found_unless_it_does_not_count():
    numbers = Vectors(logic := DecisionDiagrams(200, 10**5))
    numbers.start, x = logic.variables, numbers.of_bits(logic.variables)
    with pytest.raises(UnprovedError) as caught:
        numbers.confirm(Operator.EQUAL, x, numbers.constant(3**100), False)
    assert caught.value.row == 3**100
    (numbers.care,) = numbers.bits(numbers.apply(Operator.LESS, x, 3**100), 1)
    numbers.confirm(Operator.EQUAL, x, numbers.constant(3**100), False)
