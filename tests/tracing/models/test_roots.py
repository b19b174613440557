import math

import pytest

import revkit_lite as rk


@pytest.mark.parametrize("bits", [17, 64])
def test_a_wide_root_is_exact_next_to_each_square(bits):
    root = rk.BooleanFunction.from_python(math.isqrt, [bits])
    rows = [
        max(k * k - less, 0) for k in (0, 1, 2, 255, math.isqrt(2**bits - 1)) for less in (0, 1)
    ]
    assert list(map(root, rows)) == list(map(math.isqrt, rows))


def test_the_logarithm_of_the_lowest_bit():
    zeros = rk.BooleanFunction.from_python(lambda x: x and int(math.log2(x & -x)), [40])
    assert list(map(zeros, [1, 12, 2**39])) == [0, 2, 39]


def test_a_logarithm_that_is_not_whole_is_refused():
    with pytest.raises(rk.RevkitError, match="powers of two; use bit_length"):
        rk.BooleanFunction.from_python(lambda x: int(math.log2(x + 1)), [60])
