import random

import pytest

import revkit_lite as rk
from revkit_lite.algebra.binary_fields import field_product


def by_shifts(bits, modulus):
    def product(a, b):
        total = 0
        for i in range(bits):
            if b >> i & 1:
                total ^= a
            a <<= 1
            if a >> bits:
                a ^= modulus
        return total

    return product


def by_horner(bits, modulus):
    def product(a, b):
        total = 0
        for i in reversed(range(bits)):
            total = total << 1 ^ (total >> bits - 1) * modulus ^ (a >> i & 1) * b
        return total

    return product


def reduced_last(bits, modulus):
    def product(a, b):
        total = 0
        for i in range(bits):
            total ^= -(b >> i & 1) & a << i
        for i in reversed(range(bits - 1)):
            total ^= modulus << i if total >> bits + i & 1 else 0
        return total & 2**bits - 1

    return product


@pytest.mark.parametrize("spelling", [by_shifts, by_horner, reduced_last])
@pytest.mark.parametrize(("bits", "modulus", "most"), [(16, 0x1002B, 64), (21, 0x2A5F31, 92)])
def test_a_product_is_found_in_any_spelling_and_for_any_modulus(spelling, bits, modulus, most):
    routine = rk.compile_function(spelling(bits, modulus), [bits] * 2, [bits], ancillas=0)
    a, b = random.Random(0).sample(range(2**bits), 2)
    assert routine.verdict and routine(a, b) == field_product(a, b, modulus)
    assert rk.cost(routine) <= most


def test_a_product_that_is_not_reduced():
    def carry_less(a, b):
        total = 0
        for i in range(16):
            total ^= a << i if b >> i & 1 else 0
        return total

    routine = rk.compile_function(carry_less, [16, 16], [31])
    assert routine.verdict and rk.cost(routine) <= 64 and routine(0xFFFF, 3) == 0x10001


def test_a_product_that_is_wrong_on_one_row_is_not_taken():
    product = by_shifts(16, 0x1002B)

    def nearly(a, b):
        return product(a, b) ^ (a == 12345 and b == 54321)

    routine = rk.compile_function(nearly, [16, 16], [16], measure=True)
    assert routine(12345, 54321) == nearly(12345, 54321) and routine(3, 3) == 5


def test_products_within_a_larger_function_are_proved():
    product = by_shifts(16, 0x1002B)

    def step(a, b, c):
        return a, b, c ^ product(product(a, b) ^ 7, (a + b) % 2**16)

    routine = rk.compile_function(step, [16] * 3, form="in_place", measure=True)
    assert routine.verdict and rk.cost(routine) < 300 and routine(5, 6, 7) == step(5, 6, 7)
