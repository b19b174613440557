import pytest

import revkit_lite as rk

P, TABLE = 2**255 - 19, [5, 77777, 123456789, 99]


def inverts_twice(x, i):
    d = (x - TABLE[i]) % P
    assert d % P
    e = (pow(d, -1, P) ** 2 + x) % P
    if i:
        assert e != 0 and x != 3
        return pow(e, -1, P)
    return e


def test_an_assertion_rules_out_what_it_names_behind_any_arithmetic():
    function = rk.BooleanFunction.from_python(inverts_twice, [255, 2], 255, assume_assertions=True)
    assert function(12345 | 2 << 255) == inverts_twice(12345, 2)


def test_an_assertion_on_another_branch_does_not():
    def function(x, c):
        if c:
            assert x % 1021
        return pow(x, -1, 1021)

    with pytest.raises(rk.RevkitError, match=r"no inverse .* c=0"):
        rk.BooleanFunction.from_python(function, [40, 1], assume_assertions=True)
