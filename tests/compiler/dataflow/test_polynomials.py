import pytest

from tests.compiler.spellings import steps, t_count


@pytest.mark.parametrize(
    "body",
    [
        "return x, (y + z + x) % 2**20, z",
        "return x, z + (x + y & 0xFFFFF) & 0xFFFFF, z",
        "return x, ((2 * y + x) % 2**24 - (y - z)) % 2**20, z",
    ],
)
def test_a_sum_in_any_order_and_under_any_masks(body):
    assert (steps(body, [20] * 3, [20] * 3), t_count(body, [20] * 3)) == (["a sum of 20 bits"], 152)


@pytest.mark.parametrize(
    "body",
    [
        "if x: y = (y + z) % 2**20; return x, y, z",
        "return x, (y if not x else (y + z) & 0xFFFFF), z",
        "return x, (y + x * z) % 2**20, z",
        "return x, (y + (z if x else 0)) % 2**20, z",
    ],
)
def test_a_sum_under_a_condition(body):
    assert t_count(body, [1, 20, 20]) == 4 * 39


def test_shifted_words_side_by_side_take_no_adder():
    assert steps("return x * 2**16 + (y << 4) + 5", [8, 8]) == []


def test_a_run_of_conditional_products_is_one_step_however_it_is_spelled():
    loop = "for i in range(12): y = y * pow(7, 2**i, 61) % 61 if x >> i & 1 else y"
    bodies = [
        f"assert y < 61; {each}; return x, y" for each in (loop, "y = y * pow(7, x, 61) % 61")
    ]
    looped, direct = (t_count(body, [12, 6]) for body in bodies)
    assert looped == direct < 12 * t_count(bodies[1], [1, 6])
