"""Code that is not modelled sees plain values only, and no condition hides a side effect."""

import csv
import functools
import queue
import random

import pytest

import revkit_lite as rk
from revkit_lite.tracing.objects import purity

from_python = rk.BooleanFunction.from_python


def test_a_traced_value_never_reaches_it():
    seen = bytearray()
    for function in (
        lambda a: seen.extend([a]),
        lambda a: queue.SimpleQueue().put([(a,)]),
    ):
        with pytest.raises(rk.RevkitError, match="not modelled for values that depend"):
            from_python(function, [3])
    assert not seen


def test_what_cannot_be_traced_does_no_harm_where_no_row_goes():
    def function(a):
        if a % 4 == 1 and a % 2 == 0:
            return open(f"{a}.txt").read()
        return a

    assert from_python(function, [40])(77) == 77


def test_tracing_prints_nothing_and_fills_no_cache(capsys):
    square = functools.cache(lambda x: x * x)
    with pytest.raises(rk.RevkitError, match="negative"):  # so that the real function is not run
        from_python(lambda a: print(a) or square(3) - square(a), [8])
    assert (capsys.readouterr().out, square.cache_info().currsize) == ("", 0)


def test_a_list_that_foreign_code_keeps_may_not_change():
    def function(a):
        lines = ["1,2"]
        rows = csv.reader(lines)
        lines[0] = "3"
        return a + len(next(rows))

    with pytest.raises(rk.RevkitError, match="reader still holds it"):
        from_python(function, [40])


@pytest.mark.parametrize(
    "function", [print, open, next, random.random, list.sort, set.pop, setattr]
)
def test_these_are_not_pure(function):
    assert not purity.is_pure(function)
