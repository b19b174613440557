"""Compute a product once, on a clean line, for all the gates that fire on the same value."""

from __future__ import annotations

from collections.abc import Sequence

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import NOT, Step


def simplified(steps: Sequence[Step], constants: Sequence[int | None]) -> list[Step]:
    """Drop the controls that are constant or repeat another, and the gates that never fire."""
    values, result = LineValues(constants), []
    for turns, controls, target in steps:
        distinct = {values.literal(control): control for control in controls}
        distinct.pop(TRUE, None)
        if FALSE not in distinct and not any(literal ^ 1 in distinct for literal in distinct):
            result.append(step := (turns, tuple(distinct.values()), target))
            values.follow(step)
    return result


def with_held_products(
    steps: Sequence[Step], constants: Sequence[int | None], spare: Sequence[int], measured: bool
) -> list[Step]:
    """Hold each product from the first gate that needs it to the last, while `spare` lines last.

    Those are constant, and no step touches them. If erasing is `measured` and so is free, every
    product is worth a line. Otherwise holding costs two gates, and pays from three uses.

    >>> steps = [(NOT, (0, 1), 2), (NOT, (2,), 3), (NOT, (0, 1), 3), (NOT, (0, 1), 4)]
    >>> [step[1:] for step in with_held_products(steps, [None] * 5 + [0], [5], False)]
    [((0, 1), 5), ((5,), 2), ((2,), 3), ((5,), 3), ((5,), 4), ((0, 1), 5)]
    """
    values, uses, on_clean_lines = LineValues(constants), dict[int, list[int]](), set()
    for position, step in enumerate(steps):
        before, product = values.held[step[2]], values.follow(step)
        if len(step[1]) > 1 and not (measured and values.held[step[2]] <= TRUE):
            uses.setdefault(product, []).append(position)
            on_clean_lines.update([position] * (before <= TRUE))
    runs = {
        position: run
        for run in uses.values()
        if len(run) > 2 or (measured and (len(run) > 1 or run[0] not in on_clean_lines))
        for position in run
    }
    result: list[Step] = []
    free, holders = list(spare[::-1]), dict[int, int]()  # each run's line, by its first position
    for position, step in enumerate(steps):
        run = runs.get(position, [-1])
        # Where erasing is measured, the last line is kept for the gates that need it only once.
        if position == run[0] and len(free) > (measured and len(run) > 1 and len(spare) > 1):
            holders[position] = free.pop()
            result.append((NOT, step[1], holders[position]))
        line = holders.get(run[0], free[-1] if measured and free and run[0] >= 0 else -1)
        if line < 0 or (run[0] not in holders and position in on_clean_lines):
            result.append(step)
            continue
        toggle, copy = (NOT, step[1], line), (NOT, (~line if constants[line] else line,), step[2])
        result += [copy] if run[0] in holders else [toggle, copy, toggle]
        if position == run[-1] and run[0] in holders:
            result.append(toggle)
            free.append(holders.pop(run[0]))
    return result
