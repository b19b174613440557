import random

import pytest

from revkit_lite.algebra.cubes import literals_of
from revkit_lite.lifting.operations import HALF, Phase, angle_of
from revkit_lite.mapping.chips.multiplexing import cx_estimate
from revkit_lite.mapping.chips.spectrum import spectrum_of, table_of, toured
from tests.mapping.chips.states import assert_does


@pytest.mark.parametrize("width", range(1, 8))
def test_any_diagonal_takes_two_gates_less_than_it_has_rows(width):
    rng, full = random.Random(width), (1 << width) - 1
    phases = [((full, row), angle_of(rng.uniform(-3, 3))) for row in range(full + 1)]
    gates = toured(spectrum_of(table_of(phases, width)))
    assert_does(gates, [Phase(angle, literals_of(*cube)) for cube, angle in phases], width)
    assert cx_estimate(gates, width) == full - 1


def test_the_signs_of_a_quadratic_form_are_its_cz_gates():
    phases = [((0b11 << k, 0b11 << k), HALF) for k in range(7)]
    assert cx_estimate(toured(spectrum_of(table_of(phases, 8))), 8) == 7


def test_a_phase_on_a_parity_stays_one():
    phases = [((15, row), HALF // 8) for row in range(16) if row.bit_count() % 2]
    assert list(spectrum_of(table_of(phases, 4))) == [15]
