"""Replace groups of gates on three or four lines by the best circuit from a table.

A window may span more lines, if its gates all share the controls on the others.
"""

import random
from collections.abc import Callable

from revkit_lite.algebra.cubes import Cube, bits, lowest
from revkit_lite.ir.ops import Op, packed, placed, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import gather, put_back
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.permutations import four_lines, three_lines

_PATIENCE = 8  # gates in a row that do not join; keeps the pass linear
_LONGEST_REST = 11  # so that a barren stretch still has one window in twelve tried
_FOUR_LINE_LENGTH = 10  # longer windows are out of the table's reach

_Solver = Callable[[tuple[Op, ...], bool], list[Op] | None]


class OpWindow:
    """Grows op by op for as long as it fits on `size` lines besides its common controls."""

    def __init__(self, size: int, max_length: int | None = None) -> None:
        self._size, self._room = size, max_length or -1
        self._lines, self._care, self._ones = 0, -1, 0

    def joins(self, op: Op) -> bool:
        """Take the op in if it fits."""
        target, care, ones = op
        lines = care | 1 << target
        common = self._care & care & ~(self._ones ^ ones) if self._lines else care
        if not self._room or ((lines | self._lines) & ~common).bit_count() > self._size:
            return False
        self._lines |= lines
        self._care, self._ones = common, ones & common
        self._room -= 1
        return True

    def solved(self, group: list[Op], width: int, solve: _Solver) -> list[Op] | None:
        """Return what `solve` makes of the window's ops, given without their common controls."""
        common = self._care if self._lines.bit_count() > self._size else 0
        lines = self._lines & ~common
        while lines.bit_count() < self._size and (idle := lowest(~(lines | common))) < width:
            lines |= 1 << idle
        stripped = [(target, care & ~common, ones & ~common) for target, care, ones in group]
        ops = solve(tuple(packed(stripped, bits(lines))), bool(common))
        if ops is None or touched(ops) >> lines.bit_count():
            return None
        return _controlled(placed(ops, bits(lines)), (common, self._ones & common))


def _controlled(ops: list[Op], common: Cube) -> list[Op]:
    """Put the common controls back, except on outer gates that undo each other anyway."""
    outer = 0
    while 2 * outer + 2 < len(ops) and ops[outer] == ops[~outer]:
        outer += 1
    inner = [
        (t, care | common[0], ones | common[1]) for t, care, ones in ops[outer : len(ops) - outer]
    ]
    return ops[:outer] + inner + ops[len(ops) - outer :]


def _prices(gates: list[Op], goal: CostGoal, controlled: bool) -> tuple[float, ...]:
    if controlled:
        return tuple(
            min(goal.table_weight(care.bit_count() + 1), 2**30 * goal.unit) for _, care, _ in gates
        )
    ceiling = 2**30 * goal.unit
    return tuple(
        min(goal[gate], ceiling) if touched([gate]) >> goal.width == 0 else ceiling
        for gate in gates
    )


def three_line_solver(goal: CostGoal, rng: random.Random | None = None) -> _Solver:
    """Return a look-up of optimal circuits. With `rng` it picks among the equally cheap."""
    tables: dict[bool, three_lines.ThreeLines] = {}
    circuits: dict[tuple[int, bool], list[Op]] = {}

    def solve(ops: tuple[Op, ...], controlled: bool) -> list[Op]:
        if controlled not in tables:
            prices = _prices(three_lines.GATES, goal, controlled)
            tables[controlled] = three_lines.three_line_table(prices)
        table = tables[controlled]
        key = table.function_of(ops), controlled
        if rng or key not in circuits:
            circuits[key] = table.circuit(key[0], rng)
        return circuits[key]

    return solve


def three_line_windows(ops: list[Op], context: PassContext) -> list[Op]:
    """Make three-line windows optimal, passing over ever more of them while none gains."""
    return _slide(ops, context, three_line_solver(context.goal), 3, None)


def four_line_windows(ops: list[Op], context: PassContext) -> list[Op]:
    """Improve four-line windows by meeting in the middle, as far as the budget allows."""
    goal = context.goal
    if goal.width < 4:
        return ops
    radius = context.budget.four_line_radius
    queries = context.budget.four_line_queries * (1 + len(ops) / 1000)
    answers: dict[tuple[Op, ...], list[Op] | None] = {}

    def solve(window: tuple[Op, ...], controlled: bool) -> list[Op] | None:
        if window not in answers and len(answers) < queries and len(window) > 3 and not controlled:
            table = four_lines.four_line_table(_prices(four_lines.GATES, goal, False), radius)
            answers[window] = table.cheapest(window)
        return answers.get(window)

    return _slide(ops, context, solve, 4, _FOUR_LINE_LENGTH)


def _slide(
    ops: list[Op], context: PassContext, solve: _Solver, size: int, length: int | None
) -> list[Op]:
    goal, done, todo = context.goal, list[Op](), ops[::-1]
    meter = goal.meter.part(patience=context.budget.patience, longest_rest=_LONGEST_REST)
    while todo and not meter.expired():
        if not meter.rests():
            window = OpWindow(size, length)
            group, skipped = gather(todo, window.joins, _PATIENCE)
            worth_a_look = len(group) > 2 or goal.width <= size
            better = window.solved(group, goal.width, solve) if worth_a_look else None
            if better is not None and goal.total(better) < goal.total(group):
                put_back(todo, len(group) + len(skipped), better + skipped)
                meter.note(gained=True)
                continue
            meter.note(gained=False)
        done.append(todo.pop())
    return done + todo[::-1]
