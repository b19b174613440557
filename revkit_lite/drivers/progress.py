"""What each pass gained, as it is reported to a callback or a progress bar."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import attrs

from revkit_lite.drawing.comparison import number_text
from revkit_lite.ir.arguments import import_extra, number_repr
from revkit_lite.ir.errors import RevkitError
from revkit_lite.steering.meter import Meter, Pulse

PLAN_VERDICT = "the plan is "  # starts the name of the report on its proof
PLAN_STEP = "plan: "  # starts the name of a report that tells one step of the chosen plan
WORKING = "working: "  # starts the name of a report on a stage that has not ended


@attrs.frozen
class PassReport:
    """One finished pass, with the cost of the best circuit before it and after it.

    Long work is reported every two seconds too, as "working: " and its stage, with no gain.
    Until there is a circuit, both costs are infinite.

    >>> PassReport("templates", 40, 31).gain
    9
    """

    name: str
    cost_before: float = attrs.field(repr=number_repr)
    cost_after: float = attrs.field(repr=number_repr)

    @property
    def gain(self) -> float:
        """How much the pass took off the best cost."""
        return 0 if self.cost_before == self.cost_after else self.cost_before - self.cost_after


Listener = Callable[[PassReport], object]
Progress = Listener | bool | None


@contextmanager
def listening(
    progress: Progress, meter: Meter, first_cost: Callable[[], float] = lambda: math.inf
) -> Iterator[Listener | None]:
    """Yield the callback that a `progress` argument stands for, and give a meter its pulse."""
    with _callback(progress) as callback:
        if callback is None:
            yield None
            return
        cost: float | None = None

        def listener(report: PassReport) -> None:
            nonlocal cost
            cost, pulse.last = report.cost_after, time.monotonic()
            callback(report)

        def report_work(stage: str) -> None:
            so_far = first_cost() if cost is None else cost
            listener(PassReport(WORKING + stage, so_far, so_far))

        meter.pulse = pulse = Pulse(report_work)
        yield listener


@contextmanager
def _callback(progress: Progress) -> Iterator[Listener | None]:
    if callable(progress):
        yield progress
    elif progress is True:
        with import_extra("tqdm.auto", "progress").tqdm(desc="optimize", unit=" passes") as bar:

            def show(report: PassReport) -> None:
                cost = report.cost_after
                after = "" if cost == math.inf else f"cost {number_text(cost)} after "
                bar.set_postfix_str(after + report.name, refresh=False)
                bar.update()

            yield show
    elif progress is None or progress is False:
        yield None
    else:
        raise RevkitError(f"progress must be True, None or a callable, not {progress!r}")
