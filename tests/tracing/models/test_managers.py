import contextlib
import io
import sys

import pytest

import revkit_lite as rk


class Fallback:
    def __enter__(self):
        self.failed = False
        return self

    def __exit__(self, kind, error, traceback):
        self.failed = kind is not None
        return kind is IndexError


def test_a_manager_of_ones_own_sees_the_exception_of_each_row():
    def function(a, b):
        with Fallback() as state:
            b = [b, 1, 2][a]
        return 2 * b + state.failed

    traced = rk.BooleanFunction.from_python(function, [2, 40])
    assert [traced(a | 77 << 2) for a in range(4)] == [154, 2, 4, 155]


def test_a_foreign_manager_is_left_when_the_trace_fails():
    def function(a):
        with contextlib.redirect_stdout(io.StringIO()):
            if a > 5:
                return 1
            return 0

    before = sys.stdout
    with pytest.raises(rk.RevkitError, match="cannot be traced"):
        rk.BooleanFunction.from_python(function, [40])
    assert sys.stdout is before
