from math import gcd

import pytest

from revkit_lite.synthesis.blocks.inverses import divide_modular
from tests.synthesis.blocks.bench import assert_does


@pytest.mark.parametrize("n", [3, 13, 21, 31])
def test_division_by_every_unit(n):
    size = n.bit_length()
    assert_does(
        divide_modular,
        [size, size],
        lambda x, y: max(x, y) < n and gcd(x, n) == 1 and (x, y * pow(x, -1, n) % n),
        least=4 * size,
        modulus=n,
    )
