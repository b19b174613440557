import pytest

from tests.compiler.spellings import t_count


@pytest.mark.parametrize("result", ["x - y", "y - x", "y + x + 1", "y - x - 1"])
def test_a_sign_or_a_carry_in_costs_nothing(result):
    assert t_count(f"return x, ({result}) % 2**20", [20, 20]) == 4 * 19


def test_a_product_with_a_unit_works_in_place():
    assert t_count("return x, y * (x | 1) % 2**12", [12, 12]) <= 4 * 11 * 11
    assert t_count("assert 0 < x < 8191 and y < 8191; return x, x * y % 8191", [13, 13]) < 112 * 169


def test_a_small_coefficient_is_a_few_additions():
    body = "assert x < 1000003 and y < 1000003; return x, (y - {} * x) % 1000003"
    assert t_count(body.format(3), [20, 20]) == 3 * t_count(body.format(1), [20, 20])


def test_one_half_of_a_word_is_added_to_the_other():
    assert t_count("return (x + (x % 2**16 << 16)) % 2**32", [32]) == 4 * 15
