"""Polynomials over GF(2) in one variable, each as the integer of its coefficients."""

from revkit_lite.algebra.cubes import bits


def remainder(value: int, modulus: int) -> int:
    """Return one polynomial modulo another."""
    while value.bit_length() >= modulus.bit_length():
        value ^= modulus << value.bit_length() - modulus.bit_length()
    return value


def field_product(a: int, b: int, modulus: int) -> int:
    """Return a product modulo a polynomial, which need not be irreducible.

    >>> hex(field_product(0x57, 0x83, 0x11B))  # the example of FIPS 197
    '0xc1'
    """
    total = 0
    for position in bits(b):
        total ^= a << position
    return remainder(total, modulus)
