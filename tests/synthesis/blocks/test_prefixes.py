import pytest

from revkit_lite.synthesis.blocks.adders import add, add_constant, below, increment, less
from revkit_lite.synthesis.blocks.conjunctions import all_of
from tests.synthesis.blocks.bench import assert_does

SHALLOW = {"style": "shallow"}


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("shape", [(4, 4), (3, 5), (5, 3), (2, 7)])
def test_sums_and_comparisons(shape, controls):
    def holds(x, y, _, c):
        return x < y and c == controls

    def compared(x, y, z, c):
        return x, y, z ^ holds(x, y, z, c), c

    assert_does(add, [*shape, controls], lambda x, y, c: (x, y + x * (c == controls), c), **SHALLOW)
    assert_does(less, [*shape, 1, controls], compared, least=1, **SHALLOW)
    assert_does(less, [*shape, 0, controls], lambda *each: each, least=1, sign=holds, **SHALLOW)


@pytest.mark.parametrize("value", [1, 22, 45])
def test_constants(value):
    assert_does(add_constant, [6, 1], lambda y, c: (y + value * c, c), value=value, **SHALLOW)
    assert_does(
        below, [6, 1, 1], lambda x, z, c: (x, z ^ (x < value and c), c), value=value, **SHALLOW
    )


def test_increments_and_tests():
    assert_does(increment, [6, 2, 0], lambda y, c, g: (y + (c == 3), c, g), least=1, **SHALLOW)
    assert_does(all_of, [7, 1], lambda x, z: (x, z ^ (x == 127)), **SHALLOW)
