"""A function as operations that blocks can do, joined by XORs, which are free.

Each input bit, and each bit that an operation makes, is an atom. A literal stands for an XOR of
atoms, and is negated if it is odd. An atom goes by its own literal.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from revkit_lite.algebra.literals import node_of
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.conjunctions import all_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_graph import Origin
from revkit_lite.ir.word_ranges import Range
from revkit_lite.steering.meter import Meter

Bits: TypeAlias = tuple[int, ...]  # literals, the lowest first

_STEPS_A_CHECK = 4096  # of the clock, which takes longer than a step


class TooDenseError(Exception):
    """The XORs have grown too long to go on with."""


def spend(meter: Meter, atoms: int) -> None:
    """Count work on so many atoms."""
    if meter.steps % _STEPS_A_CHECK < atoms:
        meter.check_cutoff()
    meter.spend(atoms)
    if meter.is_spent():
        raise TooDenseError


class Action(NamedTuple):
    """A function that writes gates, and its fixed values. Actions can be compared and pickled.

    It is called with a builder, a register for each word that is read, and one that it changes.
    """

    write: Callable[..., None]
    options: tuple[tuple[str, Hashable], ...] = ()

    def given(self, **options: Hashable) -> Action:
        """Return this action with more fixed values."""
        return Action(self.write, (*self.options, *options.items()))

    def __call__(self, b: Builder, *registers: Lines) -> None:
        self.write(b, *registers, **dict(self.options))


def _nothing(*_: object) -> None: ...


NOTHING = Action(_nothing)


class Decomposition(NamedTuple):
    """`action` turns lines that hold `host` into the results, and clears any left over."""

    host: Bits
    reads: tuple[Bits, ...]
    action: Action


class Split(NamedTuple):
    """A part of an operation that could come last, and what makes the operation before it."""

    last: Decomposition
    rest: Callable[[], Operation]


class Operation(NamedTuple):
    """Decompositions of the same results, the cheapest first. All need the same atoms."""

    name: str
    width: int
    candidates: Sequence[Decomposition]
    # If the results can go into lines of any value: the action for each line's mask of results.
    # With no mask, the action by which a single result flips the sign.
    xor: Callable[[Sequence[int]], Action] | None = None
    table: Sequence[int | None] = ()  # of a lookup, with None for rows that do not occur
    is_involution: bool = False  # doing it to its results gives back the one word that it reads
    splits: Callable[[], Iterator[Split]] | None = None
    low: Callable[[int], Operation] | None = None  # makes only so many of the lowest results
    origin: Origin | None = None

    @property
    def is_a_name(self) -> bool:
        """Whether it only gives an XOR an atom of its own."""
        return self.candidates[0].action is NOTHING


def padded(bits: Sequence[int], width: int) -> Bits:
    """Return exactly `width` bits."""
    return (*bits, *[FALSE] * (width - len(bits)))[:width]


def one_bit_test(name: str, test: Action, *reads: Bits) -> Operation:
    """Return the operation of a block that flips one line, or the sign."""
    onto_zero = Decomposition((FALSE,), reads, test.given(clean=True))
    return Operation(name, 1, [onto_zero], lambda _: test)


def _conjunction(bits: Bits) -> Operation:
    name = "an AND" if len(bits) == 2 else f"a test of {len(bits)} bits"
    return one_bit_test(name, Action(all_of), bits)


def _name(bits: Bits) -> Operation:
    return Operation("an XOR", 1, [Decomposition(bits, (), NOTHING)])


class Dataflow:
    """Makes each distinct XOR and operation once.

    >>> dataflow = Dataflow(2)
    >>> a, b = dataflow.inputs
    >>> dataflow.xor(dataflow.and_(a, b), dataflow.and_(a, b ^ 1)) == a, len(dataflow.operations)
    (True, 1)
    """

    def __init__(self, inputs: int, meter: Meter | None = None) -> None:
        self._meter = meter or Meter()
        self._atoms: list[frozenset[int]] = [frozenset()]
        self._literals = {frozenset[int](): FALSE}
        self._made: dict[Hashable, Bits] = {}
        self.inputs = list(self.fresh(inputs))  # FALSE for a bit that is known to be 0
        self.outputs: list[int] = []
        self.origin: Origin | None = None  # of the operations that are made next
        self.operations: list[Operation] = []
        self.results: list[Bits] = []
        self.makers: dict[int, int] = {}  # the number of the operation that makes an atom
        self.gates: dict[int, Bits] = {}  # the literals whose AND an atom is, if it is that
        self.ranges: dict[Bits, Range] = {}  # of some unsigned words

    def atoms(self, literal: int) -> frozenset[int]:
        """Return the atoms whose XOR is a literal, or its negation."""
        return self._atoms[node_of(literal)]

    @property
    def longest(self) -> int:
        """The most atoms in any XOR."""
        return max(map(len, self._atoms))

    def literal_of(self, atoms: frozenset[int]) -> int:
        """Return the XOR of some atoms."""
        spend(self._meter, len(atoms))
        if atoms not in self._literals:
            self._literals[atoms] = 2 * len(self._atoms)
            self._atoms.append(atoms)
        return self._literals[atoms]

    def fresh(self, count: int) -> Bits:
        """Return new atoms."""
        return tuple([self.literal_of(frozenset([2 * len(self._atoms)])) for _ in range(count)])

    def perform(self, make: Callable[..., Operation], *arguments: Hashable) -> Bits:
        """Return the results of the operation `make(*arguments)`."""
        key = make, arguments
        if key not in self._made:
            self._made[key] = self.added(make(*arguments))
        return self._made[key]

    def added(self, operation: Operation) -> Bits:
        """Return the results of a new operation."""
        results = self.fresh(operation.width)
        self.makers |= dict.fromkeys(results, len(self.operations))
        self.operations.append(operation._replace(origin=self.origin))
        self.results.append(results)
        return results

    def _gate(self, make: Callable[[Bits], Operation], bits: Bits) -> int:
        (atom,) = self.perform(make, bits)
        self.gates[atom] = bits
        return atom

    def named(self, literal: int) -> int:
        """Return an XOR as one atom, so that the XORs which are made of it stay short."""
        if len(self.atoms(literal)) < 2:
            return literal
        return self._gate(_name, (literal & ~1,)) ^ literal & 1

    def xor(self, a: int, b: int) -> int:
        """Return the XOR of two literals."""
        if min(a, b) <= TRUE or node_of(a) == node_of(b):
            return a ^ b
        return self.literal_of(self.atoms(a) ^ self.atoms(b)) ^ (a ^ b) & 1

    def xor_of(self, literals: Iterable[int]) -> int:
        """Return the XOR of any number of literals."""
        atoms, is_negated = set[int](), 0
        for literal in literals:
            atoms ^= self.atoms(literal)
            is_negated ^= literal & 1
        return self.literal_of(frozenset(atoms)) ^ is_negated

    def and_(self, a: int, b: int) -> int:
        """Return the AND of two literals."""
        return self.all_of([a, b])

    def add(self, is_and: bool, a: int, b: int) -> int:
        """Return the AND or the XOR of two literals."""
        return self.and_(a, b) if is_and else self.xor(a, b)

    def select(self, flag: int, one: Sequence[int], zero: Sequence[int]) -> Bits:
        """Return `one` where the flag holds, else `zero`."""
        if one != zero and len(set(one)) == len(one) and set(one) == set(zero):
            return self._shuffled(flag, one, zero)
        pairs = zip(one, zero, strict=True)
        return tuple([self.xor(b, self.and_(flag, self.xor(a, b))) for a, b in pairs])

    def _shuffled(self, flag: int, one: Sequence[int], zero: Sequence[int]) -> Bits:
        """Go by conditional swaps, since each of them can be undone."""
        bits, order = list(zero), list(zero)
        for here, wanted in enumerate(one):
            there = order.index(wanted, here)
            change = self.and_(flag, self.xor(bits[here], bits[there]))
            bits[here], bits[there] = self.xor(bits[here], change), self.xor(bits[there], change)
            order[here], order[there] = wanted, order[here]
        return tuple(bits)

    def all_of(self, literals: Iterable[int]) -> int:
        """Return the AND of any number of literals."""
        distinct = set(literals) - {TRUE}
        if FALSE in distinct or any(literal ^ 1 in distinct for literal in distinct):
            return FALSE
        if len(bits := tuple(sorted(distinct))) < 2:
            return min(bits, default=TRUE)
        if len(bits) == 2:  # (a ^ 1) b = ab ^ b, so one AND serves all four polarities
            a, b = bits
            for flip_a, flip_b in product((0, 1), repeat=2):
                if made := self._made.get((_conjunction, ((a ^ flip_a, b ^ flip_b),))):
                    return self.xor(made[0], self.xor(flip_a * (b ^ flip_b), flip_b * a))
        return self._gate(_conjunction, bits)
