"""Bit-sliced S-boxes in place. Each result is checked against its function as it is made."""

import pytest

import revkit_lite as rk
from tests.compiler.spellings import t_count, traced

CHI = "x, y, z = x ^ ~y & z, y ^ ~z & x, z ^ ~x & y; "
MIX = "y = (y << 3 | y >> 13) & 65535; x = (x + z) % 2**16; "


def test_chi_takes_a_few_gates_and_lines_for_each_slice():
    assert t_count(CHI + "return x, y, z", [16] * 3, ancillas=8) <= 16 * 4 * 6


def test_each_round_is_a_cluster_of_its_own():
    once = t_count(CHI + MIX + "return x, y, z", [16] * 3)
    assert t_count((CHI + MIX) * 3 + "return x, y, z", [16] * 3) == 3 * once


def test_gates_on_several_levels_whose_outputs_are_also_operands():
    box = CHI + "z ^= x & y; x ^= y | z; " + CHI + "x = (x << 1 | x >> 15) & 65535; "
    function = traced(box * 2 + "return x, y, z", [16] * 3, [16] * 3)
    circuit = rk.synthesize_permutation(function, objective="toffoli", ancillas=60, effort=0)
    assert rk.simulate(circuit, 0xBEEF_1234_C0DE) == function(0xBEEF_1234_C0DE)


def test_a_narrow_word_beside_a_wide_one():
    body = "assert x < 23; return x * x * x % 23, (y + x) % 2**30"
    function = traced(body, [5, 30], [5, 30])
    circuit = rk.synthesize_permutation(function, objective="toffoli", ancillas=400, effort=0)
    found = rk.simulate(circuit, [x | 999 << 5 for x in range(23)])
    assert found == [x**3 % 23 | 999 + x << 5 for x in range(23)]


def test_chi_on_an_even_number_of_bits_is_not_one_to_one():
    with pytest.raises(rk.RevkitError, match="not one to one"):
        t_count("return x ^ ~y & x, y ^ ~x & y", [16, 16])
