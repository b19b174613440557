"""Fit the cheapest of a function's plans on some ancillas, or say why none fits."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from revkit_lite.algebra.integers import narrowing
from revkit_lite.compiler.blocks.builder import BlockLibrary, OutOfAncillasError
from revkit_lite.compiler.readings import Candidate, Readings
from revkit_lite.compiler.refusals import why_no_plan
from revkit_lite.compiler.stage4_place.placing import Placed, placed
from revkit_lite.compiler.stage5_emit.targets import ToffoliTarget
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.steps import Step
from revkit_lite.steering.meter import CutOffError, Meter


def too_few(ancillas: int, enough: int | None) -> LimitError:
    """Return the error for too few ancillas."""
    unknown = "time_limit left no time to find how many would do"
    advice = unknown if enough is None else f"{enough} ancillas would do"
    return LimitError(f"no plan fits in {ancillas} ancillas; {advice}")


class _Fitted(NamedTuple):
    placed: Placed
    function: BooleanFunction


class Fit:
    """The plans do not depend on the lines, so more lines only widen the choice of blocks.

    >>> from revkit_lite.analysis.objectives.toffoli import OBJECTIVE
    >>> from revkit_lite.ir.layout import Layout
    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> fit = Fit(Readings(add, Layout("in_place", 64, 64)), ToffoliTarget(OBJECTIVE), 0, Meter())
    >>> sum(len(controls) == 2 for _, controls, _ in fit.steps())
    61
    """

    def __init__(self, plans: Readings, target: ToffoliTarget, ancillas: int, meter: Meter) -> None:
        self.plans, self.target, self._ancillas, self._meter = plans, target, ancillas, meter
        self.width = min(plans.layout.own_lines + ancillas, MAX_LINES)
        self.library = target.library(meter, self.width)
        self.placed: Placed | None = None
        self.function = plans.function  # as it was read for the plan, and is proved to be
        if cheapest := self._cheapest():
            self.placed, self.function = cheapest
        self.excess: LimitError | None = None  # of a plan that fits, but is too long to write
        try:
            if self.placed:
                target.check_size(self.placed.call, self.width)
        except LimitError as error:
            self.placed, self.excess = None, error

    def _fitting(self, library: BlockLibrary, width: int, stage: str) -> Iterator[_Fitted]:
        """Yield the plans that fit, of the first group that has any, and the frugal ones."""

        def fitting(group: Iterable[Candidate]) -> Iterator[_Fitted]:
            for plan, function in group:
                library.meter.begin(stage)
                with suppress(OutOfAncillasError):
                    yield _Fitted(placed(plan, library, width), function)

        for group in self.plans.groups():
            if first := next(others := fitting(group), None):
                yield first
                yield from others
                break
        yield from fitting(self.plans.frugal(width))

    def _cheapest(self) -> _Fitted | None:
        """Past the deadline, the first plan will do."""
        found: list[_Fitted] = []
        try:
            for each in self._fitting(self.library, self.width, "pricing a plan"):
                found.append(each)
                if self._meter.expired():
                    break
        except CutOffError:
            if not found:
                raise
        return min(found, key=lambda each: each.placed.rank, default=None)

    @property
    def lines(self) -> int:
        """How many lines the plan takes."""
        return max(len(self.placed.call.lines) if self.placed else 0, self.plans.layout.own_lines)

    def steps(self) -> list[Step]:
        """Return what the plan does to basis states, or nothing if none fits."""
        return steps_of_call(self.placed.call, self._meter.beat) if self.placed else []

    @cached_property
    def fewest_ancillas(self) -> int | None:
        """How many ancillas a plan needs, when none fits, or the fewest found in the time left."""
        if not self.plans or self.excess:
            return None
        meter = self._meter.for_advice()

        def fits(width: int) -> bool:
            library = self.target.library(meter, width)
            return any(self._fitting(library, width, "counting the ancillas that would do"))

        too_few, step, enough = self.width, 1, None
        with suppress(CutOffError):
            while not fits(width := min(too_few + step, MAX_LINES)):
                check_limit("lines", width + 1, MAX_LINES)
                too_few, step = width, 2 * step
            enough = width
            for fewer in narrowing(fits, too_few, width):
                enough = fewer
        return enough and enough - self.plans.layout.own_lines

    def refusal(self) -> RevkitError:
        """Return the error for a function of which no plan fits."""
        if self.excess:
            return self.excess
        if self.plans:
            return too_few(self._ancillas, self.fewest_ancillas)
        return why_no_plan(self.plans.as_meant)
