import functools

import pytest

import revkit_lite as rk

KEY = 0x12_3456_789A


def traced(first, second, decorator=functools.cache):
    """The first call is made on every row, so that the real cache never depends on the rows."""
    return lambda helper: rk.BooleanFunction.from_python(
        functools.partial(calls, decorator(helper), first, second), [40]
    )


def calls(helper, first, second, x):
    helper(*first)
    return int(helper(*second) is True) if x == KEY else 0


def test_equal_keys_of_two_types_share_a_result():
    assert traced((True, 1), (1, 1))(lambda a, b: a)(KEY) == 1


def test_and_so_it_must_not_differ():
    with pytest.raises(rk.RevkitError, match="two results for keys that are equal"):
        traced((True, 1), (1, 1))(lambda a, b: type(a) is bool)


def test_unless_the_cache_keeps_them_apart():
    typed = functools.lru_cache(typed=True)
    assert traced((True, 1), (1, 1), typed)(lambda a, b: type(a) is bool)(KEY) == 0
    assert traced((True,), (1,))(lambda a: type(a) is bool)(KEY) == 0
