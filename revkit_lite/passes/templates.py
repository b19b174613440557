"""Apply the pair rules across commuting gates, wherever the objective falls."""

from revkit_lite.ir.ops import Op, commute
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.pair_rules import fused, rewrites
from revkit_lite.steering.goal import CostGoal

# How far back a gate looks for a partner. A bound keeps a sweep linear.
_REACH = 32
_MAX_BLOCKERS = 6  # each later gate is tested against all of them
_MAX_SWEEPS = 4  # they mostly stop gaining sooner; this bounds the time
_ROUNDING = 2.0**-24  # a smaller gain may be an error of the sums
# Another sweep follows only if the last one saved this share of the price.
_WORTHWHILE = 0.04


def cancel(ops: list[Op], context: PassContext) -> list[Op]:
    """Delete and merge gates, never adding one."""
    return _repeat(ops, context.goal, grow=False)


def templates(ops: list[Op], context: PassContext) -> list[Op]:
    """Apply every pair rule that pays."""
    return _repeat(ops, context.goal, grow=True)


def _repeat(ops: list[Op], goal: CostGoal, grow: bool) -> list[Op]:
    price = goal.total(ops)
    for _ in range(_MAX_SWEEPS):
        ops = _sweep(ops, goal, grow)
        before, price = price, goal.total(ops)
        if before - price <= (_WORTHWHILE * before if len(ops) > _REACH else 0):
            break
    return ops


def _sweep(ops: list[Op], goal: CostGoal, grow: bool) -> list[Op]:
    done: list[Op] = []
    # A gate that is only being put back behind a rewrite has already looked for its partners.
    todo = [(op, True) for op in reversed(ops)]
    while todo and (len(todo) & 63 or not goal.meter.expired()):
        op, fresh = todo.pop()
        found = _best_partner(done, op, goal, grow) if fresh else None
        if found is None:
            done.append(op)
            continue
        index, blockers, replacement = found
        passed = [(done[k], False) for k in range(len(done) - 1, index, -1) if k not in blockers]
        todo += passed
        todo += [(new, True) for new in reversed(replacement)]
        done[index:] = [done[k] for k in reversed(blockers) if k > index]
    return done + [op for op, _ in reversed(todo)]


def _best_partner(
    done: list[Op], op: Op, goal: CostGoal, grow: bool
) -> tuple[int, list[int], list[Op]] | None:
    """Find the earlier gate with which `op` saves most.

    Blockers are the gates that must stay before `op`. A partner has to move forward past them,
    and `op` moves back past everything else.
    """
    target, care, ones = op
    blockers: list[int] = []
    reads = writes = positive = negative = 0
    best, best_gain, sharing = None, goal.unit * _ROUNDING, grow and care & care - 1
    index, bit, price = len(done), 1 << target, goal.__getitem__
    for other in done[: -_REACH - 1 : -1]:
        index -= 1
        other_target, other_care, other_ones = other
        entangled = care >> other_target & 1 or other_care & bit
        blocked = entangled and not care & other_care & (ones ^ other_ones)
        if blockers and not blocked and (other_care & writes or reads >> other_target & 1):
            # Only contradicting controls could still let it pass the blockers.
            opposed = other_ones & negative or (other_care ^ other_ones) & positive
            blocked = not opposed or not all(commute(other, done[k]) for k in blockers)
        if blocked:
            blockers.append(index)
            reads |= other_care
            writes |= 1 << other_target
            if len(blockers) > _MAX_BLOCKERS or (reads & bit and (writes & care or not sharing)):
                break
            positive |= other_ones
            negative |= other_care ^ other_ones
            continue
        if other_target == target:
            unshared = care ^ other_care
            apart = unshared | ones ^ other_ones
            if not apart & apart - 1:
                single = fused(other, op) or []
                if sum(map(price, single)) < price(op) + price(other):
                    return index, blockers, single
                continue
            # Beyond two variables, a rule needs equal lines or a lone literal on one side.
            if not grow or (
                unshared
                and apart.bit_count() > 2
                and 1 not in ((care & unshared).bit_count(), (other_care & unshared).bit_count())
            ):
                continue
        elif (
            entangled
            or not sharing
            or other_care & care not in (care, other_care)
            or not other_care & other_care - 1
        ):
            continue
        for option in rewrites(other, op):
            gain = price(op) + price(other) - sum(map(price, option))
            if gain > best_gain:
                best, best_gain = (index, blockers, option), gain
    return best
