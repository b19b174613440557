import pytest

import revkit_lite as rk
from revkit_lite.compiler.stage0_recognize.judging import Judge
from revkit_lite.compiler.stage0_recognize.units import with_units
from revkit_lite.steering.meter import Meter
from tests.compiler.stage0_recognize.bench import in_place, traced

P, A, B = 8191, 1234, 5678


@pytest.mark.parametrize("by_the_old_point", [False, True])
def test_a_sum_of_points_as_the_textbook_has_it(by_the_old_point):
    def chord(x, y):
        assert x != A
        slope = (y - B) * pow(x - A, -1, P) % P
        new_x = (slope * slope - x - A) % P
        assert new_x != A
        u, v = (x, y) if by_the_old_point else (A, B)
        return new_x, (slope * (u - new_x) - v) % P

    assert in_place(chord, [rk.Mod(P)] * 2, [(0, 0), (77, P - 1)]).num_qubits <= 7 * 13


@pytest.mark.parametrize(
    "last",
    [
        lambda slope, x: slope * A - slope * x - B,
        lambda slope, x: -slope * x - B + A * slope,
        lambda slope, x: slope * (A + (P << 200) - x) - B,
    ],
)
def test_a_product_that_is_multiplied_out_overwrites_its_factor(last):
    def chord(x, y):
        assert x != A
        inverse = pow(x - A, -1, P)
        slope = (y * inverse - B * inverse) % P
        new_x = (slope * slope - x - A) % P
        assert new_x != A
        return new_x, last(slope, new_x) % P

    assert in_place(chord, [rk.Mod(P)] * 2, [(0, 0), (77, P - 1)]).num_qubits <= 8 * 13


def test_a_sum_with_exponentially_many_paths_is_respelt():
    def recurrence(x, y):
        a, b = y * y, (x - A) * y
        for _ in range(80):
            a, b = b, a + b
        return b % P

    words = traced(recurrence, [10, 10])
    assert with_units(words, Judge(Meter())) is not words


def test_a_sum_that_is_longer_than_the_stack_is_respelt():
    words = traced(lambda x, y: sum((y ^ k for k in range(1200)), (x - A) * y) % P, [10, 12])
    assert with_units(words, Judge(Meter())) is not words


def test_a_factor_that_is_zero_on_one_row_is_no_unit():
    prime = 2**61 - 1
    words = traced(lambda x, y: (x - 2**50 - 12345) * y % prime, [60, 60])
    assert with_units(words, Judge(Meter())) is words


def test_a_unit_does_not_take_over_a_narrow_word():
    words = traced(lambda c, x: (c, x * (c - 9) % P), [3, 12], [3, 13])
    respelt = with_units(words, Judge(Meter()))
    assert respelt is not words and respelt.nodes[respelt.outputs[0] // 2].high == 7
