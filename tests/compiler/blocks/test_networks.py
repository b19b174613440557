import pytest

import revkit_lite as rk


def ascon(x0, x1, x2, x3, x4, ones=1):
    lanes = [x0 ^ x4, x1, x2 ^ x1, x3, x4 ^ x3]
    x0, x1, x2, x3, x4 = (lanes[k] ^ ~lanes[(k + 1) % 5] & lanes[(k + 2) % 5] for k in range(5))
    return x0 ^ x4, x1 ^ x0, x2 ^ ones, x3 ^ x2, x4


ASCON = [int("".join(map(str, ascon(*map(int, f"{row:05b}")))), 2) for row in range(32)]
PRESENT = [int(digit, 16) for digit in "C56B90AD3EF84712"]


def test_ascon_in_lanes_takes_six_ands_for_each_s_box():
    routine = rk.compile_function(
        lambda lanes: ascon(*lanes, ones=255), [[8] * 5], form="in_place", measure=True
    )
    assert routine.verdict and rk.cost(routine) == 6 * 8


@pytest.mark.parametrize(("table", "ands"), [(ASCON, 6), (PRESENT, 4)])
def test_a_layer_of_tables_in_place(table, ands):
    size = len(table).bit_length() - 1
    routine = rk.compile_function(
        lambda cells: [table[cell] for cell in cells], [[size] * 8], form="in_place", measure=True
    )
    assert ASCON[:4] == [4, 11, 31, 20]
    assert routine.verdict and rk.cost(routine) == ands * 8
