"""Find rows that fire the gates which a sample leaves idle. A wrong gate shows only where it fires.

The first way sets a gate's controls in the middle of a real run, and runs the circuit backwards.
That is exact unless an ancilla is in use there. Gates that are still idle are traced back through
the circuit's graph. Some gates of a right circuit can never fire, so nothing is promised.
"""

from collections.abc import Iterable, Sequence

from revkit_lite.analysis.proof.aiming import rows_for
from revkit_lite.analysis.simulation.sampling import Sample, fired, joined
from revkit_lite.ir.beats import Beat, beating, no_beat
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, GraphBuilder
from revkit_lite.ir.steps import Step

_MAX_TARGETS = 512  # the widest gates, since a narrow one that is idle mostly cannot fire at all
_ROWS_EACH = 4  # so that what a gate flips shows under several values of the other lines
_MAX_GRAPH_STEPS = 50_000  # a graph of these takes about a second


def firing_rows(
    steps: Sequence[Step], start: Sample, free_lines: int, beat: Beat = no_beat
) -> Sample:
    """Return further rows of the first `free_lines` lines. The other lines start as 0.

    >>> wide = (2, tuple(range(40)), 40)
    >>> rows = firing_rows([wide], Sample([0b0110] * 40 + [0], 1), 40)
    >>> rows.row(rows.full) == 2**40 - 1
    True
    """
    idle, end = _idle(beating(steps, beat), start, range(len(steps)))
    if not idle or not start.rows:
        return Sample([0] * free_lines, 0)
    idle = sorted(idle, key=lambda position: -len(steps[position][1]))[:_MAX_TARGETS]
    planes, rows = _backwards(steps, end, idle, beat)
    found, ancillas = Sample(planes[:free_lines], rows), [0] * (len(planes) - free_lines)
    missed, _ = _idle(beating(steps, beat), Sample([*found.planes, *ancillas], rows), idle)
    if reachable := [position for position in missed if position < _MAX_GRAPH_STEPS]:
        return joined([found, _through_the_graph(steps, len(planes), free_lines, reachable)])
    return found


def _idle(steps: Iterable[Step], start: Sample, among: Sequence[int]) -> tuple[list[int], Sample]:
    """Return those of some positions whose gates never fire, and the states at the end."""
    planes, full, idle = list(start.planes), start.full, set[int]()
    for position, (_, controls, target) in enumerate(steps):
        if rows := fired(controls, planes, full):
            planes[target] ^= rows
        else:
            idle.add(position)
    return [position for position in among if position in idle], Sample(planes, start.rows)


def _backwards(steps: Sequence[Step], end: Sample, targets: Sequence[int], beat: Beat) -> Sample:
    rows = _ROWS_EACH * len(targets)
    planes, available = joined([end] * -(-rows // end.rows))
    planes, full = [plane >> available - rows for plane in planes], (1 << rows) - 1
    slots = {
        position: (1 << _ROWS_EACH) - 1 << _ROWS_EACH * k for k, position in enumerate(targets)
    }
    for position in beating(range(len(steps))[::-1], beat):
        _, controls, target = steps[position]
        planes[target] ^= fired(controls, planes, full)
        for control in controls if position in slots else ():
            line, slot = line_of(control), slots[position]
            planes[line] = planes[line] | slot if control >= 0 else planes[line] & ~slot
    return Sample(planes, rows)


def _through_the_graph(
    steps: Sequence[Step], width: int, free_lines: int, targets: Sequence[int]
) -> Sample:
    builder, fires = GraphBuilder(free_lines), list[int]()
    held = [*builder.inputs, *[FALSE] * (width - free_lines)]
    for _, controls, target in steps[: max(targets) + 1]:
        fires.append(builder.all_of([held[line_of(c)] ^ (c < 0) for c in controls]))
        held[target] = builder.xor(held[target], fires[-1])
    graph = builder.graph([fires[position] for position in targets])
    return rows_for(graph, [literal for literal in graph.outputs if literal != FALSE])
