"""The final check sees each kind of damage."""

import attrs
import pytest

import revkit_lite as rk
from revkit_lite.analysis.routine_check import confirm_call
from revkit_lite.ir.blocks import Move, Pair, Purpose, Uncompute, whole
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import compiled_of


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


def test_a_few_rows_under_controls_are_no_proof():
    routine = rk.compile_function(lambda x: (x + 1) % 8, [3], form="in_place")
    assert routine.verdict and rk.controlled(routine).verdict.status == "undecided"
