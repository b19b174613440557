import random

import pytest

from revkit_lite.compiler.blocks.lookups import look_up, sign_table, xor_table
from revkit_lite.ir.clifford_t import T_GATES, count
from tests.compiler.blocks.bench import assert_does, built, t_count


def table_of(index, width):
    return tuple(random.Random(index).choices(range(2**width), k=2**index))


@pytest.mark.parametrize("shape", [(0, 2), (1, 3), (3, 4), (6, 1), (6, 3)])
def test_tables(shape):
    table = table_of(*shape)
    assert_does(xor_table, shape, lambda i, z: (i, z ^ table[i]), table=table)

    def negated(b, index, out):
        look_up(b, [~line for line in index], out, table=table)

    assert_does(negated, shape, lambda i, z: not z and (i, table[~i]))


@pytest.mark.parametrize("size", [1, 3, 6])
def test_a_table_as_a_sign(size):
    table = table_of(size, 1)
    assert_does(sign_table, [size, 0], lambda *each: each, sign=lambda i, _: table[i], table=table)


def test_lines_buy_gates_and_erasing_is_cheaper_still():
    table = table_of(8, 8)
    assert t_count(xor_table, [8, 8], 7, table=table) <= 4 * 247
    assert t_count(xor_table, [8, 8], 60, table=table) <= 4 * 86
    call, lowering = built(look_up, [8, 8], 22, True, table=table)
    assert count(lowering.statements(call._replace(backwards=True)), T_GATES) == 4 * 22
