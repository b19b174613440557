"""Choose where to cut a cone, by dynamic programming over a few of its narrowest places.

The model is a chain. A stretch that fits is computed and undone. One that does not is cut: the
part before the cut runs twice, to store and to erase, and both parts lose the stored lines.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cache

from revkit_lite.synthesis.graphs.ordering import cut_widths

_PLACES, _LARGE_CONE = 14, 2000  # every pair of places is priced
_GRAINS = 64  # the model counts lines in this many steps, rounding down


def good_cuts(
    order: Sequence[int], last: dict[int, int], done: Sequence[int], ancillas: int
) -> list[tuple[float, int]]:
    """Return a few positions to cut at, the best first, each with the cost that the model expects.

    `done[p]` counts the ANDs before position p that need a line, and `last` has the last reader of
    each node. The cost is infinite where the model sees no way, as it knows no groups.

    >>> good_cuts(range(8), {node: node + 1 for node in range(7)}, range(9), 5)[0]
    (22, 1)
    """
    widths, total = cut_widths(order, last), done[-1]
    # The first few nodes are always a narrow place, but in a large cone storing them gets nowhere.
    least = total // (2 * _PLACES) if total > _LARGE_CONE else 0
    windows: dict[int, int] = {}
    for position in range(1, len(order)):
        if 0 < widths[position] <= ancillas and done[position] > least:
            window = (done[position] - 1) * _PLACES // total
            if widths[position] <= widths[windows.get(window, position)]:
                windows[window] = position
    # The first place after which the rest fits is often the best, however wide it is.
    fitting = (
        p for p in range(1, len(order)) if done[p] and total - done[p] + widths[p] <= ancillas
    )
    places = sorted({0, *windows.values(), next(fitting, 0), len(order)})
    born = [[0] * (len(places) + 1) for _ in places]  # by stretch, the nodes that cross each place
    for position, node in enumerate(order):
        if node in last:
            start = bisect_right(places, position) - 1
            for crossed in range(start + 1, bisect_right(places, last[node])):
                born[start][crossed] += 1
    grain = ancillas // _GRAINS + 1

    @cache
    def stored(start: int, end: int) -> int:
        return sum(born[stretch][end] for stretch in range(start, end))

    @cache
    def cost(start: int, end: int, lines: int) -> float:
        ands = done[places[end]] - done[places[start]]
        kept = min(stored(start, end), ands)
        if ands - kept <= lines:
            return 2 * ands - kept
        return min(
            (through(start, cut, end, lines) for cut in range(start + 1, end)), default=math.inf
        )

    def through(start: int, cut: int, end: int, lines: int) -> float:
        left = lines - stored(start, cut)
        left -= left % grain if start > 0 or end < len(places) - 1 else 0
        if left < 0 or (rest := cost(cut, end, left)) == math.inf:
            return math.inf
        return rest + 2 * cost(start, cut, left)

    end = len(places) - 1
    ranked = sorted((through(0, cut, end, ancillas), p) for cut, p in enumerate(places[1:-1], 1))
    if ranked and ranked[0][0] < math.inf:
        return [each for each in ranked[:2] if each[0] < math.inf]
    # Failing that, the cut that takes the most off the larger part, net of what it stores.
    gains = [(min(done[p], total - done[p]) - widths[p], p) for p in places[1:-1]]
    return [(math.inf, p) for gain, p in sorted(gains)[-1:] if gain > 0]
