import pytest

from revkit_lite.synthesis.blocks.modular import add_modular, add_modular_constant, double, reflect
from tests.synthesis.blocks.bench import assert_does


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("n", [3, 6, 11, 16, 29])
def test_sums(n, controls):
    size = (n - 1).bit_length()
    for short in (size, size - 1):
        assert_does(
            add_modular,
            [short, size, controls],
            lambda x, y, c: max(x, y) < n and (x, (y + x * (c == controls)) % n, c),
            least=2,
            modulus=n,
        )
    assert_does(
        add_modular_constant,
        [size, controls],
        lambda y, c: y < n and ((y + 5 * (c == controls)) % n, c),
        least=1,
        value=5,
        modulus=n,
    )


@pytest.mark.parametrize("n", [3, 11, 63])
def test_doubling_and_reflection(n):
    assert_does(double, [n.bit_length()], lambda y: y < n and (2 * y % n,), least=1, modulus=n)
    assert_does(reflect, [n.bit_length()], lambda y: y < n and (n - 1 - y,), modulus=n)
