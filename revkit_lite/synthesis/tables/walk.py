"""Synthesis of dense functions by walking a borrowed line through functions of half the inputs.

Cut the inputs into Y and S, and write f = sum of u_k(S) w_k(Y), with as few terms as the rank of
that matrix. A borrowed line d is toggled by w_1, w_2, ... in turn, and between the toggles the
target gets d (u_k + u_k+1). Summation by parts leaves f, and the unknown start of d cancels. Both
halves are smaller problems of the same kind. A random function costs a few units a row this way,
a fraction of its ESOP, and symmetric functions and adders have a small rank.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from revkit_lite.algebra.cubes import ALWAYS, Cube, bits, mask_of, scatter_bits
from revkit_lite.algebra.spans import echelon
from revkit_lite.algebra.tables import joined, parted, variable_tables
from revkit_lite.ir.ops import Op, touched
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.tables import four_inputs, rank
from revkit_lite.synthesis.tables.normal_form import term_pricer
from revkit_lite.synthesis.task import XorTask, fan_out_order, fanned_out

_Forms = tuple[int, ...]  # each output's algebraic normal form
_Lines = tuple[int, ...]

_LEAF = four_inputs.INPUTS
_MAX_SEPARATE_OUTPUTS = 8  # each takes a walk of its own
_MAX_CUTS = 3  # that are planned in full for one table
_MAX_ORDERED_INPUTS = 16  # wider tables keep their order of variables, and are cut near the middle
_WIDELY_SEARCHED_BITS = 1 << 13  # a larger table gets no further breadth, whatever the budget
# Measured on random functions: Toffoli gates' worth for each row, and less within the leaf table;
# gates on the target for each square root of the rows; and CNOT gates for each further output.
_TYPICAL_ROW_PRICE, _LEAF_DISCOUNT = 0.45, 0.65
_TYPICAL_GATES = 0.7  # times the root of the rows: a rough count, to rank the splits
_FAN_OUT = 1.0  # CNOT gates for each further output, in that estimate


class _WalkLines(NamedTuple):
    """The lines on which a plan is carried out."""

    variables: _Lines
    prefix: Cube
    targets: _Lines
    spare: _Lines


class _WalkPlan(NamedTuple):
    price: float
    emit: Callable[[_WalkLines], list[Op]]


_NOTHING = _WalkPlan(0.0, lambda _: [])


def walk(forms: _Forms, task: XorTask) -> list[Op]:
    """XOR each algebraic normal form into its output line.

    (x0 ^ x1 ^ x2)(x3 ^ x4 ^ x5) has nine monomials but rank one, so two stops of a walk do:

    >>> form = sum(1 << (1 << i | 1 << j) for i in range(3) for j in range(3, 6))
    >>> ops = walk((form,), XorTask(6, 1, 8, {}, CostGoal("quantum", 8)))
    >>> sum(care.bit_count() > 1 for _, care, _ in ops) <= 2
    True
    """
    count = task.inputs
    size = task.outputs << count
    breadth = task.budget.breadth if size <= _WIDELY_SEARCHED_BITS else 0
    planner, orders = _Walker(task.goal, count, breadth), [list(range(count))]
    if _LEAF < count <= _MAX_ORDERED_INPUTS:
        order = rank.low_rank_order(forms, count)
        orders = [order, order[::-1]] if size <= task.budget.reversed_bits else [order]
    spare = tuple(sorted(task.spare, key=lambda line: line not in task.known))
    plans = [planner.plan(rank.in_order(forms, o, count), count, 0, bool(spare)) for o in orders]
    plan, order = min(zip(plans, orders, strict=True), key=lambda pair: pair[0].price)
    return plan.emit(
        _WalkLines(tuple(order), ALWAYS, tuple(range(count, count + len(forms))), spare)
    )


def _under(prefix: Cube, line: int, positive: bool = True) -> Cube:
    return prefix[0] | 1 << line, prefix[1] | positive << line


class _Walker:
    """Plans `targets ^= prefix * forms`, knowing only the prefix's length."""

    def __init__(self, goal: CostGoal, inputs: int, breadth: int) -> None:
        self._goal, self._inputs, self._breadth = goal, inputs, breadth
        self._expands = breadth > 0  # Davio's expansions then compete on larger tables
        self._plans: dict[tuple[_Forms, int, int, bool], _WalkPlan] = {}
        self._weight = cache(goal.weight)
        self._table = cache(lambda prefix: four_inputs.FourInputs(goal, prefix))
        self._pricer, self._typical = cache(self._rough_pricer), cache(self._typical_price)

    def plan(self, forms: _Forms, count: int, prefix: int, spare: bool) -> _WalkPlan:
        """Return the cheapest plan found. `spare` tells whether a line can be borrowed."""
        if not any(forms):
            return _NOTHING
        key = forms, count, prefix, spare
        if (plan := self._plans.get(key)) is None:
            self._goal.meter.poll()
            plan = self._plans[key] = min(self._options(*key), key=attrgetter("price"))
        return plan

    def _options(self, forms: _Forms, count: int, prefix: int, spare: bool) -> Iterator[_WalkPlan]:
        every = 0
        for form in forms:
            every |= form
        used = [v for v, table in enumerate(variable_tables(count)) if every & table]
        single = len(forms) == 1
        if not all(forms) or (len(used) < count and (count > _LEAF or not single)):
            yield self._trimmed(forms, count, prefix, used)
            return
        if count <= _LEAF:
            yield from self._small(forms, count, prefix, spare)
            return
        if not single and len(forms) <= _MAX_SEPARATE_OUTPUTS:
            yield self._separately(forms, count, prefix)
        if single and (not spare or count <= _LEAF + 1 + self._expands):
            yield from self._expansions(forms[0], count, prefix, spare)
        if spare:
            for low in self._cuts(forms, count, prefix):
                yield self._cut(forms, count, prefix, low)
        elif not single:
            yield self._one_apart(forms, count, prefix)

    def _small(self, forms: _Forms, count: int, prefix: int, spare: bool) -> Iterator[_WalkPlan]:
        if len(forms) > 1:
            yield self._monomials(forms, count, prefix)
            if len(forms) <= 1 << count >> 1 or self._breadth > 1:
                yield self._separately(forms, count, prefix)
            if spare and prefix >= 2 and count:
                yield self._cut(forms, count, prefix, count)
            return
        yield self._leaf(forms[0], count, prefix) or self._monomials(forms, count, prefix)
        if prefix >= 2 and forms[0].bit_count() > 1:
            if spare:  # a walk of one term: toggle a line by the whole function, and back
                stage = self.plan((1,), 0, prefix + 1, True), self.plan(forms, count, 0, True)
                yield _walk_plan([stage, stage], _NOTHING, _NOTHING, count)
            else:
                yield from self._expansions(forms[0], count, prefix, spare)

    def _trimmed(self, forms: _Forms, count: int, prefix: int, used: list[int]) -> _WalkPlan:
        """Leave out the outputs that are 0 and the inputs that are not read."""
        live = [index for index, form in enumerate(forms) if form]
        kept = tuple(forms[index] for index in live)
        kept = rank.in_order(kept, used, count) if len(used) < count else kept
        inner = self.plan(kept, len(used), prefix, True)

        def emit(place: _WalkLines) -> list[Op]:
            variables = tuple(place.variables[variable] for variable in used)
            targets = tuple(place.targets[index] for index in live)
            idle = (
                line for line in place.variables + place.targets if line not in variables + targets
            )
            return inner.emit(_WalkLines(variables, place.prefix, targets, (*place.spare, *idle)))

        return _WalkPlan(inner.price, emit)

    def _leaf(self, form: int, count: int, prefix: int) -> _WalkPlan | None:
        ops, weight = self._table(prefix).circuit(form), self._weight
        if count < _LEAF and touched(ops) >> count & (1 << _LEAF - count) - 1:
            return None  # the table borrowed a fourth input that is not there
        price = sum(
            [weight(care.bit_count() + (prefix if line == _LEAF else 0)) for line, care, _ in ops]
        )

        def emit(place: _WalkLines) -> list[Op]:
            lines, (extra_care, extra_ones) = place.variables, place.prefix
            return [
                (
                    place.targets[0],
                    scatter_bits(c, lines) | extra_care,
                    scatter_bits(o, lines) | extra_ones,
                )
                if line == _LEAF
                else (lines[line], scatter_bits(c, lines), scatter_bits(o, lines))
                for line, c, o in ops
            ]

        return _WalkPlan(price, emit)

    def _monomials(self, forms: _Forms, count: int, prefix: int) -> _WalkPlan:
        """One gate a monomial, fanned out to the outputs that have it."""
        users = rank.rows_and_columns(joined(forms, count), len(forms), 1 << count)[1]
        terms = sorted((fan_out_order(mask), term) for term, mask in enumerate(users) if mask)
        weight = self._goal.weight
        price = 0.0
        for outputs, term in terms:
            gate = weight(prefix + term.bit_count())
            price += gate + min(gate, _FAN_OUT * weight(1)) * (len(outputs) - 1)

        def emit(place: _WalkLines) -> list[Op]:
            ops = []
            for outputs, term in terms:
                lines = scatter_bits(term, place.variables)
                cube = place.prefix[0] | lines, place.prefix[1] | lines
                ops += fanned_out(cube, mask_of(place.targets[j] for j in outputs), self._goal)
            return ops

        return _WalkPlan(price, emit)

    def _in_groups(self, forms: _Forms, count: int, prefix: int, groups: list[slice]) -> _WalkPlan:
        """Do each group of outputs in turn, borrowing the lines of the others."""
        plans = [self.plan(forms[group], count, prefix, True) for group in groups]

        def emit(place: _WalkLines) -> list[Op]:
            ops = []
            for group, plan in zip(groups, plans, strict=True):
                others = place.targets[group.stop :][::-1] + place.targets[: group.start]
                ops += plan.emit(
                    place._replace(targets=place.targets[group], spare=place.spare + others)
                )
            return ops

        return _WalkPlan(sum(plan.price for plan in plans), emit)

    def _separately(self, forms: _Forms, count: int, prefix: int) -> _WalkPlan:
        return self._in_groups(forms, count, prefix, [slice(j, j + 1) for j in range(len(forms))])

    def _one_apart(self, forms: _Forms, count: int, prefix: int) -> _WalkPlan:
        last = len(forms) - 1
        return self._in_groups(forms, count, prefix, [slice(0, last), slice(last, last + 1)])

    def _expansions(self, form: int, count: int, prefix: int, spare: bool) -> Iterator[_WalkPlan]:
        """Davio's expansions on the last variable, which frees its line for one of the parts."""
        low, slope = parted(form, count - 1, 2)
        under = self.plan((slope,), count - 1, prefix + 1, spare)
        for positive in (
            (True, False) if count <= _LEAF + 1 + (2 if self._expands else 0) else (True,)
        ):
            plain = self.plan((low if positive else low ^ slope,), count - 1, prefix, True)

            def emit(
                place: _WalkLines, plain: _WalkPlan = plain, positive: bool = positive
            ) -> list[Op]:
                rest, last = place.variables[:-1], place.variables[-1]
                first = plain.emit(place._replace(variables=rest, spare=(*place.spare, last)))
                prefixed = _under(place.prefix, last, positive)
                return first + under.emit(place._replace(variables=rest, prefix=prefixed))

            yield _WalkPlan(plain.price + under.price, emit)

    def _rough_pricer(self, count: int, outputs: int, prefix: int) -> rank.Pricer:
        if outputs > 1 or count > _LEAF:
            return cache(term_pricer(self._goal, count, outputs, prefix))
        table = self._table(prefix)
        steps, scale = table.steps, table.scale
        return lambda form: steps[form] * scale

    def _typical_price(self, count: int, outputs: int, prefix: int) -> float:
        """Guess the price of random functions."""
        weight, rows = self._goal.table_weight, 1 << count
        gates = _TYPICAL_GATES * rows**0.5
        per_row = _TYPICAL_ROW_PRICE * weight(2) * (1 if count > _LEAF else _LEAF_DISCOUNT)
        alone = per_row * rows + gates * (weight(prefix + min(count, 2)) - weight(min(count, 2)))
        gate = weight(prefix + (count + 1) // 2) if count <= _LEAF else weight(3)
        return min(outputs * alone, rows * (gate + _FAN_OUT * weight(1) * (outputs - 1) / 2))

    def _cuts(self, forms: _Forms, count: int, prefix: int) -> list[int]:
        """Return the most promising sizes for Y."""
        whole, outputs, weight = joined(forms, count), len(forms), self._goal.table_weight
        estimates = []
        lows = (
            range(count // 2 - 2, count // 2 + 3)
            if count > _MAX_ORDERED_INPUTS
            else range(2, count + 1)
        )
        for low in lows:
            high = count - low
            if not high and outputs == 1 and prefix < 2:
                continue
            terms = len(echelon(rank.rows_and_columns(whole, outputs << high, 1 << low)[0]))
            step, use = self._typical(low, 1, 0), self._typical(high, outputs, prefix + 1)
            # A side of full rank can have single monomials as its basis.
            prices = [step + use]
            if terms + 1 >= 1 << low:
                prices.append(weight((low + 1) // 2) + use)
            if terms + 1 >= outputs << high:
                prices.append(step + weight(prefix + 1 + (high + 1) // 2))
            estimates.append(((terms + 1) * min(prices), low))
        tried = min(1 + self._breadth + (count == self._inputs), _MAX_CUTS)
        return [low for _, low in sorted(estimates)[:tried]]

    def _cut(self, forms: _Forms, count: int, prefix: int, low: int) -> _WalkPlan:
        high, outputs = count - low, len(forms)
        rows, columns = rank.rows_and_columns(joined(forms, count), outputs << high, 1 << low)
        # The terms that read only S, or only Y, need no borrowed line if that lowers the rank.
        only_high = only_low = 0
        if len(echelon(columns[1:])) < len(echelon(columns)):
            only_high, columns[0], rows = columns[0], 0, [row & ~1 for row in rows]
        if outputs == 1 and high and not prefix:
            only_low, rows[0], columns = rows[0], 0, [column & ~1 for column in columns]
        direct_high = self.plan(parted(only_high, high, outputs), high, prefix, True)
        direct_low = self.plan((only_low,), low, prefix, True)
        step_price, use_price = self._pricer(low, 1, 0), self._pricer(high, outputs, prefix + 1)
        price, basis, uses, total = rank.tour(rows, columns, step_price, use_price)
        steps = [*basis, total]
        if len(basis) + 1 < 1 << low or len(basis) + 1 >= outputs << high:
            other_price, basis, others, total = rank.tour(columns, rows, use_price, step_price)
            if other_price < price:
                steps, uses = others, [total, *basis]
        stages = [
            (
                self.plan(parted(use, high, outputs), high, prefix + 1, True),
                self.plan((step,), low, 0, True),
            )
            for use, step in zip(uses, steps, strict=True)
        ]
        return _walk_plan(stages, direct_high, direct_low, low)


def _walk_plan(
    stages: list[tuple[_WalkPlan, _WalkPlan]],
    direct_high: _WalkPlan,
    direct_low: _WalkPlan,
    low: int,
) -> _WalkPlan:
    """Alternate uses and steps of the borrowed line."""

    def emit(place: _WalkLines) -> list[Op]:
        lows, highs = place.variables[:low], place.variables[low:]
        walker, others = place.spare[0], place.spare[1:]
        using = _WalkLines(highs, _under(place.prefix, walker), place.targets, others + lows)
        idle = others + highs + place.targets + bits(place.prefix[0])
        stepping = _WalkLines(lows, ALWAYS, (walker,), idle)
        ops = [op for use, step in stages for op in use.emit(using) + step.emit(stepping)]
        ops += direct_high.emit(place._replace(variables=highs, spare=place.spare + lows))
        return ops + direct_low.emit(place._replace(variables=lows, spare=place.spare + highs))

    price = sum(use.price + step.price for use, step in stages)
    return _WalkPlan(price + direct_high.price + direct_low.price, emit)
