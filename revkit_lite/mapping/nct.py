"""Map to gates of at most two controls, with neighbours built alike so that their halves cancel."""

from collections.abc import Callable, Mapping, Sequence

from revkit_lite.algebra.cubes import literals_of
from revkit_lite.analysis.values import Knowledge
from revkit_lite.constructions.ladders import borrowed_ladder, on_a_borrowed_line, on_clean_lines
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import Op, lines_mask, num_controls, ops_of_steps
from revkit_lite.ir.steps import Step
from revkit_lite.mapping.realizations import NO_NEIGHBOUR, idle_lines, shared_controls

_LOOKAHEAD = 8  # wide gates whose controls decide the order of this one's


def lowered(
    ops: Sequence[Op],
    width: int,
    known: Mapping[int, int],
    pays: Callable[[Op, list[Op]], bool] | None = None,
) -> list[Op]:
    """Replace each wide gate by a ladder, on the lines that `known` shows to be clean just then.

    With `pays`, a gate stays as it is unless that says that its ladder is better.
    """
    result: list[Op] = []
    knowledge, order = Knowledge(known, width), list[int]()
    wide = [op for op in reversed(ops) if num_controls(op) > 2]
    leader = None  # the gate just before, if its ladder ends ready for this one
    for op, following in zip(ops, [*ops[1:], NO_NEIGHBOUR], strict=False):
        parts, before, leader = [op], leader, None
        if (count := num_controls(op)) > 2:
            wide.pop()
            order = lasting_order(op, order, wide[: -_LOOKAHEAD - 1 : -1])
            clean = knowledge.clean(~lines_mask(op))
            steps: list[Step] = []
            if clean:
                steps = on_clean_lines(
                    order, op[0], [~x if v else x for x, v in clean.items()][::-1]
                )
            elif width - count - 1 >= count - 2:
                steps = (
                    _facing(op, before, width)[::-1] if before else _facing(op, following, width)
                )
                leader = (
                    op if not before and shared_controls(op, following).bit_count() > 1 else None
                )
            elif idle := idle_lines(op, before or following, (1 << width) - 1):
                steps = on_a_borrowed_line(order, op[0], idle[0])[:: 1 if before else -1]
                leader = None if before else op
            ladder = ops_of_steps(steps)
            parts = ladder if ladder and (pays is None or pays(op, ladder)) else parts
        knowledge.apply(op)
        result += parts
    return result


def lines_to_add(most_controls: int, width: int, wanted: int) -> int:
    """Return as many `wanted` lines as may be, and one in any case if a wide gate touches all."""
    return max(min(wanted, MAX_LINES - width), most_controls == width - 1 > 2)


def lasting_order(op: Op, previous: Sequence[int], coming: Sequence[Op]) -> list[int]:
    """Order controls as the last gate began, and then by how long the next gates keep them."""
    _, care, ones = op
    rest, order = list(literals_of(care, ones)), []
    for control in previous:
        if control not in rest:
            break
        order.append(control)
    order = order if len(order) > 1 else []

    def lasts(control: int) -> int:
        bit = 1 << max(control, ~control)
        return next(
            (k for k, other in enumerate(coming) if not shared_controls(op, other) & bit),
            len(coming),
        )

    return order + sorted(
        (control for control in rest if control not in order), key=lasts, reverse=True
    )


def _facing(op: Op, neighbour: Op, width: int) -> list[Step]:
    """Put the shared controls on the outer rungs, and the same borrowed lines under them."""
    target, care, ones = op
    shared, count = shared_controls(op, neighbour), care.bit_count()
    own = literals_of(care ^ shared, ones & ~shared)
    controls = [*own[1:], *literals_of(shared, ones & shared), *own[:1]]
    idle = idle_lines(op, neighbour, (1 << width) - 1)[: count - 2]
    return borrowed_ladder(controls, target, idle[::-1])
