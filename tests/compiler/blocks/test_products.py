import pytest

from revkit_lite.compiler.blocks.examples import toffolis_and_result
from revkit_lite.compiler.blocks.products import (
    add_product,
)
from tests.compiler.blocks.bench import t_count


@pytest.mark.parametrize("size", [9, 16, 19])
def test_products_that_are_long_enough_for_signed_rows(size):
    for x, y in [(255, 255), (0, 77), (1, 255), (128, 3), (90, 201)]:
        _, found = toffolis_and_result(add_product, [8, 8, size], [x, y, 0], ancillas=9, clean=True)
        assert found == [x, y, x * y % 2**size]


def test_a_product_takes_litinskis_count():
    assert t_count(add_product, [16, 16, 32], 17, clean=True) == 4 * (16 * 16 + 3 * 16 - 1)
