"""The final check sees each kind of damage."""

import attrs
import pytest

import revkit_lite as rk
from revkit_lite.analysis.routine_check import confirm_call, confirm_controlled
from revkit_lite.ir.blocks import Move, Pair, Purpose, Uncompute, whole
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import call_of, compiled_of


@pytest.mark.parametrize("bits", [4, 40])
@pytest.mark.parametrize(
    "damage", ["sign", "global sign", "dirty AND", "erasure", "rare flip", "undoing"]
)
def test_damage_raises(bits, damage):
    options = {"form": "in_place", "measure": True}
    add = rk.compile_function(lambda x, y: (x, (x + y) % 2**bits), [bits] * 2, **options)
    compiled, layout = compiled_of(add), Layout("in_place", 2 * bits, 2 * bits)
    more = {
        "sign": [Move(Purpose.SIGN, (0, 1), ())],
        "global sign": [Move(Purpose.SIGN, (), ())],
        "dirty AND": [Move(Purpose.AND, (0, 1), (2,)), Move(Purpose.FLIP, (0, 1), (2,))],
        "erasure": [Uncompute([], 0)],
        "undoing": [Pair(Move(Purpose.FLIP, (), ()), Move(Purpose.FLIP, (), (0,)))],
        "rare flip": [Move(Purpose.FLIP, tuple(range(1, bits, 2)), (0,))],
    }[damage]
    block = compiled.call.block
    assert confirm_call(compiled.function, layout, whole(block)).rows
    with pytest.raises(RuntimeError, match="differs from its function"):
        confirm_call(
            compiled.function, layout, whole(attrs.evolve(block, parts=[*block.parts, *more]))
        )


def test_a_small_routine_is_run_on_every_value_of_its_controls():
    routine = rk.compile_function(lambda x: (x + 1) % 8, [3], form="in_place")
    compiled, call = compiled_of(routine), call_of(rk.controlled(routine, 2))
    assert confirm_controlled(compiled.function, compiled.layout, call, 2)
    stray = Move(Purpose.FLIP, (0, 1, ~call.lines[-2], ~call.lines[-1]), (2,))
    damaged = whole(attrs.evolve(call.block, parts=[*call.block.parts, stray]))
    with pytest.raises(RuntimeError, match="differs from its function"):
        confirm_controlled(compiled.function, compiled.layout, damaged, 2)
