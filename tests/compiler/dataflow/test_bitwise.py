import pytest

from tests.compiler.spellings import steps


@pytest.mark.parametrize(
    "result", ["x & y ^ x & z ^ y & z", "x & y | z & (x | y)", "x & y ^ ~x & z", "x & y | ~x & z"]
)
def test_a_majority_or_a_choice_takes_one_and_a_bit(result):
    assert steps(f"return {result}", [6, 6, 6]) == ["an AND"] * 6
