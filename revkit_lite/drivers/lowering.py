"""Choose among the programs for a circuit, each by its own count.

The candidates for more ancillas, for measurement or for a higher effort include all those without.
So none of these can give more T gates. For that, the numbers of ancillas that are tried come from a
list that does not depend on how many are allowed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from operator import itemgetter
from typing import NamedTuple

from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.analysis.tags import Followed, Tags
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.forms import CircuitForms
from revkit_lite.drivers.progress import Listener
from revkit_lite.ir.clifford_t import T_GATES, Statement, count
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, most_controls
from revkit_lite.mapping.clifford_t.cancelling import cancelled
from revkit_lite.mapping.clifford_t.lowering import lowered, written
from revkit_lite.mapping.clifford_t.roles import fewest_t_gates
from revkit_lite.passes.cx_savings import arranged_for_cx
from revkit_lite.steering.budgets import Reduction

_TARGET = itemgetter(2)  # of a step; each ancilla that is used is one
_LONG = 5_000  # gates once they are opened, from which few numbers of ancillas are tried
_SCRATCH_PER_CONTROL = 4  # the parities that put all T gates of a Toffoli gate in one layer
_LESSER_SHARE = 0.25  # of the work of a reduction, for each after the first


class Lowered(NamedTuple):
    """Steps with their wide gates opened, and the statements made of them."""

    opened: Sequence[Step]
    statements: list[Statement]
    rank: tuple[float, ...] = ()  # of the best, before its Clifford gates cancel


def ancilla_budgets(is_sparse: bool = False) -> Iterator[int]:
    """Yield the numbers of ancillas to try.

    >>> tuple(list(takewhile((30).__gt__, ancilla_budgets(x))) for x in (False, True))
    ([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 22, 27], [0, 1, 3, 9, 27])
    """
    budget = 0
    while True:
        yield budget
        budget += max(2 * budget if is_sparse else budget // 4, 1)


class Lowering:
    """Arrange, open, lower, choose and check.

    `constants` has an entry for each line. The `least` ancillas are there whatever the call allows.
    """

    def __init__(
        self,
        steps: list[Step],
        constants: Sequence[int | None],
        call: CallOptions,
        rank: Callable[[list[Statement]], tuple[int, ...]],
        measure: bool = False,
        least: int = 0,
    ) -> None:
        self._steps, self._call, self._rank, self._measure = steps, call, rank, measure
        sizes = [len(controls) for _, controls, _ in steps if len(controls) > 1]
        self._ladder, self._width = max(sizes, default=2) - 2, len(constants)
        useful = self._ladder + sum(sizes) - len(sizes) + 1  # for a ladder, and for every product
        useful += _SCRATCH_PER_CONTROL * sum(sizes) if call.objective.saves_layers else 0
        self._least = least
        self._ample = max(min(useful if call.ancillas else 0, MAX_LINES - self._width), self._least)
        self._added = max(min(call.ancillas, self._ample), self._least)
        self._constants = (*constants, *(0,) * self._ample)
        self._is_long = len(steps) + 4 * (sum(sizes) - 2 * len(sizes)) > _LONG
        self._is_classical = all(turns == NOT for turns, _, _ in steps)
        learns = self._is_classical and not call.objective.saves_cx
        self._forms = CircuitForms(
            steps, self._constants, self._width, call.budget.learned_bits if learns else 0
        )

    def best(self, listener: Listener | None = None, leaves_wide: bool = False) -> Lowered:
        """Return the best program, unchecked. Wide gates may be left for another tool to open."""
        best = Best[Lowered](lambda each: self._rank(each.statements), listener)
        saves_cx = self._call.objective.saves_cx
        for candidate in self._for_cx(leaves_wide) if saves_cx else self._for_t_gates(best):
            best.offer("clifford_t", candidate)
            if self._call.meter.expired():
                break
        opened, statements, _ = best.found
        if self._call.budget.searches and not saves_cx:
            statements = cancelled(statements, len(self._constants))
        return Lowered(opened, statements, best.rank)

    def confirm(self, found: Lowered) -> int:
        """Raise unless a program is the circuit. Return its global phase, in eighths of a turn."""
        constants = self._constants[: self._width + self._added]
        return confirmed_phase(self._steps, found.opened, found.statements, constants)

    def _for_cx(self, leaves_wide: bool) -> Iterator[Lowered]:
        starts, constants = [self._steps], self._constants[: self._width + self._added]
        if self._call.budget.cx_moves and self._is_classical:
            ops, goal = ops_of_steps(self._steps), self._call.goal(self._width)
            other = arranged_for_cx(ops, goal, self._call.budget.cx_moves)
            starts += [steps_of_ops(other)] if other != ops else []
        for steps in starts:
            forms = self._forms.of(steps, self._added, False)
            forms += self._forms.of(steps, self._added, True) if self._measure else []
            if leaves_wide and self._ladder:
                forms.append(Tags(constants).followed(steps))
            yield from (Lowered(each.steps, lowered(each, self._measure, True)) for each in forms)

    def _for_t_gates(self, best: Best[Lowered]) -> Iterator[Lowered]:
        """The searches come last, so that a time limit cuts those."""
        from revkit_lite.mapping.clifford_t.reducing import is_in_reach

        call, reducible = self._call, list[tuple[int, Followed]]()
        work = (
            max((each.work for each in call.budget.reductions), default=0)
            if self._is_classical
            else 0
        )
        for measure in (True, False) if self._measure else (False,):
            for followed in self._by_budgets(measure):
                if call.objective.saves_layers:
                    yield from self._in_layers(followed, measure)
                elif work and not measure and is_in_reach(followed, work):
                    yield (found := Lowered(followed.steps, written(followed, False, False)))
                    reducible.append((count(found.statements, T_GATES), followed))
                    continue
                elif self._is_long and best and fewest_t_gates(followed, measure) >= best.cost:
                    continue
                yield Lowered(followed.steps, written(followed, measure, False))
        for seed, reduction in enumerate(call.budget.reductions):
            yield from self._reduced(reducible, seed, reduction)

    def _by_budgets(self, measure: bool) -> Iterator[Followed]:
        """Yield the forms by the ancillas that they need, so that more of those only add forms."""
        ample, seen = self._forms.of(self._steps, self._ample, measure), list[Followed]()
        if self._ample == self._least:
            yield from ample
            return
        needs = [max(self._ancillas_of(each), self._least) for each in ample]
        listed = takewhile(max(needs).__gt__, ancilla_budgets(self._is_long))
        tried = {*listed, self._ladder, self._ladder + 1}
        tried = {self._least, *(budget for budget in tried if self._least < budget < max(needs))}
        for budget in takewhile(self._added.__ge__, sorted(tried.union(needs))):
            forms = self._forms.of(self._steps, budget, measure) if budget in tried else []
            for each in forms + [x for x, need in zip(ample, needs, strict=True) if need == budget]:
                if each not in seen:
                    seen.append(each)
                    yield each

    def _ancillas_of(self, followed: Followed) -> int:
        return max(max(map(_TARGET, followed.steps), default=0) + 1 - self._width, 0)

    def _in_layers(self, followed: Followed, measure: bool) -> Iterator[Lowered]:
        from revkit_lite.mapping.clifford_t.layers import in_layers
        from revkit_lite.mapping.clifford_t.timing import moves_of

        if self._is_classical and most_controls(followed.steps) == 2:
            used, width = self._width + self._ancillas_of(followed), self._width + self._added
            for statements in in_layers(moves_of(followed), used, width, measure):
                yield Lowered(followed.steps, statements)

    def _reduced(
        self, forms: list[tuple[int, Followed]], seed: int, reduction: Reduction
    ) -> Iterator[Lowered]:
        """Search from each form that has fewer T gates than all before it."""
        from revkit_lite.mapping.clifford_t.reducing import is_in_reach, with_fewer_t_gates

        fewest, share = math.inf, 1.0
        for t_count, followed in forms:
            if t_count < fewest and is_in_reach(followed, share * reduction.work):
                meter = self._call.meter.part(share * reduction.work, share * reduction.patience)
                yield Lowered(followed.steps, with_fewer_t_gates(followed, seed, meter))
                fewest, share = t_count, _LESSER_SHARE
