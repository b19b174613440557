"""pytest has rewritten the assertions in this file."""

import subprocess
import sys

import pytest

import revkit_lite as rk


def test_a_name_in_an_assertion_of_pytest():
    def function(a):
        assert a % 1021
        assert a, "a is %d" % a  # noqa: UP031
        return pow(a, -1, 1021)

    assert rk.BooleanFunction.from_python(function, [30], assume_assertions=True)(2) == 511


def test_a_caught_message_that_acts_is_refused_under_pytest():
    def function(a):
        y = 0
        try:
            assert a != 7, (y := 9)  # noqa: RUF018
        except AssertionError:
            return y
        return 0

    with pytest.raises(rk.RevkitError, match="not modelled in pytest's assertions"):
        rk.BooleanFunction.from_python(function, [40])


@pytest.mark.parametrize("message", ["f'{a}'", "'a is %d' % a", "'{}'.format(a)", "'a' + str(a)"])
def test_a_caught_message_need_not_be_traceable(message):
    names, handler = {}, "except AssertionError: a = 0"
    exec(f"def f(a):\n try: assert a < 7, {message}\n {handler}\n return a", names)
    traced = rk.BooleanFunction.from_python(names["f"], [40])
    assert (traced(6), traced(7)) == (6, 0)


@pytest.mark.parametrize("result", ["(x + 5) % 1000003", "pow(x, -1, 1000003)"])
def test_an_error_names_the_flag_that_dropped_the_assertions(result):
    code = f"""import revkit_lite as rk
def f(x):
    assert 0 < x < 1000003
    return {result}
rk.synthesize_permutation(rk.BooleanFunction.from_python(f, [20], 20, assume_assertions=True))"""
    run = subprocess.run([sys.executable, "-O", "-c", code], capture_output=True, text=True)
    assert "python -O drops every assert" in run.stderr
