"""Vents: measurements whose outcomes are kept, so that their signs can be mended later.

A *record* stands for an outcome. On basis states it is an ancilla: a vent moves a line onto it, and
after that gates only flip it, each of which is a sign if the outcome was 1. So if a record ends as
0, the signs cancel for every outcome. It takes no qubit.
"""

from collections.abc import Iterator
from typing import NamedTuple

from revkit_lite.ir.blocks import Block, Flattener, Label, Move, Purpose, Tally, Vented, whole
from revkit_lite.ir.gate import line_of


class Vent(NamedTuple):
    """Measure a line in the X basis, and reset it."""

    line: int
    record: int


class Mend(NamedTuple):
    """Flip the sign where the controls fire, if a record's outcome was 1."""

    controls: tuple[int, ...]
    record: int


class MisusedRecordError(Exception):
    """A record is used as only a qubit could be."""


def flat_form(vented: Vented) -> Block:
    """Return a vented form with its calls opened."""
    moves = Flattener(lambda move: [move]).items(whole(vented.block))
    return Block(Label("vented", (vented.block.width,)), moves, 0, Tally(0, 0, len(moves)))


def with_vents(moves: Iterator[object], first: int) -> Iterator[Move | Vent | Mend]:
    """Yield what some gates stand for, if the lines from `first` on are records.

    >>> pairs = (0, 2), (2, 0), (1, 2)
    >>> list(with_vents((Move(Purpose.FLIP, (a,), (b,)) for a, b in pairs), first=2))
    [Vent(line=0, record=0), Mend(controls=(1,), record=0)]
    """
    used = set[int]()
    for move in moves:
        if not isinstance(move, Move) or any(line_of(x) >= first for x in move.controls):
            raise MisusedRecordError
        if max(move.targets, default=0) < first:
            yield move
            continue
        record, *others = move.targets
        if others or move.purpose is not Purpose.FLIP:
            raise MisusedRecordError
        if record in used:
            yield Mend(move.controls, record - first)
            continue
        clearing = Move(Purpose.FLIP, (record,), move.controls)  # the second gate of a vent
        if len(move.controls) != 1 or next(moves, None) != clearing:
            raise MisusedRecordError
        used.add(record)
        yield Vent(move.controls[0], record - first)
