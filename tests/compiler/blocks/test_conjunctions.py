import pytest

from revkit_lite.compiler.blocks.conjunctions import all_of
from tests.compiler.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9])
def test_as_a_flip_and_as_a_sign(count):
    def write(b, x, out):
        all_of(b, [~x[0], *x[1:]], out)

    assert_does(write, [count, 1], lambda x, z: (x, z ^ (x == 2**count - 2)))
    assert_does(write, [count, 0], lambda *each: each, sign=lambda x, _: x == 2**count - 2)


def test_a_sign_saves_the_last_and():
    assert (t_count(all_of, [24, 1], 23), t_count(all_of, [24, 0], 22)) == (4 * 23, 4 * 22)
