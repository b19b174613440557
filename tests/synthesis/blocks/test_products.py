import pytest

from revkit_lite.synthesis.blocks.examples import toffolis_and_result
from revkit_lite.synthesis.blocks.products import (
    add_modular_product,
    add_product,
    divide,
    multiply_by_odd,
)
from tests.synthesis.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("shape", [(1, 3, 4), (3, 2, 7), (4, 4, 4), (3, 3, 5)])
def test_products(shape):
    assert_does(add_product, shape, lambda x, y, z: (x, y, z + x * y), clean=False)
    assert_does(add_product, shape, lambda x, y, z: not z and (x, y, x * y), clean=True)


@pytest.mark.parametrize("size", [9, 16, 19])
def test_products_that_are_long_enough_for_signed_rows(size):
    for x, y in [(255, 255), (0, 77), (1, 255), (128, 3), (90, 201)]:
        _, found = toffolis_and_result(add_product, [8, 8, size], [x, y, 0], room=9, clean=True)
        assert found == [x, y, x * y % 2**size]


def test_a_product_takes_litinskis_count():
    assert t_count(add_product, [16, 16, 32], 17, clean=True) == 4 * (16 * 16 + 3 * 16 - 1)


def test_multiply_by_odd():
    assert_does(multiply_by_odd, [4, 5], lambda x, y: x & 1 and (x, x * y))


def test_division():
    assert_does(divide, [7, 3], lambda a, d: a < 16 * d and (a % d | a // d << 3, d), size=3)
    assert_does(divide, [7, 0], lambda a, _: a < 80 and (a % 5 | a // 5 << 3, 0), size=3, value=5)


@pytest.mark.parametrize("clean", [False, True])
def test_modular_product(clean):
    assert_does(
        add_modular_product,
        [4, 4, 4],
        lambda x, y, z: x < 13 and z < (1 if clean else 13) and (x, y, (z + x * y) % 13),
        least=1,
        highs=(12, 15),
        modulus=13,
        clean=clean,
    )
