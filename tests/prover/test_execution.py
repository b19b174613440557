"""Each thing that a gate's purpose takes for granted is shown, or named."""

import random

import pytest

from revkit_lite.ir.blocks import Block, Call, Label, Move, Pair, Purpose, Tally, Uncompute
from revkit_lite.prover.execution import Execution
from revkit_lite.prover.logics import TruthTables
from revkit_lite.prover.outcomes import UnprovedError
from revkit_lite.prover.vectors import Vectors


def block(*parts):
    return Block(Label("test", (4,)), parts, 0, Tally(0, 0, len(parts)))


def run(*parts):
    logic = TruthTables(3)
    return Execution(Vectors(logic)).run(block(*parts), [*logic.variables, 0])


AND, UNAND = (Move(purpose, (0, ~1), (3,)) for purpose in (Purpose.AND, Purpose.UNAND))
RCCX, DAGGER = (Move(purpose, (0, 1), (2,)) for purpose in (Purpose.RCCX, Purpose.RCCX_DAGGER))
NOT, LINES, MEASURE = Move(Purpose.FLIP, (), (0,)), (0, 1, 2, 3), Uncompute([(0, ~1)], 3)


@pytest.mark.parametrize(
    ("parts", "step"),
    [
        ([AND, AND], "the AND on line 3 meets 0, at part 1"),
        ([AND, NOT, UNAND], "the erasure of line 3 meets its product"),
        ([AND, Uncompute([(0,)], 3)], "the erasure of line 3 meets its product"),
        ([RCCX, RCCX], "a relative phase is undone in test"),
        ([RCCX, NOT, DAGGER], "a relative phase is undone, at part 2"),
        ([Move(Purpose.FLIP, (0,), (0,))], "a gate's lines are distinct"),
        ([Move(Purpose.FLIP, (0, 1), (2, 3))], "the targets of its purpose"),
        ([Call(block(), (0, 1, 2, ~2))], "called on lines of its own"),
        ([Move(Purpose.FLIP, (), (3,)), Call(block(AND), (0, 1, 2, ~3))], "erases no negated line"),
        ([Pair(Call(block(AND), LINES), Call(block(), LINES))], "undoes its pair"),
        ([Call(block(AND, MEASURE), LINES, backwards=True)], "measures, and is undone"),
    ],
)
def test_a_false_step_is_named(parts, step):
    with pytest.raises(UnprovedError, match=step):
        run(*parts)


def test_only_a_measurement_outside_a_pair_cannot_be_undone():
    assert run(RCCX, AND, MEASURE, DAGGER).is_one_way
    assert not run(Pair(Call(block(AND), LINES), Call(block(MEASURE), LINES))).is_one_way


def test_a_long_linear_run_gives_what_its_gates_give_one_by_one():
    rng, gates, logic = random.Random(0), [], TruthTables(4)
    for _ in range(10_001):
        control, *targets = rng.sample(range(4), rng.choice([2, 3]))
        gates.append(Move(Purpose.FLIP, rng.choice([(), (control,), (~control,)]), tuple(targets)))
    at_once, in_halves = list(logic.variables), list(logic.variables)
    Execution(Vectors(logic)).run(block(*gates), at_once)
    for half in gates[:5000], gates[5000:]:
        Execution(Vectors(logic)).run(block(*half), in_halves)
    assert at_once == in_halves != list(logic.variables)
