import pytest

from revkit_lite.synthesis.blocks.adders import add, add_constant, below, increment, less
from tests.synthesis.blocks.bench import assert_does, t_count

SHAPES = [(1, 1), (2, 2), (4, 4), (3, 4), (1, 6), (2, 7), (5, 3)]


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_add(shape, controls):
    assert_does(add, [*shape, controls], lambda x, y, c: (x, y + x * (c == controls), c))


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_less(shape, controls):
    def holds(x, y, _, c):
        return x < y and c == controls

    assert_does(
        less,
        [*shape, 1, controls],
        lambda x, y, z, c: (x, y, z ^ holds(x, y, z, c), c),
        least=shape[0] != shape[1],
    )
    assert_does(less, [*shape, 0, controls], lambda *each: each, least=1, sign=holds)


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("value", [1, 2, 45, 96, 127, 85])
def test_constants(value, controls):
    assert_does(
        add_constant, [7, controls], lambda y, c: (y + value * (c == controls), c), value=value
    )
    for borrowed in (0, 4):
        assert_does(
            below,
            [5, 1, controls, borrowed],
            lambda x, z, c, g: (x, z ^ (x < value % 32 and c == controls), c, g),
            value=value % 32,
        )


@pytest.mark.parametrize("shape", [(1, 2, 0), (9, 0, 0), (8, 1, 0), (5, 1, 6), (6, 2, 1)])
def test_increment(shape):
    assert_does(increment, shape, lambda y, c, g: (y + (c == 2 ** shape[1] - 1), c, g))


def test_each_spare_line_saves_four_t_gates_down_to_gidneys_count():
    counts = [t_count(add, [16, 16], room) for room in range(17)]
    assert counts == sorted(counts, reverse=True) and counts[-1] == 4 * 15
