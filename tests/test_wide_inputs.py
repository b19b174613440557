"""Sparse functions and circuits at widths where a machine word, or a float, runs out."""

import random

import pytest

import revkit_lite as rk
from tests.generators.sparse import sparse_circuit_case, sparse_function_case

from_python = rk.BooleanFunction.from_python


@pytest.mark.parametrize("width", [1023, 1024, 1100])
def test_a_function_of_over_a_thousand_inputs(width):
    ends = from_python(lambda a: a & (a >> width - 1) & 1, [width])
    assert rk.synthesize(ends).gates == (rk.toffoli(0, width - 1, width),)
    cover = rk.BooleanFunction.from_cubes(["1" + "-" * (width - 2) + "1"])
    assert rk.synthesize(cover).gates == (rk.toffoli(0, width - 1, width),)


def test_a_sum_of_520_bits():
    adder, a, b = rk.synthesize(from_python(lambda a, b: a + b, [520, 520])), 2**520 - 3, 2**519
    assert rk.simulate(adder, a | b << 520) >> 1040 == a + b


def test_a_circuit_at_the_limit_of_lines():
    gates = [rk.toffoli(0, 65_536, 99_999), rk.toffoli(0, ~65_536, 99_999)]
    assert rk.optimize(rk.Circuit(100_000, gates)).gates == (rk.cnot(0, 99_999),)


def test_a_function_at_the_limit_of_lines():
    function = rk.BooleanFunction.from_anf([[(0, 99_998)]], 99_999)
    assert rk.synthesize(function, effort=0).gates == (rk.toffoli(0, 99_998, 99_999),)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("case", [sparse_function_case, sparse_circuit_case])
def test_generated_sparse_inputs(case, seed):
    case(random.Random(seed))
