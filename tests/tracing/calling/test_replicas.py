"""A helper on fixed arguments runs in Python itself, and still changes nothing."""

import functools
import hashlib
import math
import random
import sys

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite.tracing.calling import replicas

KEY = 0x12_3456_789A
TABLE, GRID, CALLS = [3, 1, 2], np.arange(4), 0


def behind_a_key(helper, *arguments):
    return rk.BooleanFunction.from_python(lambda x: helper(*arguments) if x == KEY else 0, [40])


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def factorial(n):
    return n * factorial(n - 1) if n else 1


def test_a_recursion_goes_as_deep_as_in_python():
    assert behind_a_key(fibonacci, 80)(KEY) == 23416728348467685
    assert behind_a_key(factorial, 300)(KEY) == math.factorial(300)


def test_also_through_code_that_changes_only_what_it_is_given():
    def chain(n):
        return (
            hashlib.sha256(bytes([chain(n - 1)])).digest()[0]
            if n
            else random.Random(1).getrandbits(8)
        )

    assert behind_a_key(chain, 100)(KEY) == chain(100)


def test_so_does_one_that_the_function_defines():
    def function(x):
        def triangle(n):
            return n and n + triangle(n - 1)

        return x + triangle(200)

    assert rk.BooleanFunction.from_python(function, [40])(1) == 20101


def test_it_may_read_tables_and_use_what_is_not_modelled():
    def helper():
        return int(np.fromfunction(lambda i: i * TABLE[0], (4,))[GRID[3]])

    assert behind_a_key(helper)(KEY) == 9


def test_a_new_list_becomes_the_functions_own_and_shared_rows_stay_shared():
    def rows(shared):
        return [[0]] * 2 if shared else [[0], [0]]

    def function(x):
        same, apart = rows(True), rows(False)
        same[0][0] = apart[0][0] = x
        return same[1][0] + apart[1][0]

    assert rk.BooleanFunction.from_python(function, [40])(5) == 5


def test_what_is_one_object_stays_one():
    rows = [TABLE]
    assert behind_a_key(lambda row: row is rows[0], TABLE)(KEY) == 1


def sorts():
    TABLE.sort()


def fills():
    GRID.fill(7)


def counts():
    global CALLS
    CALLS += 1
    return CALLS


def remembers(log=[]):  # noqa: B006
    log.append(1)
    return len(log)


def hands_out():
    return TABLE


def hides():
    try:
        return sys.stdin.fileno()
    except BaseException:
        TABLE.append(1)


@pytest.mark.parametrize(
    "helper", [sorts, fills, counts, remembers, hides, lambda: hands_out().pop()]
)
def test_a_side_effect_is_refused_and_does_not_happen(helper):
    with pytest.raises(rk.RevkitError, match="cannot be traced"):
        behind_a_key(helper)
    assert (TABLE, GRID.tolist(), CALLS) == ([3, 1, 2], [0, 1, 2, 3], 0)
    assert remembers.__defaults__ == ([],)


def test_what_it_does_to_the_functions_own_variables_is_seen():
    def function(x):
        items, total = [], 0

        def note(value):
            nonlocal total
            total += value

        def keep(value):
            items.append(value)

        if x == KEY:
            note(3), keep(4)
        return total + sum(items)

    traced = rk.BooleanFunction.from_python(function, [40])
    assert (traced(KEY), traced(1)) == (7, 0)


def test_it_sees_a_global_that_the_trace_has_set():
    names = {}
    text = "def get(): return S\ndef f(x):\n global S\n S = 5 * (x == KEY)\n return get()"
    exec(f"S, KEY = 0, {KEY}\n{text}", names)
    assert rk.BooleanFunction.from_python(names["f"], [40])(KEY) == 5


def test_an_endless_one_is_refused_and_a_debugger_gets_its_hook_back(monkeypatch):
    def spins():
        while True:
            pass

    monkeypatch.setattr(replicas, "MAX_STEPS", 10_000)
    before = sys.gettrace()
    with pytest.raises(rk.LimitError, match="instructions of a traced function"):
        behind_a_key(spins)
    assert sys.gettrace() is before
