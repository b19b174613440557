"""Simulated annealing over exact rewrites, which accepts neutral and uphill ones.

A move pushes a gate, or one half of a fresh pair of gates, through gates that it does not commute
with; or applies a pair rule; or swaps in another optimal three-line window. This is also how CNOT
gates are moved through Toffoli gates. Long circuits are searched a stretch at a time.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import log

from revkit_lite.algebra.cubes import bits
from revkit_lite.analysis.objectives.objective import Correction
from revkit_lite.ir.ops import Op, cnot_op, commute, reads_target
from revkit_lite.passes import compound
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.garbage import live_ops
from revkit_lite.passes.gathering import gather
from revkit_lite.passes.pair_rules import crossing, fused, rewrites
from revkit_lite.passes.windows import OpWindow, three_line_solver
from revkit_lite.synthesis.task import with_known

_STRETCH = 48  # gates, since annealing needs many moves for each
_PATIENCE, _LONGEST_REST = 2, 8  # stretches
_REACH = 7  # gates looked back at, since every move pays for this
_MAX_CROSSINGS = 5  # each may add a gate, so a longer move is seldom accepted
_HOPELESS = 2  # a push ends once it is so many Toffoli gates over its allowance
_MAX_GROWTH = 8  # gates beyond the start, so that gates of no price cannot pile up
_CYCLE_STEPS_PER_GATE = 80  # each cycle starts hot from the best circuit, and cools
_HOT, _COLD = 0.45, 0.05  # temperatures, in Toffoli gates
# The share of each kind of move; the rest are pushes.
_WINDOW_SHARE, _PAIR_SHARE, _FRESH_SHARE = 0.05, 0.3, 0.3

_lines = lru_cache(maxsize=1 << 12)(bits)


def search(
    ops: list[Op], context: PassContext, steps: float, correction: Correction | None = None
) -> list[Op]:
    """Return the best circuit met in about `steps` moves, by its price plus any `correction`.

    Pushing the first CNOT through the Toffoli gate flips a control, and lets the CNOTs cancel:

    >>> from revkit_lite import cnot, toffoli
    >>> from revkit_lite.steering.goal import CostGoal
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
    meter = context.goal.meter.part(patience=_PATIENCE, longest_rest=_LONGEST_REST)
    for start in range(-context.rng.randrange(_STRETCH), len(ops), _STRETCH):
        stretch = better = ops[max(start, 0) : start + _STRETCH]
        if not meter.rests():
            better = annealer.run(stretch, int(steps * len(stretch) / len(ops)))
            meter.note(total(better) < (1 - context.budget.search_gain) * total(stretch))
        result += better
    return result


