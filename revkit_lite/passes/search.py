"""Simulated annealing over exact rewrites, which accepts neutral and uphill ones.

A move pushes a gate, or one half of a fresh pair of gates, through gates that it does not commute
with; or applies a pair rule; or swaps in another optimal three-line window. This is also how CNOT
gates are moved through Toffoli gates. Long circuits are searched a stretch at a time.
"""

import math
from collections.abc import Callable, Sequence

from revkit_lite.ir.cubes import bits
from revkit_lite.ir.ops import Op, cnot_op, commute, lines_mask, reads_target
from revkit_lite.passes import compound
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.garbage import live_ops
from revkit_lite.passes.gathering import gather
from revkit_lite.passes.pair_rules import crossing, fused, rewrites
from revkit_lite.passes.windows import Window, three_line_solver
from revkit_lite.synthesis.task import with_known

_STRETCH = 48
# After several stretches in a row that gain less than this share, some are passed over.
_WORTHWHILE, _TOLERATED, _MAX_REST = 0.005, 2, 8
_REACH = 12
_MAX_CROSSINGS = 5
_MAX_GROWTH = 8  # gates beyond the start, so that gates of no price cannot pile up
_CYCLE_STEPS_PER_GATE = 150  # each cycle starts hot from the best circuit, and cools
_HOT, _COLD = 0.45, 0.05  # temperatures, in Toffoli gates
# The share of each kind of move; the rest are pushes.
_WINDOW_SHARE, _PAIR_SHARE, _FRESH_SHARE = 0.04, 0.2, 0.36

Correction = Callable[[Sequence[Op]], float]


