import pytest

from revkit_lite.compiler.blocks.carries import Columns, ripple
from tests.compiler.blocks.bench import assert_does


@pytest.mark.parametrize("in_place", range(4))
def test_any_mix_of_held_carries_and_carries_in_place(in_place):
    def write(b, x, y, out):
        ripple(b, Columns([[line] for line in x], y, [], out, clean=True, sums=True), in_place)

    assert_does(write, [4, 4, 1], lambda x, y, z: not z and (x, x + y, x + y >> 4), least=3)
