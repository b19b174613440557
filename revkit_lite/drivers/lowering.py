"""Choose among the programs for a circuit, each by its own count.

The candidates for more ancillas, for measurement or for a higher effort include all those without.
So none of these can give more T gates. For that, the numbers of ancillas that are tried come from a
list that does not depend on how many are allowed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from revkit_lite.analysis.dependencies import learned
from revkit_lite.analysis.program_check import confirmed_phase
from revkit_lite.analysis.tags import Followed, Tags
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.progress import Listener
from revkit_lite.ir.clifford_t import T_GATES, Statement, count
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.ir.ops import ops_of_steps, steps_of_ops
from revkit_lite.ir.steps import NOT, Step, most_controls, support_of
from revkit_lite.mapping.clifford_t.accumulating import accumulated
from revkit_lite.mapping.clifford_t.cancelling import cancelled
from revkit_lite.mapping.clifford_t.lowering import lowered, written
from revkit_lite.mapping.holding import with_held_products
from revkit_lite.passes.cx_savings import arranged_for_cx
from revkit_lite.passes.opening import with_ladders

_LONG = 5_000  # gates, from which few numbers of ancillas are tried
_SCRATCH_PER_CONTROL = 4
_MAX_LEARNED_GATES, _MAX_ROW_BITS = 2_000, 22
_LESSER_SHARE = 0.25  # of the work of a reduction, for each after the first


class Lowered(NamedTuple):
    """Steps with their wide gates opened, and the statements made of them."""

    opened: Sequence[Step]
    statements: list[Statement]
    rank: tuple[float, ...] = ()  # of the best, before its Clifford gates cancel


def rungs(is_sparse: bool = False) -> Iterator[int]:
    """Yield the numbers of ancillas to try.

    >>> list(takewhile((30).__gt__, rungs())), list(takewhile((30).__gt__, rungs(True)))
    ([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 18, 22, 27], [0, 1, 3, 9, 27])
    """
    rung = 0
    while True:
        yield rung
        rung += max(2 * rung if is_sparse else rung // 4, 1)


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
        useful += _SCRATCH_PER_CONTROL * sum(sizes) * call.objective.saves_layers
        self._least = least
        self._ample = max(min(useful * bool(call.ancillas), MAX_LINES - self._width), self._least)
        self._added = max(min(call.ancillas, self._ample), self._least)
        self._constants = (*constants, *(0,) * self._ample)
        self._tags: dict[tuple[Step, ...], list[Tags]] = {}
        self._is_classical = all(turns == NOT for turns, _, _ in steps)

    def best(self, listener: Listener | None = None, leaves_wide: bool = False) -> Lowered:
        """Return the best program, unchecked. Wide gates may be left for another tool to open."""
        best = Best[Lowered](lambda each: self._rank(each.statements), listener)
        saves_cx = self._call.objective.saves_cx
        for candidate in self._for_cx(leaves_wide) if saves_cx else self._for_t_gates():
            best.offer("clifford_t", candidate)
            if self._call.meter.expired():
                break
        opened, statements, _ = best.found
        cancels = self._call.budget.searches and not saves_cx
        return Lowered(opened, cancelled(statements) if cancels else statements, best.rank)

    def confirm(self, found: Lowered) -> int:
        """Raise unless a program is the circuit. Return its global phase, in eighths of a turn."""
        constants = self._constants[: self._width + self._added]
        return confirmed_phase(self._steps, found.opened, found.statements, constants)

    def _for_cx(self, leaves_wide: bool) -> Iterator[Lowered]:
        starts, constants = [self._steps], self._constants[: self._width + self._added]
        if self._call.budget.cx_moves and self._is_classical:
            ops, goal = ops_of_steps(self._steps), self._call.goal(self._width)
            other = arranged_for_cx(ops, goal, self._call.budget.cx_moves)
            starts += [steps_of_ops(other)] * (other != ops)
        for steps in starts:
            forms = self._forms(steps, self._added, self._measure)
            if leaves_wide and self._ladder:
                forms.append(Tags(constants).followed(steps))
            yield from (Lowered(each.steps, lowered(each, self._measure, True)) for each in forms)

    def _for_t_gates(self) -> Iterator[Lowered]:
        """The searches come last, so that a time limit cuts those."""
        records, fewest = list[Followed](), math.inf
        for measure in (True, False) if self._measure else (False,):
            for forms in self._by_rungs(measure):
                found = [Lowered(each.steps, written(each, measure, False)) for each in forms]
                yield from found
                if self._call.objective.saves_layers:
                    yield from self._in_layers(forms, measure)
                elif self._call.budget.reductions and self._is_classical and not measure:
                    counts = [count(each.statements, T_GATES) for each in found]
                    if min(counts) < fewest:
                        records.append(forms[counts.index(fewest := min(counts))])
        for index, followed in enumerate(records):
            yield from self._reduced(followed, _LESSER_SHARE if index else 1)

    def _by_rungs(self, measure: bool) -> Iterator[list[Followed]]:
        """Yield the new forms for each rung, up to those that have all the lines that they want."""
        ample = self._forms(self._steps, self._ample, measure)
        if self._ample == self._least:
            yield ample
            return
        wanted = max(max(support_of(each.steps), default=0) for each in ample) + 1 - self._width
        listed = takewhile(wanted.__gt__, rungs(len(self._steps) > _LONG))
        tried = {*listed, self._ladder, self._ladder + 1}
        yield (last := self._forms(self._steps, self._least, measure))
        for rung in sorted(rung for rung in tried if self._least < rung < wanted):
            if rung <= self._added and (forms := self._forms(self._steps, rung, measure)) != last:
                yield (last := forms)
        if wanted <= self._added and ample != last:
            yield ample

    def _forms(self, steps: list[Step], added: int, measure: bool) -> list[Followed]:
        """Return the steps with at most two controls each, and with products held."""
        constants = self._constants[: self._width + added]
        narrow, spare = with_ladders(steps, constants, measure)
        forms = []
        for tags in self._tags_for(narrow):
            plain = held = tags.followed(narrow)
            if spare and measure:
                held = tags.followed(accumulated(plain, tags, spare))
            elif spare:
                held = tags.followed(with_held_products(plain.steps, constants, spare))
            forms += [held] if measure or len(held.steps) == len(plain.steps) else [held, plain]
        return forms

    def _tags_for(self, steps: list[Step]) -> list[Tags]:
        """Beside the plain tags, those that know all sums, on all rows if that is quick."""
        limit, inputs = self._call.budget.learned_bits, self._constants.count(None)
        if self._call.objective.saves_cx or not (limit and self._is_classical):
            return [Tags(self._constants)]
        gates = sum(len(controls) == 2 for _, controls, _ in steps)
        if not 1 < gates <= _MAX_LEARNED_GATES or most_controls(steps) > 2:
            return [Tags(self._constants)]
        if (key := tuple(steps)) not in self._tags:
            is_quick = (
                inputs <= _MAX_ROW_BITS and gates * min(gates, 1 << inputs) << inputs <= limit
            )
            self._tags[key] = [Tags(self._constants), learned(steps, self._constants, is_quick)]
        return self._tags[key]

    def _in_layers(self, forms: list[Followed], measure: bool) -> Iterator[Lowered]:
        from revkit_lite.mapping.clifford_t.layers import in_layers
        from revkit_lite.mapping.clifford_t.timing import moves_of

        for followed in forms if self._is_classical else ():
            used = max([self._width, *(line + 1 for line in support_of(followed.steps))])
            for statements in in_layers(
                moves_of(followed), used, self._width + self._added, measure
            ):
                yield Lowered(followed.steps, statements)

    def _reduced(self, followed: Followed, share: float) -> Iterator[Lowered]:
        from revkit_lite.mapping.clifford_t.reducing import is_in_reach, with_fewer_t_gates

        for seed, (work, patience) in enumerate(self._call.budget.reductions):
            if most_controls(followed.steps) == 2 and is_in_reach(followed, share * work):
                meter = self._call.meter.part(share * work, share * patience)
                yield Lowered(followed.steps, with_fewer_t_gates(followed, seed, meter))
