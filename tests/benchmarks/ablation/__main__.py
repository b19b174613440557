"""Turn each part off in turn: `python -m tests.benchmarks.ablation [--jobs N] [NAME ...]`.

A part is judged on the cases that reach it, suite by suite, until one suite shows that it pays.
"""

import argparse
import math
import time
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from statistics import geometric_mean
from typing import NamedTuple

import revkit_lite as rk
from tests.benchmarks.ablation.suites import SUITES
from tests.benchmarks.ablation.switches import SWITCHES

PAYS = 1.005
SAVES_TIME = 1.25  # on a suite, well above the noise of its timings


class Outcome(NamedTuple):
    costs: tuple[float, ...]
    seconds: float
    reached: frozenset[str] = frozenset()


def outcome_of(case):
    start = time.process_time()
    try:
        costs = case()
    except rk.LimitError:
        costs = (math.inf,)
    return Outcome(costs, time.process_time() - start)


def with_everything(suite):
    """Return each case's outcome, with the switches that it reaches."""
    outcomes, reached = [], set()
    with ExitStack() as stack:
        for name, switch in SWITCHES.items():
            stack.enter_context(switch.watched(partial(reached.add, name)))
        for case in SUITES[suite]():
            reached.clear()
            outcomes.append(outcome_of(case)._replace(reached=frozenset(reached)))
    return outcomes


def ratios(before, after):
    """Return how much dearer a suite has become, by its worst measure, and how much slower."""
    growth = [
        [max(new, 1) / max(old, 1) for old, new in zip(a.costs, b.costs, strict=False)]
        for a, b in zip(before, after, strict=True)
    ]
    seconds = [sum(outcome.seconds for outcome in run) for run in (before, after)]
    return max(map(geometric_mean, zip(*growth, strict=False))), seconds[1] / seconds[0]


def without(baselines, name):
    """Return a line on what one part buys."""
    switch, found = SWITCHES[name], []
    work = {s: sum(o.seconds for o in run if name in o.reached) for s, run in baselines.items()}
    for suite in sorted(filter(work.get, work), key=lambda s: (s != switch.home, work[s])):
        with switch.off():
            after = [
                outcome_of(case) if name in before.reached else before
                for case, before in zip(SUITES[suite](), baselines[suite], strict=True)
            ]
        dearer, slower = ratios(baselines[suite], after)
        found.append(f"{suite} {dearer - 1:+.1%} in x{slower:.2f}")
        if dearer >= PAYS or (switch.is_shortcut and slower >= SAVES_TIME):
            return f"pays  {name}: {'; '.join(found[::-1])}"
    return f"IDLE  {name}: {'; '.join(found) or 'no case reaches it'}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("names", nargs="*", help="the switches; by default all")
    options = parser.parse_args()
    if unknown := set(options.names) - SWITCHES.keys():
        parser.error(f"unknown: {', '.join(sorted(unknown))}; choose from {', '.join(SWITCHES)}")
    # A fresh process for each task, since memoized tables would outlive a switch.
    with get_context("fork").Pool(options.jobs, maxtasksperchild=1) as pool:
        baselines = dict(zip(SUITES, pool.map(with_everything, SUITES, 1), strict=True))
        for suite, run in baselines.items():
            print(f"{suite}: {len(run)} cases, {sum(o.seconds for o in run):.0f} s", flush=True)
        for line in pool.imap_unordered(partial(without, baselines), options.names or SWITCHES):
            print(line, flush=True)


if __name__ == "__main__":
    main()
