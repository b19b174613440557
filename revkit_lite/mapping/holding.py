"""Compute a product once, on a clean line, for all the gates that fire on the same value.

Three gates fire on lines 0 and 1. Line 5 holds that product from the first of them to the last,
and each becomes a CNOT, so two Toffoli gates do the work of three:

>>> steps = [(NOT, (0, 1), 2), (NOT, (2,), 3), (NOT, (0, 1), 3), (NOT, (0, 1), 4)]
>>> [step[1:] for step in with_held_products(steps, [None] * 5 + [0], [5], measured=False)]
[((0, 1), 5), ((5,), 2), ((2,), 3), ((5,), 3), ((5,), 4), ((0, 1), 5)]
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.steps import NOT, Step


class _Use(NamedTuple):
    product: int  # equal values have equal numbers, on whichever lines the gates read them
    onto_clean_line: bool


def with_held_products(
    steps: Sequence[Step], constants: Sequence[int | None], spare: Sequence[int], measured: bool
) -> list[Step]:
    """Hold each product from its first use to its last, while the `spare` lines last.

    Those are constant, and no step touches them. Holding takes a gate to compute and one to erase,
    so it pays from three uses. If erasing is `measured` it is free, and holding pays from two. Even
    one use is then cheapest by way of a clean line, and the last line is kept for that.
    """
    uses = _uses(steps, constants, measured)
    counts = Counter(use.product for use in uses.values())
    fewest_uses, kept_lines = (2, int(len(spare) > 1)) if measured else (3, 0)
    free, holders, left = list(spare[::-1]), dict[int, int](), counts.copy()
    result: list[Step] = []

    def toggle(line: int) -> Step:
        return NOT, controls, line

    def copy(line: int) -> Step:
        return NOT, (~line if constants[line] else line,), target

    for position, (turns, controls, target) in enumerate(steps):
        if position not in uses:
            result.append((turns, controls, target))
            continue
        product, onto_clean_line = uses[position]
        if left[product] == counts[product] >= fewest_uses and len(free) > kept_lines:
            holders[product] = free.pop()
            result.append(toggle(holders[product]))
        left[product] -= 1
        if product in holders:
            result.append(copy(holders[product]))
            if not left[product]:
                free.append(holders.pop(product))
                result.append(toggle(free[-1]))
        elif measured and free and not onto_clean_line:
            result += toggle(free[-1]), copy(free[-1]), toggle(free[-1])
        else:
            result.append((turns, controls, target))
    return result


def _uses(
    steps: Sequence[Step], constants: Sequence[int | None], measured: bool
) -> dict[int, _Use]:
    """Return the Toffoli gates by position, but for those that a measurement can replace."""
    values, uses = LineValues(constants), {}
    for position, step in enumerate(steps):
        _, controls, target = step
        was_clean = values.held[target] <= TRUE
        product = values.follow(step)
        erases = values.held[target] <= TRUE
        if len(controls) > 1 and not (measured and erases):
            uses[position] = _Use(product, was_clean)
    return uses
