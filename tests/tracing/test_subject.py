"""Assertions that are assumed, and modular inverses."""

import math
import pickle

import pytest

import revkit_lite as rk
from revkit_lite.ir.function import table_of
from tests.compiler.spellings import traced
from tests.generators.python_programs import defined, values_on


def test_rows_that_fail_an_assertion_are_dont_cares():
    function = traced("assert x < y; return y - x - 1", [3, 3])
    assert [(function(row), function.care(row)) for row in (1 | 7 << 3, 7)] == [(5, 7), (0, 0)]
    assert table_of(function).care[0].bit_count() == 28
    assert pickle.loads(pickle.dumps(function)) == function


def test_without_the_option_the_error_names_it():
    function = defined("def f(x):\n    assert x != 9\n    return x\n")["f"]
    with pytest.raises(rk.RevkitError, match=r"fails for x=9; with assume_assertions=True"):
        rk.BooleanFunction.from_python(function, [40])


def test_an_assertion_excuses_only_what_comes_after_it():
    assert traced("assert y; return x // y", [30, 30])(9 | 2 << 30) == 4
    with pytest.raises(rk.RevkitError, match="divides by zero"):
        traced("q = x // y; assert y; return q", [30, 30])
    with pytest.raises(rk.RevkitError, match="no input meets"):
        traced("assert x > y > x; return x", [30, 30])


def test_an_assertion_in_a_function_that_is_tabulated(monkeypatch):
    monkeypatch.setattr("revkit_lite.tracing.trace.VERSION", (3, 99))
    function = traced("assert x % 3; return x", [4])
    assert [function.care(row) for row in range(4)] == [0, 15, 15, 0]


def test_a_wide_netlist_warns_that_it_loses_the_dont_cares():
    with pytest.warns(UserWarning, match="written as 0"):
        text = rk.dumps(traced("assert x != 77; return x & 1", [20]), "blif")
    assert [rk.loads_function(text, "blif")(row) for row in (75, 77)] == [1, 0]


@pytest.mark.parametrize(
    ("modulus", "guard"), [(1000003, "0 < x < 1000003"), (2**20, "x & 1"), (19207, "0 < x < 19207")]
)
@pytest.mark.parametrize("exponent", [-1, -2])
def test_inverses_as_words_and_as_bits(modulus, guard, exponent):
    function = traced(f"assert {guard}; return pow(x, {exponent}, {modulus})", [20])
    rows = [
        x for x in (1, 3, 999, 19205, 524289, 1000001) if x < modulus and math.gcd(x, modulus) == 1
    ]
    wanted = [pow(x, exponent, modulus) for x in rows]
    assert list(map(function, rows)) == values_on(function, rows) == wanted


def test_a_number_with_no_inverse_is_named():
    with pytest.raises(rk.RevkitError, match="no inverse for its modulus for x=0"):
        traced("return pow(x, -1, 2**61 - 1)", [61])