def search(
    ops: list[Op], context: PassContext, steps: float, correction: Correction | None = None
) -> list[Op]:
    """Return the best circuit met in about `steps` moves, by its price plus any `correction`.

    Pushing the first CNOT through the Toffoli gate flips a control, and lets the CNOTs cancel:

    >>> from revkit_lite import cnot, toffoli
    >>> from revkit_lite.analysis.goal import CostGoal
    >>> from revkit_lite.ir.ops import gates_of, ops_of
    >>> ops = ops_of([cnot(0, 1), toffoli(0, 1, 2), cnot(0, 1)])
    >>> gates_of(search(ops, PassContext(CostGoal("quantum", 3)), 200))
    [toffoli(0, ~1, 2)]
    """
    correction = correction or compound.correction(context)
    if len(ops) <= _STRETCH + _STRETCH // 2:
        return _Annealer(context, correction).run(ops, int(steps))
    annealer, total = _Annealer(context.inside(), correction), context.goal.total
    result: list[Op] = []
    barren = rest = 0
    for start in range(-context.rng.randrange(_STRETCH), len(ops), _STRETCH):
        stretch = better = ops[max(start, 0) : start + _STRETCH]
        if rest:
            rest -= 1
        else:
            better = annealer.run(stretch, int(steps * len(stretch) / len(ops)))
            paid = total(better) < (1 - _WORTHWHILE / context.effort) * total(stretch)
            barren = 0 if paid else barren + 1
            rest = min(barren // _TOLERATED, _MAX_REST)
        result += better
    return result


class _Annealer:
    def __init__(self, context: PassContext, correction: Correction | None) -> None:
        self._context, self._goal = context, context.goal
        self._price = context.goal.__getitem__
        self._random = context.rng.random
        self._correction = correction
        self._solve = three_line_solver(context.goal, context.rng)
        self._free_ends = bool(context.known or context.garbage)
        self._scale = max(context.goal.table_weight(min(2, context.width - 1)), context.goal.unit)
        self._scale = min(self._scale, 8 * context.goal.unit)

    def _pick(self, count: int) -> int:
        return int(self._random() * count)

    def _total(self, ops: Sequence[Op]) -> float:
        total = sum(map(self._price, ops))
        return total + self._correction(ops) if self._correction else total

    def run(self, ops: list[Op], steps: int) -> list[Op]:
        best, best_price, longest = ops, self._total(ops), len(ops) * 5 // 4 + _MAX_GROWTH
        cycles = max(steps // (_CYCLE_STEPS_PER_GATE * max(len(ops), 1)), 1)
        length = steps // cycles
        # Too short a cycle cannot cool down again from full heat.
        heat = min(length / (_CYCLE_STEPS_PER_GATE * max(len(ops), 1)), 1)
        for _ in range(cycles):
            ops, price = best, best_price
            for step in range(length):
                if not ops or (step % 64 == 0 and self._goal.expired()):
                    return best
                temperature = self._scale * (_COLD + heat * (_HOT - _COLD) * (1 - step / length))
                ceiling = price - temperature * math.log(1 - self._random())
                backwards = self._random() < 0.5
                trial = self._move(ops[::-1] if backwards else ops[:], backwards, ceiling - price)
                if trial is None or len(trial) > longest:
                    continue
                if backwards:
                    trial.reverse()
                if self._free_ends:
                    trial = live_ops(with_known(trial, self._context.known), self._context.garbage)
                if (
                    self._correction
                    and sum(map(self._price, trial))
                    > sum(map(self._price, ops)) + ceiling - price + self._scale
                ):
                    continue
                if (trial_price := self._total(trial)) <= ceiling:
                    ops, price = trial, trial_price
                    if price <= best_price:
                        best, best_price = ops, price
        return best

    def _move(self, ops: list[Op], backwards: bool, allowance: float) -> list[Op] | None:
        """Return `ops`, which may be changed in place, after one random rewrite."""
        kind, index = self._random(), self._pick(len(ops))
        if kind < _WINDOW_SHARE:
            return self._window(ops[:index], ops[index:])
        if kind < _WINDOW_SHARE + _PAIR_SHARE:
            return self._pair(ops, index)
        if kind >= _WINDOW_SHARE + _PAIR_SHARE + _FRESH_SHARE:
            return self._push(ops[:index], ops[index], ops[:index:-1], allowance)
        if self._free_ends and self._random() < 0.25:
            idle = self._idle_gate(backwards)
            return idle and self._push([], idle, ops[::-1], allowance - self._price(idle))
        fresh = self._fresh_gate(ops, index)
        before = ops[:index]
        spent = self._append(before, fresh) + self._price(fresh)
        return self._push(before, fresh, ops[index:][::-1], allowance - spent)

    def _fresh_gate(self, ops: list[Op], index: int) -> Op:
        """Pick a NOT or CNOT gate that does not commute with `ops[index]`."""
        target, care, _ = ops[index]
        near = ops[min(index + self._pick(4), len(ops) - 1)]
        lines = bits(care | lines_mask(near) | 1 << target)
        other = lines[self._pick(len(lines))]
        if not care or self._random() < 0.3:
            return (target, 0, 0) if other == target else cnot_op(target, other)
        control = bits(care)[self._pick(care.bit_count())]
        return (control, 0, 0) if other in (control, target) else cnot_op(other, control)

    def _idle_gate(self, at_end: bool) -> Op | None:
        """Pick a gate that may be added for nothing: it never fires, or it only hits garbage."""
        known, other = self._context.known, self._pick(self._context.width)
        lines = bits(self._context.garbage) if at_end else list(known)
        if not lines or (line := lines[self._pick(len(lines))]) == other:
            return None
        return cnot_op(other, line) if at_end else (other, 1 << line, (1 - known[line]) << line)

    def _append(self, ops: list[Op], op: Op) -> float:
        """Append `op`, fusing it with a gate that it can reach. Return the change in price."""
        target, care, _ = op
        for index in range(len(ops) - 1, max(len(ops) - _REACH, 0) - 1, -1):
            other = ops[index]
            if other[0] != target:
                if not commute(other, op):
                    break
            elif (other[1] ^ care).bit_count() <= 1 and (single := fused(other, op)) is not None:
                after = ops[index + 1 :]
                del ops[index:]
                change = self._append(ops, single[0]) if single else 0
                ops += after
                return change - self._price(other)
        ops.append(op)
        return self._price(op)

    def _insert(self, before: list[Op], op: Op, ahead: list[Op]) -> float:
        """Put `op` between `before` and the stack `ahead`, fusing it to either side."""
        count = len(ahead)
        change = self._append(ahead, op)
        return change if len(ahead) <= count else self._append(before, ahead.pop())

    def _push(self, before: list[Op], op: Op, ahead: list[Op], allowance: float) -> list[Op] | None:
        """Move `op` forward across a few of the gates on the stack `ahead`."""
        spent, crossings = 0.0, 0
        while ahead:
            other = ahead.pop()
            if other[0] == op[0] and (single := fused(op, other)) is not None:
                for merged in single:
                    self._insert(before, merged, ahead)
                return before + ahead[::-1]
            if commute(op, other):
                before.append(other)
                continue
            extra = crossing(op, other)
            settled = crossings and spent <= allowance and self._random() < 0.5
            if (
                extra is None
                or settled
                or crossings == _MAX_CROSSINGS
                or spent > allowance + 3 * self._scale
            ):
                ahead.append(other)
                break
            crossings += 1
            # The extra gate commutes with both, so it may fuse on either side.
            count = len(before)
            if extra[0] == other[0] and (single := fused(other, extra)):
                spent += self._append(before, single[0]) - self._price(other)
                continue
            spent += self._append(before, other) - self._price(other)
            if extra[0] == op[0] and len(before) > count and (single := fused(op, extra)):
                spent += self._price(single[0]) - self._price(op)
                op = single[0]
            else:
                spent += self._insert(before, extra, ahead)
        if not crossings or (spent > allowance + self._scale and not self._free_ends):
            return None
        self._insert(before, op, ahead)
        return before + ahead[::-1]

    def _pair(self, ops: list[Op], index: int) -> list[Op] | None:
        op, options = ops[index], []
        for position in range(index + 1, min(index + _REACH, len(ops))):
            other = ops[position]
            if not commute(op, other):
                break
            related = other[0] == op[0] or other[1] & op[1]
            if related and not (reads_target(op, other) or reads_target(other, op)):
                options += [(position, option) for option in rewrites(op, other)]
        if not options:
            return None
        position, replacement = options[self._pick(len(options))]
        return self._spliced(
            ops[:index] + ops[index + 1 : position], replacement, ops[:position:-1]
        )

    def _window(self, before: list[Op], rest: list[Op]) -> list[Op] | None:
        window = Window(3, 2 + self._pick(6))
        group, skipped = gather(rest[::-1], window.joins, 4)
        replacement = (
            window.solved(group, self._goal.width, self._solve) if len(group) > 1 else None
        )
        if replacement is None:
            return None
        return self._spliced(
            before, replacement, (skipped + rest[len(group) + len(skipped) :])[::-1]
        )

    def _spliced(self, before: list[Op], ops: list[Op], ahead: list[Op]) -> list[Op]:
        for op in ops[: len(ops) // 2]:
            self._append(before, op)
        for op in reversed(ops[len(ops) // 2 :]):
            self._append(ahead, op)
        return before + ahead[::-1]
