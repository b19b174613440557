import pytest

import revkit_lite as rk


def compiled(function, inputs, output):
    routine = rk.compile_function(function, inputs, [output], form="output", measure=True)
    assert routine.verdict
    return routine


@pytest.fixture(scope="module")
def unsigned():
    return rk.cost(compiled(lambda x, y: x * y, [24, 24], 48))


@pytest.mark.parametrize("kind", [rk.UInt(24), rk.Int(24)])
def test_a_square_takes_little_over_half_a_product(kind, unsigned):
    square = compiled(lambda x: x * x, [kind], 48)
    assert square(4097) == 4097**2 and rk.cost(square) < 0.6 * unsigned


def test_signs_add_little_to_a_product(unsigned):
    product = compiled(lambda x, y: x * y, [rk.Int(24)] * 2, rk.Int(48))
    assert product(-(2**23), 77) == -77 * 2**23 and rk.cost(product) < 1.15 * unsigned


def test_squares_of_either_sign_and_of_several_weights():
    def form(x, y, z):
        return x * x + y**2 - 4 * z * z

    routine = compiled(form, [rk.Int(10), 9, rk.Int(7)], rk.Int(21))
    assert routine(-512, 511, -64) == form(-512, 511, -64)
    assert {row.block for row in routine.profile() if row.toffoli} == {"add_squares"}


def test_a_signed_product_reads_its_factors_where_they_are():
    types = [rk.Int(16)] * 2, [rk.Int(32)]
    product = rk.compile_function(lambda x, y: x * y, *types, form="output", measure=True)
    assert product.verdict and product.num_qubits <= 64 + 17


def test_three_squares_are_proved():
    total = compiled(lambda x, y, z: x * x + y * y + z * z, [16] * 3, 34)
    assert total(*[2**16 - 1] * 3) == 3 * (2**16 - 1) ** 2
