"""Give each gate its earliest time, so that gates with T gates in them form few layers.

Those have odd times, and all others take no time at the even ones. Gates that read a line commute,
and so do those that flip it. An AND that would wait for its line takes another.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.blocks import Move, Purpose, Uncompute
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import TRUE


def moves_of(followed: Followed) -> list[Move | Uncompute]:
    """Give NOT gates of at most two controls their purposes. Two on one product make a pair."""
    held, moves = list(followed.starts), list[Move | Uncompute]()
    waiting: dict[int, int] = {}  # the position of a gate without a partner, by its product
    for (_, controls, target), result in zip(followed.steps, followed.results, strict=True):
        before, held[target] = held[target], result
        move = Move(Purpose.FLIP, controls, (target,))
        if len(controls) < 2:
            moves.append(move)
        elif min(before, result) <= TRUE:
            flips = [Move(Purpose.FLIP, (), (target,))] * min(before, result)
            purpose = Purpose.AND if before < result else Purpose.UNAND
            moves += *flips, move._replace(purpose=purpose), *flips
        elif (partner := waiting.pop(before ^ result, None)) is None:
            waiting[before ^ result] = len(moves)
            moves.append(move)
        else:
            moves[partner] = Move(Purpose.RCCX, *moves[partner][1:])
            moves.append(move._replace(purpose=Purpose.RCCX_DAGGER))
    return moves


class Timetable(NamedTuple):
    """The gates of each time, and how many of the further lines they take."""

    slots: list[list[Move | Uncompute]]
    lines: int


def timetable(
    moves: Sequence[Move | Uncompute], measure: bool, further: Sequence[int]
) -> Timetable:
    """Return the gates by their times. The `further` lines are clean, and no gate touches them.

    >>> held = [Move(purpose, (0, 1), (4,)) for purpose in (Purpose.AND, Purpose.UNAND)]
    >>> moves = [*held, *(move._replace(controls=(2, 3)) for move in held)]
    >>> [list(map(len, timetable(moves, True, lines).slots)) for lines in ([], [5])]
    [[0, 1, 1, 1, 1], [0, 2, 2]]
    """
    read, written = Counter[int](), Counter[int]()  # the last time that each line was
    slots: dict[int, list[Move | Uncompute]] = defaultdict(list)
    is_movable, renamed = _erased_ands(moves), dict[int, int]()
    released, taken = list[tuple[int, int]](), 0  # further lines, each with its time

    def now(control: int) -> int:
        return renamed.get(control, control) if control >= 0 else ~renamed.get(~control, ~control)

    for position, given in enumerate(moves):
        move: Move | Uncompute
        if isinstance(given, Uncompute):
            move = Uncompute([tuple(map(now, each)) for each in given.products], now(given.target))
            purpose, controls, targets = Purpose.UNAND, list(chain(*move.products)), [move.target]
        else:
            purpose, controls = given.purpose, list(map(now, given.controls))
            targets = list(map(now, given.targets))
        time = max([written[line_of(control)] for control in controls], default=0)
        if position in is_movable and (busy := max(read[line := targets[0]], written[line])) > time:
            if released and released[0] <= (busy if taken == len(further) else time + 1, -1):
                renamed[line] = heapq.heappop(released)[1]
            elif taken < len(further):
                renamed[line], taken = further[taken], taken + 1
            targets = [now(line)]
        is_alone = purpose in (Purpose.AND, Purpose.UNAND)  # it needs its target's value
        time = max([time, *(max(read[line], written[line] if is_alone else 0) for line in targets)])
        if isinstance(given, Move):
            move = Move(purpose, tuple(controls), tuple(targets))
        is_free = isinstance(given, Uncompute) or (measure and purpose is Purpose.UNAND)
        is_layered = len(controls) == 2 and purpose is not Purpose.SIGN and not is_free
        time = time + 1 | 1 if is_layered else time + time % 2
        slots[time].append(move)
        for line in chain(map(line_of, controls), targets if is_alone else ()):
            read[line] = max(read[line], time)
        for line in targets:
            written[line] = max(written[line], time)
        if purpose is Purpose.UNAND and (line := renamed.pop(_target(given), -1)) >= 0:
            heapq.heappush(released, (time, line))
    return Timetable([slots[time] for time in range(max(slots, default=-1) + 1)], taken)


def _target(move: Move | Uncompute) -> int:
    return move.target if isinstance(move, Uncompute) else move.targets[0]


def _erased_ands(moves: Sequence[Move | Uncompute]) -> set[int]:
    """Return the positions of the ANDs whose line is next cleared, so that any other would do."""
    found, latest = set(), dict[int, int]()
    for position, move in enumerate(moves):
        if isinstance(move, Uncompute) or move.purpose is Purpose.UNAND:
            found.add(latest.pop(_target(move), -1))
        elif move.purpose is Purpose.AND:
            latest[_target(move)] = position
    return found
