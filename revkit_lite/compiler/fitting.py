"""Fit the cheapest of a function's plans on some ancillas, or say why none fits."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from revkit_lite.algebra.integers import narrowing
from revkit_lite.compiler.blocks.builder import BlockLibrary, OutOfAncillasError
from revkit_lite.compiler.plans import Plans
from revkit_lite.compiler.stage4_place.placing import Placed, placed
from revkit_lite.compiler.stage5_emit.targets import ToffoliTarget
from revkit_lite.ir.blocks import steps_of_call
from revkit_lite.ir.errors import LimitError, RevkitError, dropped_assertions
from revkit_lite.ir.function import NARROW_INPUTS, structure_of, words_of
from revkit_lite.ir.limits import MAX_LINES, check_limit
from revkit_lite.ir.steps import Step
from revkit_lite.steering.meter import CutOffError, Meter


def too_few(ancillas: int, enough: int | None) -> LimitError:
    """Return the error for too few ancillas."""
    unknown = "time_limit left no time to find how many would do"
    advice = unknown if enough is None else f"{enough} ancillas would do"
    return LimitError(f"no plan fits in {ancillas} ancillas; {advice}")


class Fit:
    """The plans do not depend on the lines, so more lines only widen the choice of blocks.

    >>> from revkit_lite import BooleanFunction
    >>> from revkit_lite.analysis.objectives.toffoli import OBJECTIVE
    >>> from revkit_lite.ir.layout import Layout
    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> fit = Fit(Plans(add, Layout("in_place", 64, 64)), ToffoliTarget(OBJECTIVE), 0, Meter())
    >>> sum(len(controls) == 2 for _, controls, _ in fit.steps())
    61
    """

    def __init__(self, plans: Plans, target: ToffoliTarget, ancillas: int, meter: Meter) -> None:
        self.plans, self.target, self._ancillas, self._meter = plans, target, ancillas, meter
        self.width = min(plans.layout.own_lines + ancillas, MAX_LINES)
        self.library = target.library(meter, self.width)
        self.placed = self._cheapest()
        self.excess: LimitError | None = None  # of a plan that fits, but is too long to write
        try:
            if self.placed:
                target.check_size(self.placed.call, self.width)
        except LimitError as error:
            self.placed, self.excess = None, error

    def _fitting(self, library: BlockLibrary, width: int, stage: str) -> Iterator[Placed]:
        """Yield the plans that fit, of the first group that has any."""
        for group in self.plans.groups():
            is_served = False
            for plan in group:
                library.meter.begin(stage)
                with suppress(OutOfAncillasError):
                    yield placed(plan, library, width)
                    is_served = True
            if is_served:
                return

    def _cheapest(self) -> Placed | None:
        """Past the deadline, the first plan will do."""
        found: list[Placed] = []
        try:
            for each in self._fitting(self.library, self.width, "pricing a plan"):
                found.append(each)
                if self._meter.expired():
                    break
        except CutOffError:
            if not found:
                raise
        return min(found, key=lambda each: each.rank, default=None)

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
        advice = "allow_garbage=True keeps what is lost on further lines" + dropped_assertions()
        if pair := self.plans.collision:
            return RevkitError(f"the function is not one to one: {pair} give the same; {advice}")
        if obstacle := self.plans.obstacle:
            return RevkitError(f"no way to work in place was found: {obstacle}; {advice}")
        if words_of(self.plans.function) or structure_of(self.plans.function):
            return LimitError("its words are too wide, or its XORs too long, to be planned")
        return LimitError(f"in-place synthesis of a table takes at most {NARROW_INPUTS} lines")
