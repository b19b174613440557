"""Blocks: nested circuits whose gates say what they are for, so that none has to be found out.

As in a `Gate`, a control is `line` or `~line`. A block may be called on such signed lines, and then
sees their negations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import cache
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

import attrs

from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.ir.word_graph import Origin, WordGraph

_Item = TypeVar("_Item")
_Size = TypeVar("_Size", int, float)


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
    """Clear a line that holds the XOR of these products of up to two controls, by measuring it."""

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


class Label(NamedTuple):
    """A block's name and the sizes of its registers, and what it states, if anything.

    A `writer` has a contract. `words` are a function that the block does in place.
    """

    name: str
    sizes: tuple[int, ...]
    options: tuple[tuple[str, Any], ...] = ()
    writer: Any = None
    words: WordGraph | None = None
    under: UnderControls | None = None

    @property
    def fixed_values(self) -> dict[str, Any]:
        """The options for the writer's contract, with their defaults."""
        return (self.writer.__wrapped__.__kwdefaults__ or {}) | dict(self.options)


class UnderControls(NamedTuple):
    """Where the lines `controls` all fire, a block does what another states, or undoes that."""

    controls: range
    label: Label
    backwards: bool


class Site(NamedTuple):
    """The source line that a part of a plan serves, and the lines in use while it runs."""

    origin: Origin | None
    qubits: int


class Vented(NamedTuple):
    """A block whose lines from `first_record` on are records, as in `vents.py`."""

    block: Block
    first_record: int


@attrs.frozen(eq=False, repr=False)
class Block:
    """Parts on some registers, then `ancillas` that start and end as 0, then `borrowed` lines.

    A block with a `template` is deferred: its parts are made anew whenever they are asked for.
    They differ from the template's only in the entries of their tables, and so in Clifford gates.

    Its `vented` form does the same forwards with fewer Toffoli gates, where outcomes can be kept.
    A Clifford+T program keeps only the last outcome of each qubit, and so takes the parts.
    """

    label: Label
    _parts: Sequence[Part] | Callable[[Label], Sequence[Part]]
    ancillas: int
    tally: Tally
    sites: Sequence[Site | None] = ()  # one for each part, if the block is a plan
    template: Block | None = None
    borrowed: int = 0
    vented: Vented | None = None

    @property
    def parts(self) -> Sequence[Part]:
        """The gates and calls, in order."""
        return self._parts(self.label) if callable(self._parts) else self._parts

    @property
    def writing(self) -> Callable[[Label], Sequence[Part]]:
        """What makes a deferred block's parts from its label. Those of one template are equal."""
        assert callable(self._parts)
        return self._parts

    @property
    def clean(self) -> range:
        """The lines of the ancillas."""
        return range(first := sum(self.label.sizes), first + self.ancillas)

    @property
    def width(self) -> int:
        """How many lines a call gives it."""
        return self.clean.stop + self.borrowed

    def __repr__(self) -> str:
        return f"<Block {self.label.name} on {self.width} lines at {id(self):#x}>"


def whole(block: Block, backwards: bool = False) -> Call:
    """Return the call of a block on its own lines."""
    return Call(block, tuple(range(block.width)), backwards)


def parts_of(block: Block, backwards: bool) -> list[Move | Uncompute | Call]:
    """Return what a block does in one direction."""
    return list(map(_first_of, undone(block.parts) if backwards else block.parts))


def vented_form(call: Call, measure: bool) -> Vented | None:
    """Return the form that a call takes in the place of its block's parts, if any."""
    return call.block.vented if measure and not call.backwards else None


def counted_block(call: Call, measure: bool) -> Block:
    """Return the block whose parts have the Toffoli gates of a call."""
    vented = vented_form(call, measure)
    return vented.block if vented else call.block.template or call.block


def _first_of(part: Part) -> Move | Uncompute | Call:
    return _first_of(part.part) if isinstance(part, Pair) else part


def is_deferred(block: Block) -> bool:
    """Tell whether a block, or any that it calls, has its parts made only when they are needed."""
    seen, waiting = {block}, [block]
    while waiting and not waiting[-1].template:
        calls = {x.block for x in parts_of(waiting.pop(), False) if isinstance(x, Call)} - seen
        seen |= calls
        waiting += calls
    return bool(waiting)


def toffolis_in(gate: Move | Uncompute, measure: bool) -> int:
    """Count a gate's CCX or CCZ, once wide gates have been opened."""
    if isinstance(gate, Uncompute) or (measure and gate.purpose is Purpose.UNAND):
        return 0
    return int(len(gate.controls) > (2 if gate.purpose is Purpose.SIGN else 1))


def opposite(purpose: Purpose) -> Purpose:
    """Return the purpose of the gate that undoes another."""
    return _OPPOSITES.get(purpose, purpose)


def undone(parts: Sequence[Part]) -> list[Part]:
    """Return the parts that undo these."""
    return list(map(_undone, reversed(parts)))


def _undone(part: Part) -> Part:
    if isinstance(part, Move):
        purpose = _OPPOSITES.get(part.purpose)
        return Move(purpose, part.controls, part.targets) if purpose else part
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
        for part in parts_of(call.block, call.backwards):
            if isinstance(part, Move):
                controls, targets = map(signed, part.controls), map(plain, part.targets)
                items += self._translated(Move(part.purpose, tuple(controls), tuple(targets)))
            elif isinstance(part, Call):
                self._write(part._replace(lines=tuple(map(signed, part.lines))))
            else:
                products = [tuple(map(signed, product)) for product in part.products]
                items += self._translated(Uncompute(products, plain(part.target)))
        self._done[call] = slice(start, len(items))


class Adding(Generic[_Size]):
    """Adds up the size of each gate in a part, and opens no block twice. A template stands in."""

    def __init__(self, size: Callable[[Move | Uncompute], _Size], vents: bool = False) -> None:
        self._vents = vents
        self._size: Callable[[Move | Uncompute], _Size] = size
        self._of_block: Callable[[Block, bool], _Size] = cache(self._total)

    def of(self, part: Part) -> _Size:
        """Return the sum."""
        if isinstance(part := _first_of(part), Call):
            return self._of_block(counted_block(part, self._vents), part.backwards)
        return self._size(part)

    def _total(self, block: Block, backwards: bool) -> _Size:
        return sum(map(self.of, parts_of(block, backwards)))


def toffoli_counter(measure: bool) -> Adding[int]:
    """Return what counts the Toffoli gates of a routine's parts."""
    return Adding(lambda gate: toffolis_in(gate, measure), vents=measure)


def steps_of_call(call: Call, beat: Beat = no_beat) -> list[Step]:
    """Return what a call does to basis states, as Toffoli gates. A sign flips one further line."""
    made: dict[Step, Step] = {}

    def steps(move: Move | Uncompute) -> list[Step]:
        if isinstance(move, Uncompute):
            return [(NOT, product, move.target) for product in move.products]
        targets = [len(call.lines)] if move.purpose is Purpose.SIGN else move.targets
        return [made.setdefault(step := (NOT, move.controls, x), step) for x in targets]

    return Flattener(steps, beat).items(call)
