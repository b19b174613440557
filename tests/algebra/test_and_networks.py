import random

import pytest

from revkit_lite.algebra.and_networks import and_network, product_of
from revkit_lite.algebra.spans import combination
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.table_rows import columns_of


def ands_of(table):
    """Return the ANDs of a table's network, which must compute it, or None if it has none."""
    count = len(table).bit_length() - 1
    if (network := and_network(count, targets := columns_of(table, count))) is None:
        return None
    known = [full_table(count), *variable_tables(count)]
    for pair in network.ands:
        known.append(product_of(pair, known))
    assert tuple(combination(mask, known) for mask in network.outputs) == targets
    return len(network.ands)


@pytest.mark.parametrize("digits", ["C56B90AD3EF84712", "1A4C6F392DB7508E", "65CA1E79B03D8F42"])
def test_the_s_boxes_of_present_gift_and_rectangle_take_four_ands(digits):
    assert ands_of([int(digit, 16) for digit in digits]) == 4


def test_a_permutation_of_four_bits_takes_at_most_five():
    counts = [ands_of(random.Random(seed).sample(range(16), 16)) for seed in range(10)]
    assert set(counts) <= {4, 5}


def test_a_random_table_of_five_bits_has_none():
    assert ands_of(random.Random(0).sample(range(32), 32)) is None
