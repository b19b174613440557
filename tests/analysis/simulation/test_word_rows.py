import pytest

from revkit_lite.analysis.simulation.word_rows import rows_near_ties
from revkit_lite.ir.function import words_of
from tests.compiler.spellings import traced

N = 2**61 - 1


@pytest.mark.parametrize(
    "test",
    [
        f"(7 * x + 5) % {N} == 0",
        f"x * y % {N} == 12345",
        f"(y - 3 * x) % {N} == {N - 1}",
        "x * 0x9E3779B97F4A7C15 % 2**61 == 99",
        "(x ^ 77) // 1000 == 123456789",
        f"pow(x % {N - 1} + 1, -1, {N}) == 5",
    ],
)
def test_a_comparison_behind_products_and_remainders_is_met(test):
    function = traced(f"return {test}", [61, 61])
    assert any(map(function, rows_near_ties(words_of(function))))
