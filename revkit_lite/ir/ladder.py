"""A wide Toffoli gate as gates of two controls, on borrowed lines.

Barenco et al., "Elementary Gates for Quantum Computation", lemmas 7.2 and 7.3.
"""

from collections.abc import Sequence

from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step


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
