import pytest

import revkit_lite as rk


def mixed(key, state):
    state = (state + (state >> 7) + key) % 2**40
    return key, state


def test_a_refusal_names_the_file_the_line_the_variable_and_what_would_help():
    wanted = r"old value of state .* line 7 of test_refusals.py, `state = \(state .*inverse="
    with pytest.raises(rk.RevkitError, match=wanted):
        rk.compile_function(mixed, [40, 40], form="in_place")


def test_a_collision_is_shown_and_no_inverse_is_asked_for():
    with pytest.raises(rk.RevkitError, match=r"not one to one: .* allow_garbage=True") as caught:
        rk.compile_function(lambda x, y: (x, x * y % 2**20), [20, 20], form="in_place")
    assert "inverse=" not in str(caught.value)
