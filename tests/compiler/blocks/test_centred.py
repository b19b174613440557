import pytest

from revkit_lite.compiler.blocks.centred import add_or_subtract_centred, halve_centred, offset_of
from tests.compiler.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("modulus", [9, 11, 15])
def test_a_sum_or_a_difference(modulus):
    low = offset_of(modulus)

    def meaning(x, y, subtracts):
        total = (y - x if subtracts else x + y - 2 * low) % modulus
        return low <= min(x, y) <= max(x, y) < low + modulus and (x, total + low, subtracts)

    assert_does(add_or_subtract_centred, [4, 4, 1], meaning, least=2, modulus=modulus)


def test_halving_takes_one_sum_and_for_a_mersenne_number_none():
    assert t_count(halve_centred, [31], 31, modulus=2**31 - 5) <= 4 * 31
    assert t_count(halve_centred, [31], 31, modulus=2**31 - 1) == 0
