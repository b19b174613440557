import pytest

import revkit_lite as rk
from revkit_lite.synthesis.tensors.convolutions import field_product_steps

SIZE, MODULUS = 17, 1 << 17 | 0b1001
PRODUCT = len(field_product_steps(SIZE, MODULUS))


def until_it_is_used_up(a, b):
    total = 0
    while b:
        if b & 1:
            total ^= a
        a, b = a << 1, b >> 1
        if a >> SIZE:
            a ^= MODULUS
    return total


def carry_less(a, b):
    total = 0
    for k in range(SIZE):
        total ^= (a << k) * (b >> k & 1)
    return total


def reduced_at_the_end(a, b):
    total = carry_less(a, b)
    for k in reversed(range(SIZE)):
        total ^= -(total >> SIZE + k & 1) & MODULUS << k
    return total


class Element:
    def __init__(self, value):
        self.value = value

    def __mul__(self, other):
        total = 0
        for k in reversed(range(SIZE)):
            total = total << 1 ^ MODULUS * (total >> SIZE - 1) ^ self.value * (other.value >> k & 1)
        return Element(total)


def by_objects(a, b):
    return (Element(a) * Element(b)).value


def compiled(function, count):
    options = {"form": "output", "allow_garbage": True, "measure": True, "effort": 0}
    routine = rk.compile_function(function, [SIZE] * count, [SIZE], **options)
    assert routine.verdict and routine(*[0x1BEEF] * count) == function(*[0x1BEEF] * count)
    return rk.cost(routine)


@pytest.mark.parametrize("times", [until_it_is_used_up, reduced_at_the_end, by_objects])
def test_an_inverse_by_squaring_and_multiplying_takes_a_short_chain(times):
    def inverse(a):
        total = 1
        for _ in range(SIZE - 1):
            a = times(a, a)
            total = times(total, a)
        return total

    assert compiled(inverse, 1) == 4 * PRODUCT


def test_a_product_with_a_constant_keeps_its_range():
    times = until_it_is_used_up
    assert compiled(lambda a, b: times(times(a, 12345), times(777, b)), 2) == PRODUCT


def test_a_helper_that_is_wrong_on_one_row_is_left_alone():
    def nearly(a, b):
        return reduced_at_the_end(a, b) ^ (a == 0x12345 and b == 0x6789)

    routine = rk.compile_function(lambda a, b: nearly(a, b), [SIZE] * 2, [SIZE], effort=0)
    assert rk.simulate(routine, 0x12345 | 0x6789 << SIZE) >> 2 * SIZE == nearly(0x12345, 0x6789)
