"""A function as operations that blocks can do, joined by XORs, which are free.

Each input bit, and each bit that an operation makes, is an atom. A literal stands for an XOR of
atoms, and is negated if it is odd. An atom goes by its own literal.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, TypeAlias

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_graph import Range
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.blocks.conjunctions import all_of

Bits: TypeAlias = tuple[int, ...]  # literals, the lowest first
# Writes gates: it takes a builder, a register for each word that is read, and one that it changes.
Action: TypeAlias = Callable[..., None]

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


def nothing(*_: object) -> None:
    """The action of no gates."""


class Way(NamedTuple):
    """`action` turns lines that hold `host` into the results, and clears any left over."""

    host: Bits
    reads: tuple[Bits, ...]
    action: Action


class Split(NamedTuple):
    """A part of an operation that could come last, and what makes the operation before it."""

    last: Way
    rest: Callable[[], Operation]


class Operation(NamedTuple):
    """Some ways to the same results, the cheapest first. Each needs the same atoms in all."""

    name: str
    width: int
    ways: Sequence[Way]
    # If the results can go into lines of any value: the action for each line's mask of results.
    # With no mask, the action by which a single result flips the sign.
    xor: Callable[[Sequence[int]], Action] | None = None
    table: Sequence[int | None] = ()  # of a lookup, with None for rows that do not occur
    is_involution: bool = False  # doing it to its results gives back the one word that it reads
    splits: Callable[[], Iterator[Split]] | None = None

    @property
    def is_a_name(self) -> bool:
        """Whether it only gives an XOR an atom of its own."""
        return self.ways[0].action is nothing


def padded(bits: Sequence[int], width: int) -> Bits:
    """Return exactly `width` bits."""
    return (*bits, *[FALSE] * (width - len(bits)))[:width]


def one_bit_test(name: str, test: Action, *reads: Bits) -> Operation:
    """Return the operation of a block that flips one line, or the sign."""
    return Operation(name, 1, [Way((FALSE,), reads, partial(test, clean=True))], lambda _: test)


def _conjunction(bits: Bits) -> Operation:
    return one_bit_test("an AND" if len(bits) == 2 else f"a test of {len(bits)} bits", all_of, bits)


def _name(bits: Bits) -> Operation:
    return Operation("an XOR", 1, [Way(bits, (), nothing)])


class Program:
    """Makes each distinct XOR and operation once.

    >>> program = Program(2)
    >>> a, b = program.inputs
    >>> program.xor(program.and_(a, b), program.and_(a, b ^ 1)) == a, len(program.operations)
    (True, 1)
    """

    def __init__(self, inputs: int, meter: Meter | None = None) -> None:
        self._meter = meter or Meter()
        self._atoms: list[frozenset[int]] = [frozenset()]
        self._literals = {frozenset[int](): FALSE}
        self._made: dict[Hashable, Bits] = {}
        self.inputs = list(self.fresh(inputs))  # FALSE for a bit that is known to be 0
        self.outputs: list[int] = []
        self.operations: list[Operation] = []
        self.results: list[Bits] = []
        self.makers: dict[int, int] = {}  # the number of the operation that makes an atom
        self.gates: dict[int, Bits] = {}  # the literals whose AND an atom is, if it is that
        self.ranges: dict[Bits, Range] = {}  # of some unsigned words

    def atoms(self, literal: int) -> frozenset[int]:
        """Return the atoms whose XOR is a literal, or its negation."""
        return self._atoms[literal >> 1]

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
        self.operations.append(operation)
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
        if min(a, b) <= TRUE or a >> 1 == b >> 1:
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
