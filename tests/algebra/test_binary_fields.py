from functools import reduce

import pytest

from revkit_lite.algebra.binary_fields import field_product, least_exponent, quotient, remainder


def test_a_polynomial_is_its_quotient_times_the_divisor_and_its_remainder():
    for value in range(128):
        for divisor in range(1, 32):
            product = field_product(quotient(value, divisor), divisor, 1 << 20)
            assert product ^ remainder(value, divisor) == value


@pytest.mark.parametrize("modulus", range(16, 32))
def test_the_least_exponent_gives_the_same_powers(modulus):
    def power(base, exponent):
        return reduce(lambda a, b: field_product(a, b, modulus), [base] * exponent)

    for exponent in (1, 15, 16, 17, 30, 47):
        least = least_exponent(exponent, modulus)
        assert all(power(base, least) == power(base, exponent) for base in range(16))