class _Annealer:
    """The inner loops spell out `commute` and the test of `fused`, which halves their time."""

    def __init__(self, context: PassContext, correction: Correction | None) -> None:
        self._context, self._goal = context, context.goal
        self._price = context.goal.__getitem__
        self._random = context.rng.random
        self._correction = correction
        self._solve = three_line_solver(context.goal, context.rng)
        self._free_ends = bool(context.known or context.garbage)
        self._scale = max(context.goal.table_weight(min(2, context.width - 1)), context.goal.unit)
        self._scale = min(self._scale, 8 * context.goal.unit)
        # Constants and garbage may still take gates off a push that looks too dear.
        self._slack = self._scale * (3 if self._free_ends else 1)
        self._hopeless = _HOPELESS * self._scale

    def _total(self, ops: Sequence[Op]) -> float:
        total = sum(map(self._price, ops))
        return total + self._correction(ops) if self._correction else total

    def run(self, ops: list[Op], steps: int) -> list[Op]:
        best, best_price, longest = ops, self._total(ops), len(ops) * 5 // 4 + _MAX_GROWTH
        cycles = max(steps // (_CYCLE_STEPS_PER_GATE * max(len(ops), 1)), 1)
        length, random, scale = steps // cycles, self._random, self._scale
        # Too short a cycle cannot cool down again from full heat.
        heat = min(length / (_CYCLE_STEPS_PER_GATE * max(len(ops), 1)), 1) * (_HOT - _COLD)
        for _ in range(cycles):
            ops, price = best, best_price
            views = ops, ops[::-1]
            for step in range(length):
                if not step & 31:
                    if self._goal.meter.expired():
                        return best
                    temperature = scale * (_COLD + heat * (1 - step / length))
                if not ops:
                    return best
                allowance, backwards = -temperature * log(1 - random()), step & 1
                trial = self._move(views[backwards], views[1 - backwards], backwards, allowance)
                if trial is None or len(trial) > longest:
                    continue
                if backwards:
                    trial.reverse()
                if self._context.known:
                    trial = with_known(trial, self._context.known)
                if self._context.garbage:
                    trial = live_ops(trial, self._context.garbage)
                trial_price = sum(map(self._price, trial))
                if self._correction:
                    if trial_price > sum(map(self._price, ops)) + allowance + scale:
                        continue
                    trial_price += self._correction(trial)
                if trial_price <= price + allowance:
                    ops, price, views = trial, trial_price, (trial, trial[::-1])
                    if price <= best_price:
                        best, best_price = ops, price
        return best

    def _move(
        self, ops: list[Op], mirrored: list[Op], backwards: int, allowance: float
    ) -> list[Op] | None:
        """Return a new list after one random rewrite. `mirrored` is `ops` reversed."""
        kind, count = self._random(), len(ops)
        index = int(self._random() * count)
        if kind >= _WINDOW_SHARE + _PAIR_SHARE + _FRESH_SHARE:
            return self._push(ops[:index], ops[index], mirrored[: count - index - 1], allowance)
        if kind < _WINDOW_SHARE:
            return self._window(ops[:index], ops[index:])
        if kind < _WINDOW_SHARE + _PAIR_SHARE:
            return self._pair(ops, index)
        if self._free_ends and self._random() < 0.25:
            idle = self._idle_gate(bool(backwards))
            return idle and self._push([], idle, mirrored[:], allowance - self._price(idle))
        fresh, before = self._fresh_gate(ops, index), ops[:index]
        spent = self._append(before, fresh) + self._price(fresh)
        return self._push(before, fresh, mirrored[: count - index], allowance - spent)

    def _pick(self, count: int) -> int:
        return int(self._random() * count)

    def _fresh_gate(self, ops: list[Op], index: int) -> Op:
        """Pick a NOT or CNOT gate that does not commute with `ops[index]`."""
        (target, care, _), random = ops[index], self._random
        near_target, near_care, _ = ops[min(index + int(random() * 4), len(ops) - 1)]
        lines = _lines(care | near_care | 1 << target | 1 << near_target)
        other = lines[int(random() * len(lines))]
        if not care or random() < 0.3:
            return (target, 0, 0) if other == target else (other, 1 << target, 1 << target)
        controls = _lines(care)
        control = controls[int(random() * len(controls))]
        return (control, 0, 0) if other in (control, target) else (control, 1 << other, 1 << other)

    def _idle_gate(self, at_end: bool) -> Op | None:
        """Pick a gate that may be added for nothing: it never fires, or it only hits garbage."""
        known, other = self._context.known, self._pick(self._context.width)
        lines = bits(self._context.garbage) if at_end else list(known)
        if not lines or (line := lines[self._pick(len(lines))]) == other:
            return None
        return cnot_op(other, line) if at_end else (other, 1 << line, (1 - known[line]) << line)

    def _append(self, ops: list[Op], op: Op) -> float:
        """Append `op`, fusing it with a gate that it can reach. Return the change in price."""
        target, care, ones = op
        index, bit = len(ops), 1 << target
        for other_target, other_care, other_ones in ops[: -_REACH - 1 : -1]:
            index -= 1
            if other_target != target:
                if (other_care & bit or care >> other_target & 1) and not (
                    care & other_care & (ones ^ other_ones)
                ):
                    break
            elif not (apart := care ^ other_care | ones ^ other_ones) & apart - 1:
                other, *after = ops[index:]
                del ops[index:]
                change = sum([self._append(ops, merged) for merged in fused(other, op) or ()])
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
        spent, crossings, price = 0.0, 0, self._price
        target, care, ones = op
        while ahead:
            other_target, other_care, other_ones = other = ahead.pop()
            if other_target == target:
                if (apart := care ^ other_care | ones ^ other_ones) & apart - 1:
                    before.append(other)
                    continue
                for merged in fused(op, other) or ():
                    self._insert(before, merged, ahead)
                return before + ahead[::-1]
            is_read, reads = other_care >> target & 1, care >> other_target & 1
            if not (is_read or reads) or care & other_care & (ones ^ other_ones):
                before.append(other)
                continue
            if (is_read and reads) or (
                crossings
                and (
                    crossings == _MAX_CROSSINGS
                    or (
                        self._random() < 0.5
                        if spent <= allowance
                        else spent > allowance + self._hopeless
                    )
                )
            ):
                ahead.append(other)
                break
            crossings += 1
            # The extra gate commutes with both, so it may fuse on either side.
            extra = crossing(op, other) if is_read else crossing(other, op)
            if is_read and (single := fused(other, extra)):
                spent += self._append(before, single[0]) - price(other)
                continue
            count = len(before)
            spent += self._append(before, other) - price(other)
            if reads and len(before) > count and (single := fused(op, extra)):
                spent += price(single[0]) - price(op)
                _, care, ones = op = single[0]
            else:
                spent += self._insert(before, extra, ahead)
        if not crossings or spent > allowance + self._slack:
            return None
        self._insert(before, op, ahead)
        return before + ahead[::-1]

    def _pair(self, ops: list[Op], index: int) -> list[Op] | None:
        op, partners = ops[index], []
        for position in range(index + 1, min(index + _REACH, len(ops))):
            other = ops[position]
            if not commute(op, other):
                break
            related = other[0] == op[0] or other[1] & op[1]
            if related and not (reads_target(op, other) or reads_target(other, op)):
                partners.append(position)
        if not partners:
            return None
        position = partners[self._pick(len(partners))]
        if not (options := rewrites(op, ops[position])):
            return None
        replacement = options[self._pick(len(options))]
        return self._spliced(
            ops[:index] + ops[index + 1 : position], replacement, ops[:position:-1]
        )

    def _window(self, before: list[Op], rest: list[Op]) -> list[Op] | None:
        window = OpWindow(3, 2 + self._pick(6))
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
