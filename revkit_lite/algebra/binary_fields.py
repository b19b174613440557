"""Polynomials over GF(2) in one variable, each as the integer of its coefficients."""

from functools import cache

from revkit_lite.algebra.cubes import bits


def remainder(value: int, modulus: int) -> int:
    """Return one polynomial modulo another."""
    while value.bit_length() >= modulus.bit_length():
        value ^= modulus << value.bit_length() - modulus.bit_length()
    return value


def quotient(value: int, divisor: int) -> int:
    """Return one polynomial divided by another, without the remainder."""
    result = 0
    while (shift := value.bit_length() - divisor.bit_length()) >= 0:
        value, result = value ^ divisor << shift, result | 1 << shift
    return result


def field_product(a: int, b: int, modulus: int) -> int:
    """Return a product modulo a polynomial, which need not be irreducible.

    >>> hex(field_product(0x57, 0x83, 0x11B))  # the example of FIPS 197
    '0xc1'
    """
    total = 0
    for position in bits(b):
        total ^= a << position
    return remainder(total, modulus)


@cache
def squaring_rows(size: int, modulus: int) -> list[list[int]]:
    """Return, for each bit of a square, the bits of its root whose XOR it is.

    >>> squaring_rows(3, 0b1011)
    [[0], [2], [1, 2]]
    """
    rows: list[list[int]] = [[] for _ in range(modulus.bit_length() - 1)]
    for position in range(size):
        for row in bits(remainder(1 << 2 * position, modulus)):
            rows[row].append(position)
    return rows


def least_exponent(exponent: int, modulus: int) -> int:
    """Return a positive exponent for the same powers. In GF(2^n), they repeat after 2^n - 1.

    >>> least_exponent(254**2, 0x11B), least_exponent(254**2, 0x100)
    (1, 64516)
    """
    period = (1 << modulus.bit_length() - 1) - 1
    return (
        (exponent - 1) % period + 1
        if exponent > period and _squares_come_round(modulus)
        else exponent
    )


@cache
def _squares_come_round(modulus: int) -> bool:
    """Squaring keeps sums and products, so n squarings that bring x back bring back all."""
    x = power = remainder(0b10, modulus)
    for _ in range(modulus.bit_length() - 1):
        power = field_product(power, power, modulus)
    return power == x
