"""Blocks: nested circuits whose gates say what they are for, so that none has to be found out.

As in a `Gate`, a control is `line` or `~line`. A block may be called on such signed lines, and then
sees their negations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import cache
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import attrs

from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step

_Item = TypeVar("_Item")


class Purpose(Enum):
    """What a gate does where its controls fire."""

    FLIP = auto()  # each target
    AND = auto()  # flips a target that is 0
    UNAND = auto()  # flips a target back to 0
    RCCX = auto()  # flips a target up to a relative phase, until its inverse meets the same values
    RCCX_DAGGER = auto()
    SIGN = auto()  # multiplies by -1, and has no target


_OPPOSITES = {Purpose.AND: Purpose.UNAND, Purpose.RCCX: Purpose.RCCX_DAGGER}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


class Move(NamedTuple):
    """A gate. Only one of fewer than two controls may have several targets."""

    purpose: Purpose
    controls: tuple[int, ...]
    targets: tuple[int, ...]


class Uncompute(NamedTuple):
    """Clear a line that holds the XOR of these products of one or two controls, by measuring it."""

    products: Sequence[tuple[int, ...]]
    target: int


class Call(NamedTuple):
    """A block on some lines, its ancillas last."""

    block: Block
    lines: tuple[int, ...]
    backwards: bool = False


class Pair(NamedTuple):
    """A part, and another that undoes it more cheaply than its mirror image would."""

    part: Part
    undoing: Part


Part: TypeAlias = Move | Uncompute | Call | Pair


class Tally(NamedTuple):
    """What some parts cost in each direction, and how many gates they have."""

    price: float
    undoing_price: float
    gates: int


@attrs.frozen(eq=False)
class Block:
    """Parts on lines 0, 1, 2 and so on. The last are `ancillas`, which start and end as 0."""

    parts: Sequence[Part]
    ancillas: int
    tally: Tally


def opposite(purpose: Purpose) -> Purpose:
    """Return the purpose of the gate that undoes another."""
    return _OPPOSITES.get(purpose, purpose)


def undone(parts: Sequence[Part]) -> list[Part]:
    """Return the parts that undo these."""
    return list(map(_undone, reversed(parts)))


def _undone(part: Part) -> Part:
    if isinstance(part, Move):
        return (
            part._replace(purpose=_OPPOSITES[part.purpose]) if part.purpose in _OPPOSITES else part
        )
    if isinstance(part, Call):
        return Call(part.block, part.lines, not part.backwards)
    if isinstance(part, Pair):
        return Pair(part.undoing, part.part)
    raise TypeError("a measurement cannot be undone; this is a bug in revkit_lite")


class Flattener(Generic[_Item]):
    """Opens calls. A block that repeats on the same lines is translated once.

    `beat` is called now and then, so that long work can be reported.
    """

    def __init__(
        self, translated: Callable[[Move | Uncompute], Iterable[_Item]], beat: Beat = no_beat
    ) -> None:
        self._translated, self._beat = translated, beat
        self._items: list[_Item] = []
        self._done: dict[Call, slice] = {}

    def items(self, call: Call) -> list[_Item]:
        """Return what the gates of a call translate to, in order."""
        self._items, self._done = [], {}
        self._write(call)
        return self._items

    def _write(self, call: Call) -> None:
        items, start = self._items, len(self._items)
        if call in self._done:
            items += items[self._done[call]]
            return
        self._beat()
        signed = [*call.lines, *(~line for line in reversed(call.lines))].__getitem__
        plain = list(map(line_of, call.lines)).__getitem__
        for part in undone(call.block.parts) if call.backwards else call.block.parts:
            while isinstance(part, Pair):
                part = part.part
            if isinstance(part, Move):
                controls, targets = map(signed, part.controls), map(plain, part.targets)
                items += self._translated(Move(part.purpose, tuple(controls), tuple(targets)))
            elif isinstance(part, Call):
                self._write(part._replace(lines=tuple(map(signed, part.lines))))
            else:
                products = [tuple(map(signed, product)) for product in part.products]
                items += self._translated(Uncompute(products, plain(part.target)))
        self._done[call] = slice(start, len(items))


def total_of(call: Call, size: Callable[[Move | Uncompute], int]) -> int:
    """Add up the size of each gate in a call, without opening any block twice."""

    @cache
    def of_block(block: Block, backwards: bool) -> int:
        return sum(map(of_part, undone(block.parts) if backwards else block.parts))

    def of_part(part: Part) -> int:
        if isinstance(part, Pair):
            return of_part(part.part)
        return of_block(part.block, part.backwards) if isinstance(part, Call) else size(part)

    return of_part(call)


def steps_of_call(call: Call, beat: Beat = no_beat) -> list[Step]:
    """Return what a call does to basis states, as Toffoli gates. A sign flips one further line."""
    made: dict[Step, Step] = {}

    def steps(move: Move | Uncompute) -> list[Step]:
        if isinstance(move, Uncompute):
            return [(NOT, product, move.target) for product in move.products]
        targets = [len(call.lines)] if move.purpose is Purpose.SIGN else move.targets
        return [made.setdefault(step := (NOT, move.controls, x), step) for x in targets]

    return Flattener(steps, beat).items(call)
