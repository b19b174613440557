"""Split a range of integers into the runs on which a step function is constant, by bisection."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


class Run(NamedTuple):
    """The integers from `low` to `high`, and the value there if it is known."""

    low: int
    high: int
    value: int | None = None


def halves(run: Run) -> list[Run]:
    """Split a run of two or more at its roundest number, where most steps lie."""
    if run.low < 0 <= run.high:
        middle = 0
    else:
        kept = (run.low ^ run.high).bit_length() - 1
        middle = run.high >> kept << kept
    return [Run(run.low, middle - 1), Run(middle, run.high)]


def runs_of(
    values_on: Callable[[Sequence[Run]], Iterable[int | None]], start: Iterable[Run], most: int
) -> list[Run]:
    """Return the runs in order. At `most` so many are kept open, at the ends of unknown stretches.

    >>> def is_big(runs):
    ...     return [None if x.low**2 <= 50 < x.high**2 else int(x.low**2 > 50) for x in runs]
    >>> runs_of(is_big, [Run(0, 10**30)], most=4)[0]
    Run(low=0, high=7, value=0)
    """
    done, waiting = list[Run](), [Run(low, high) for low, high, _ in start]
    while waiting:
        pairs = zip(waiting, values_on(waiting), strict=True)
        found = [run._replace(value=value) for run, value in pairs]
        unknown = [run for run in found if run.value is None and run.low < run.high]
        if len(unknown) > most:
            ends = {end for run in merged(unknown) for end in (run.low, run.high)}
            unknown = [run for run in unknown if run.low in ends or run.high in ends]
        kept = set(unknown) if len(unknown) <= most else set()
        done += (run for run in found if run not in kept)
        waiting = [half for run in sorted(kept) for half in halves(run)]
    return merged(done)


def merged(runs: Iterable[Run]) -> list[Run]:
    """Return some runs in order, with neighbours of one value joined."""
    result: list[Run] = []
    for run in sorted(runs, key=lambda run: run.low):
        if result and (result[-1].high + 1, result[-1].value) == (run.low, run.value):
            result[-1] = result[-1]._replace(high=run.high)
        else:
            result.append(run)
    return result


def clipped(runs: Iterable[Run], low: int, high: int) -> list[Run]:
    """Return the parts of some runs that lie in a range."""
    inside = (run for run in runs if run.low <= high and low <= run.high)
    return [Run(max(run.low, low), min(run.high, high), run.value) for run in inside]


class Window(NamedTuple):
    """The 2^bits integers from `base` on. The place of each is its low bits XOR those of `base`."""

    base: int
    bits: int


def window_of(low: int, high: int) -> Window:
    """Return the least window that holds a range.

    >>> window_of(-3, 7), window_of(100, 140)
    (Window(base=-8, bits=4), Window(base=96, bits=6))
    """
    bits = max((high - low).bit_length(), 1)
    while (base := low >> bits - 1 << bits - 1) + (1 << bits) <= high:
        bits += 1
    return Window(base, bits)
