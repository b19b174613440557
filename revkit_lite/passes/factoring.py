"""Compute a product of controls once for all the gates that share it.

On a clean line, the product is held for as long as its own lines stay unchanged, whatever else
happens in between. On a borrowed line d, gates G that commute run twice: G(d), d ^= P, G(d),
d ^= P. A product gathered on one of the control lines is template 7, in `pair_rules`.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from revkit_lite.algebra.cubes import Cube, bits, lowest
from revkit_lite.analysis.values import Knowledge, LineValues
from revkit_lite.ir.ops import Op, commute, lines_mask, ops_of_steps, steps_of_ops, touched
from revkit_lite.mapping.holding import with_held_products
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import gather, put_back
from revkit_lite.steering.goal import CostGoal

_PATIENCE = 24  # gates past the last that shares a product; keeps the pass linear
_NEIGHBOURS = 24  # gates whose overlap with the first one is tried as the product
_MAX_PRODUCTS = 6  # for a gate, since each takes a scan
_MAX_SPAN = 2000  # gates that a scan covers, so that the pass stays linear
_MAX_BORROWING = 32  # commutation is checked pair by pair


class _Rewrite(NamedTuple):
    gain: float
    length: int
    ops: list[Op]


def factor(ops: list[Op], context: PassContext) -> list[Op]:
    """Factor from left to right. What a held product leaves is factored again on the next line."""
    goal, knowledge = context.goal, Knowledge(context.known, context.width)
    done: list[Op] = []
    todo = ops[::-1]
    while todo:
        goal.meter.poll()
        rewrites = [
            _held(todo, product, knowledge, goal) or _borrowed(todo, product, goal)
            for product in _shared_products(todo, 2 if knowledge.fixed else 4)
        ]
        best = max(filter(None, rewrites), default=None, key=lambda rewrite: rewrite.gain)
        if best and best.gain > 0:
            put_back(todo, best.length, best.ops)
        knowledge.apply(todo[-1])
        done.append(todo.pop())
    return done


def _shared_products(todo: list[Op], fewest: int) -> Iterator[Cube]:
    _, care, ones = todo[-1]
    if care.bit_count() < fewest:
        return iter(())
    overlaps = (care & other[1] & ~(ones ^ other[2]) for other in todo[-2:-_NEIGHBOURS:-1])
    masks = dict.fromkeys(mask for mask in overlaps if mask.bit_count() >= fewest)
    return ((mask, ones & mask) for mask in islice(masks, _MAX_PRODUCTS))


def _contains(op: Op, product: Cube) -> bool:
    return op[1] & product[0] == product[0] and op[2] & product[0] == product[1]


def _reading(op: Op, product: Cube, line: int, positive: bool) -> Op:
    return op[0], op[1] & ~product[0] | 1 << line, op[2] & ~product[0] | positive << line


def _held(todo: list[Op], product: Cube, knowledge: Knowledge, goal: CostGoal) -> _Rewrite | None:
    idle = knowledge.fixed
    length = usable = 0
    for position, op in enumerate(islice(reversed(todo), _MAX_SPAN), 1):
        idle &= ~(lines_mask(op))
        if not idle or product[0] >> op[0] & 1 or position > length + _PATIENCE:
            break
        if _contains(op, product):
            length, usable = position, idle
    if length < 2:
        return None
    line, span = bits(usable)[-1], todo[: -length - 1 : -1]
    positive = not knowledge.values >> line & 1
    inner = [_reading(op, product, line, positive) if _contains(op, product) else op for op in span]
    ops = [(line, *product), *inner, (line, *product)]
    return _Rewrite(goal.total(span) - goal.total(ops), length, ops)


def _borrowed(todo: list[Op], product: Cube, goal: CostGoal) -> _Rewrite | None:
    members: list[Op] = []

    def joins(op: Op) -> bool:
        if len(members) >= _MAX_BORROWING or not _contains(op, product):
            return False
        fits = all(commute(op, member) for member in members)
        members.extend([op] if fits else [])
        return fits

    group, skipped = gather(todo, joins, _PATIENCE // 3)
    line = lowest(~touched(group))
    if len(group) < 3 or line >= goal.width:
        return None
    inner = [_reading(op, product, line, True) for op in group]
    ops = [(line, *product), *inner, (line, *product), *reversed(inner)]
    return _Rewrite(goal.total(group) - goal.total(ops), len(group) + len(skipped), ops + skipped)


def reuse_products(ops: list[Op], context: PassContext) -> list[Op]:
    """Hold each product that three gates or more fire on, on whichever lines they read it.

    >>> ops = [(2, 3, 3), (3, 4, 4), (3, 3, 3), (4, 8, 8), (4, 3, 3)]
    >>> result = reuse_products(ops, PassContext(CostGoal("toffoli", 6), {5: 0}))
    >>> sum(care.bit_count() == 2 for _, care, _ in result)
    2
    """
    used = touched(ops)
    if not (spare := [line for line in context.known if not used >> line & 1]):
        return ops
    constants = [context.known.get(line) for line in range(context.width)]
    values = map(LineValues(constants).follow, steps := steps_of_ops(ops))
    return ops_of_steps(with_held_products(steps, values, constants, spare))
