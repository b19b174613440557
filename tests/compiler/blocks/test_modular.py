import pytest

from revkit_lite.compiler.blocks.modular import reflect
from tests.compiler.blocks.bench import assert_does


@pytest.mark.parametrize("n", [3, 11, 63])
def test_reflection(n):
    assert_does(reflect, [n.bit_length()], lambda y: y < n and (n - 1 - y,), modulus=n)
