import pytest

import revkit_lite as rk
from revkit_lite.ir.blocks import Call
from revkit_lite.ir.routine import call_of

MASK = 2**64 - 1


def mix(x, y):
    x = x + y & MASK
    return x, (y << 13 | y >> 51) & MASK ^ x


def rounds(x, y):
    for _ in range(60):
        x, y = mix(x, y)
    return x, y


@pytest.mark.parametrize("form", ["in_place", "oracle"])
def test_a_loop_is_right_in_any_form(form):
    routine = rk.compile_function(rounds, [64, 64], [64, 64], form=form, ancillas=64, measure=True)
    x, y = rounds(3, 5)
    assert rk.simulate(routine, 3 | 5 << 64) >> 128 * (form == "oracle") == x | y << 64
    assert rk.cost(routine) <= 60 * 63 * (1 + (form == "oracle"))


def test_its_body_is_held_once():
    routine = rk.compile_function(rounds, [64, 64], form="in_place", measure=True)
    calls = [part for part in call_of(routine).block.parts if isinstance(part, Call)]
    assert len({call.block for call in calls}) <= 4 and len(calls) >= 60
