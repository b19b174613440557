import numpy as np

from revkit_lite.ir.clifford_t import Statement
from revkit_lite.mapping.chips.beam import searched
from revkit_lite.mapping.chips.phase_polynomial import polynomial_of
from revkit_lite.mapping.chips.shapes import Shape
from revkit_lite.mapping.chips.spectrum import toured

PATH = Shape((0b00010, 0b00101, 0b01010, 0b10100, 0b01000))
PLACES = np.array([range(5)])


def test_a_diagonal_on_a_path_costs_little_more_than_with_all_pairs_coupled():
    polynomial = polynomial_of(toured(dict.fromkeys(range(1, 32), 0.1)), 5)
    assert 30 <= (count := len(searched(polynomial, PATH, PLACES, 64).moves)) <= 45
    assert searched(polynomial, PATH, PLACES, 64, limit=count) is None


def test_a_swap_costs_nothing():
    swap = [Statement("cx", pair) for pair in ((0, 4), (4, 0), (0, 4))]
    assert searched(polynomial_of(swap, 5), PATH, PLACES, 8).moves == []
