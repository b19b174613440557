"""Every way to open a wide Toffoli gate into gates of two controls. `mapping/nct.py` chooses.

With one helper line, Khattar and Gidney, "Rise of Conditionally Clean Ancillae for Efficient
Quantum Circuit Constructions": once the product of two controls is held, the gate matters only
where that product is 1, and there both controls have known values, so their lines can hold further
products. With many borrowed lines, Barenco et al., "Elementary Gates for Quantum Computation",
lemmas 7.2 and 7.3.
"""

from collections.abc import Sequence

from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step


def product_ladder(
    controls: Sequence[int], helpers: Sequence[int]
) -> tuple[list[Step], tuple[int, ...]]:
    """Return steps after which two controls say whether all fire, and those two.

    A helper is the control that fires once a product is XORed into its clean line: `line` if that
    holds 0, and `~line` if it holds 1. One is enough. The first controls are multiplied first.
    """
    steps: list[Step] = []

    def hold(first: int, second: int, helper: int) -> int:
        steps.append((NOT, (first, second), line_of(helper)))
        return helper

    guard, rest, freed = controls[0], list(controls[1:]), (0, 0)
    for helper in helpers[: len(rest) - 1]:
        freed = guard, rest.pop(0)
        guard = hold(*freed, helper)
    # Each pair lands on one line of the pair before it, and leaves the other line for the way back.
    held: list[int] = []
    spare = [~freed[0]]
    while len(rest) > 1:
        pair, rest = (rest[0], rest[1]), rest[2:]
        held.append(hold(*pair, ~freed[1]))
        spare.append(~pair[0])
        freed = pair
    last = rest[0] if rest else held.pop()
    for index in reversed(range(len(held))):
        last = hold(held[index], last, spare[index])
    return steps, (guard, last)


def on_clean_lines(controls: Sequence[int], target: int, helpers: Sequence[int]) -> list[Step]:
    """Flip `target` where c controls fire, in 2c - 3 gates.

    >>> len(on_clean_lines(range(9), 9, [10]))
    15
    """
    steps, last = product_ladder(controls, helpers)
    return [*steps, (NOT, last, target), *steps[::-1]]


def on_a_borrowed_line(controls: Sequence[int], target: int, line: int) -> list[Step]:
    """Flip `target` in 4c - 8 gates: all but the first product runs twice, so `line` cancels.

    >>> len(on_a_borrowed_line(range(9), 9, 10))
    28
    """
    toggle, *middle, _ = on_clean_lines(controls, target, [line])
    return [toggle, *middle, toggle, *middle]


def borrowed_ladder(controls: Sequence[int], target: int, idle: Sequence[int]) -> list[Step]:
    """Flip `target` where all controls fire, restoring the idle lines, whatever they hold.

    Three controls or more need at least one idle line. The sequence ends by undoing products of
    the first controls, and its reverse, which is the same gate, starts with them.
    """
    count = len(controls)
    if count <= 2:
        return [(NOT, tuple(controls), target)]
    if len(idle) < count - 2:
        middle = (count + 1) // 2
        first, rest = controls[:middle], controls[middle:]
        toggle = borrowed_ladder(first, idle[0], [*idle[1:], *map(line_of, rest), target])
        finish = borrowed_ladder([*rest, idle[0]], target, [*idle[1:], *map(line_of, first)])
        return [*finish, *toggle, *finish[::-1], *toggle[::-1]]
    rungs: list[Step] = [
        (NOT, (controls[k + 1], idle[k - 1]), idle[k]) for k in range(1, count - 2)
    ]
    toggle = [*rungs[::-1], (NOT, (controls[0], controls[1]), idle[0]), *rungs]
    top: Step = (NOT, (controls[-1], idle[count - 3]), target)
    return [top, *toggle, top, *toggle]
