import pytest

from revkit_lite.synthesis.blocks.multiples import add_multiple, scale
from tests.synthesis.blocks.bench import assert_does


@pytest.mark.parametrize("clean", [False, True])
@pytest.mark.parametrize("multipliers", [(3,), (0, 21), (5, 9)])
@pytest.mark.parametrize("n", [23, 32])
def test_add_multiple(n, multipliers, clean):
    assert_does(
        add_multiple,
        [6, 5, len(multipliers) - 1],
        lambda x, y, c: y < (1 if clean else n) and (x, (y + x * multipliers[c]) % n, c),
        least=2,
        multipliers=multipliers,
        modulus=n,
        clean=clean,
    )


@pytest.mark.parametrize(
    ("n", "factor", "factors"),
    [(23, k, ()) for k in (4, 12, 22, 7)]
    + [(21, 2, (5, 4, 20)), (64, 27, ()), (64, 1, (63,)), (64, 63, ()), (32, 3, (5, 11))],
)
def test_scale(n, factor, factors):
    def meaning(x, bits):
        result = x * factor
        for i, each in enumerate(factors):
            result *= each ** (bits >> i & 1)
        return x < n and (result % n, bits)

    size = (n - 1).bit_length()
    options = {"factor": factor, "factors": factors, "modulus": n}
    assert_does(scale, [size, len(factors)], meaning, least=7 if n & 1 else 1, **options)
