"""Blocks as other tools define gates: with no negated line, and each under a name of its own."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, product

import attrs

from revkit_lite.ir.block_rewrites import coherent
from revkit_lite.ir.blocks import Block, Call, Move, Purpose, Uncompute, parts_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.routine import Routine, call_of, compiled_of, controls_of

_FLIPS, _SIGNS = ("x", "cx", "ccx"), ("neg", "z", "cz", "ccz")  # by the number of controls


def positive_parts(block: Block, backwards: bool) -> Iterator[Move | Uncompute | Call]:
    """Yield a block's parts with no negated line. A line stays flipped until it is needed back.

    >>> from revkit_lite.ir.blocks import Label, Tally
    >>> parts = [Move(Purpose.FLIP, (~0,), (1,)), Move(Purpose.FLIP, (~0, 1), (2,))]
    >>> block = Block(Label("two", (3,)), parts, 0, Tally(0, 0, 2))
    >>> [part[1:] for part in positive_parts(block, False)]
    [((), (0,)), ((0,), (1,)), ((0, 1), (2,)), ((), (0,))]
    """
    flipped: set[int] = set()

    def turned(lines: Iterable[int]) -> Iterator[Move]:
        if wrong := tuple(line_of(x) for x in lines if (x < 0) != (line_of(x) in flipped)):
            flipped.symmetric_difference_update(wrong)
            yield Move(Purpose.FLIP, (), wrong)

    def terms(control: int) -> list[tuple[int, ...]]:
        line = line_of(control)
        return [(line,)] if (control < 0) == (line in flipped) else [(line,), ()]

    for part in parts_of(block, backwards):
        if isinstance(part, Move):
            needed = part.controls if part.purpose is Purpose.FLIP else part.controls + part.targets
            if flipped or min(needed, default=0) < 0:
                yield from turned(needed)
                part = part._replace(controls=tuple(map(line_of, part.controls)))
        elif isinstance(part, Call):
            yield from turned(part.lines)
            part = part._replace(lines=tuple(map(line_of, part.lines)))
        else:
            yield from turned([part.target])
            if flipped or min(chain(*part.products), default=0) < 0:
                sums = (product(*map(terms, each)) for each in part.products)
                part = part._replace(products=[sum(term, ()) for term in chain(*sums)])
        yield part
    yield from turned(sorted(flipped))


def _plain_gates(move: Move) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Yield the x, cx, ccx, z, cz, ccz or neg, which is a global sign, that a gate stands for."""
    if move.purpose is Purpose.SIGN:
        yield _SIGNS[len(move.controls)], move.controls
    for target in move.targets:
        yield _FLIPS[len(move.controls)], (*move.controls, target)


class _Names:
    """A block is named after its widest register. Others of that name get a number too."""

    def __init__(self) -> None:
        self._given: dict[object, str] = {}
        self._counts: Counter[str] = Counter()

    def of(self, block: Block) -> str:
        if (key := _identity_of(block)) not in self._given:
            word = re.sub(r"(?a)\W", "_", block.label.name).strip("_") or "block"
            self._counts[stem := f"{word}_{max(block.label.sizes)}"] += 1
            self._given[key] = f"{stem}_v{count}" if (count := self._counts[stem]) > 1 else stem
        return self._given[key]


def _identity_of(block: Block) -> object:
    """Return what tells blocks apart. A deferred one is a new object each time it is written."""
    return (block.template, block.label) if block.template else block


@attrs.frozen
class Definition:
    """A unitary block in one direction. Its body is made only when it is asked for."""

    block: Block = attrs.field(eq=_identity_of)
    backwards: bool = False
    _names: _Names = attrs.field(factory=_Names, eq=False, repr=False)

    @property
    def name(self) -> str:
        """An identifier that no other block of the routine has."""
        return self._names.of(self.block) + ("_dg" if self.backwards else "")

    def inverse(self) -> Definition:
        """Return the definition that undoes this one."""
        return attrs.evolve(self, backwards=not self.backwards)

    def body(self) -> Iterator[tuple[str | Definition, tuple[int, ...]]]:
        """Yield each plain gate by its name, and each block that is called, with their lines."""
        for part in positive_parts(self.block, self.backwards):
            if isinstance(part, Call):
                yield Definition(part.block, part.backwards, self._names), part.lines
            else:
                assert isinstance(part, Move)
                yield from _plain_gates(part)


def definition_of(routine: Routine) -> Definition:
    """Return a routine as a unitary, which erases by gates even if it was compiled to measure.

    >>> from revkit_lite import compile_function
    >>> options = {"form": "in_place", "ancillas": 0}
    >>> add = compile_function(lambda a, b: (a, (a + b) % 2**32), [32, 32], **options)
    >>> [(inner.name, len(lines)) for inner, lines in definition_of(add).body()]
    [('add_32', 64)]
    """
    call = coherent(call_of(routine))
    return Definition(call.block, call.backwards)


def register_sizes(routine: Routine) -> list[tuple[str, int]]:
    """Return the name and the size of each register, ancillas included, in the order of lines."""
    sizes = [(name, len(qubits)) for name, _, qubits in routine.registers]
    controls = controls_of(routine)
    if ancillas := routine.num_qubits - compiled_of(routine).own_lines - controls:
        name = "ancilla"
        while name in dict(sizes):
            name += "_"
        sizes.insert(len(sizes) - bool(controls), (name, ancillas))
    return sizes
