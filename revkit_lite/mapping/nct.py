"""Map to gates of at most two controls, with neighbours built alike so that their halves cancel."""

from collections.abc import Sequence
from itertools import islice

from revkit_lite.ir.cubes import cube_of, literals_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.ladder import borrowed_ladder
from revkit_lite.ir.ops import Op, num_controls
from revkit_lite.ir.steps import Step
from revkit_lite.mapping.realizations import NO_NEIGHBOUR, idle_lines, shared_controls


def lowered(ops: Sequence[Op], width: int, clean: int | None) -> list[Op]:
    """Replace each wide gate by a ladder. The line `clean`, if there is one, holds 0."""
    result: list[Op] = []
    leader = None  # the gate just before, if its ladder ends ready for this one
    for op, following in zip(ops, [*ops[1:], NO_NEIGHBOUR], strict=False):
        if num_controls(op) <= 2:
            result.append(op)
            leader = None
            continue
        steps = _facing(op, leader, width)[::-1] if leader else _facing(op, following, width)
        leader = op if not leader and shared_controls(op, following).bit_count() >= 2 else None
        if clean is not None:
            steps = min(steps, _on_clean_line(op, clean, width), key=len)
        result += [(target, *cube_of(controls)) for _, controls, target in steps]
    return result


def _facing(op: Op, neighbour: Op, width: int) -> list[Step]:
    """Put the shared controls on the outer rungs, and the same borrowed lines under them."""
    target, care, ones = op
    shared, count = shared_controls(op, neighbour), care.bit_count()
    own = literals_of(care ^ shared, ones & ~shared)
    controls = [*own[1:], *literals_of(shared, ones & shared), *own[:1]]
    idle = idle_lines(op, neighbour, (1 << width) - 1)[: count - 2]
    return borrowed_ladder(controls, target, idle[::-1])


def _on_clean_line(op: Op, clean: int, width: int) -> list[Step]:
    """Hold some controls on the clean line, which lends theirs to the rest."""
    target, care, ones = op
    literals = literals_of(care, ones)
    idle = list(
        islice(
            (i for i in range(width) if not care >> i & 1 and i not in (target, clean)),
            len(literals),
        )
    )
    middle = max(2, (len(literals) - len(idle)) // 2)
    held, rest = literals[:middle], literals[middle:]
    toggle = borrowed_ladder(held, clean, [*idle, *map(line_of, rest)])
    return [
        *toggle,
        *borrowed_ladder([*rest, clean], target, [*idle, *map(line_of, held)]),
        *toggle[::-1],
    ]
