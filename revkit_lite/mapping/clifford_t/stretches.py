"""Gather Toffoli gates between few layers of H gates.

Gates that commute, once the linear gates between them are passed, share one pair of layers: an H
gate for each independent set of targets. That minimizes the H gates among the T gates, as
Vandaele, Martiel, Perdrix and Vuillot do for any rotations in "Optimal Hadamard Gate Count for
Clifford+T Synthesis of Pauli Rotations Sequences".

A parity is a mask of lines. Pulled back to the start of the circuit, it needs no linear gate.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import xor
from statistics import median_low
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits, lowest, mask_of
from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.spans import echelon, reduced_echelon
from revkit_lite.analysis.tags import Followed
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step, support_of
from revkit_lite.mapping.clifford_t.todd import MAX_VARIABLES

_MAX_GATES = 128  # of a stretch
_REACH = 32  # gates further apart are joined only by way of others
_SAME_TARGETS = 3  # counts as much as all three parities of the controls


class Value(NamedTuple):
    """A parity of lines, and its tag. The tag alone says whether it is negated."""

    mask: int
    tag: int


class Product(NamedTuple):
    """A Toffoli gate that adds the AND of two values, whose tag is `tag`, to a set of lines."""

    left: Value
    right: Value
    targets: int
    tag: int
    time: int  # how many linear gates come before it


Stretch = list[Product]  # none of them reads a line that one of them changes


class _LinearFrame:
    """What some linear gates have done to the lines."""

    def __init__(self, lines: Sequence[int]) -> None:
        self.forms = {line: 1 << line for line in lines}  # each line, as a parity of those before
        self.effects = dict(self.forms)  # the lines before whose flips would flip it alone

    def apply(self, step: Step) -> None:
        _, controls, target = step
        for line in map(line_of, controls):
            self.forms[target] ^= self.forms[line]
            self.effects[line] ^= self.effects[target]

    def pushed(self, gate: Product) -> Product:
        """Return a gate of the start as one of this place."""
        left, right = (
            Value(_meeting(self.effects, mask), tag) for mask, tag in (gate.left, gate.right)
        )
        return gate._replace(left=left, right=right, targets=_meeting(self.forms, gate.targets))


def _meeting(vectors: dict[int, int], mask: int) -> int:
    return mask_of([line for line, vector in vectors.items() if (vector & mask).bit_count() & 1])


def _followers(gates: Sequence[Product]) -> list[int]:
    """Return, for each gate, the mask of those that must come after it."""
    lefts, rights, targets = Counter[int](), Counter[int](), Counter[int]()  # gates, by line

    def meeting(gates_by_line: Counter[int], mask: int) -> int:
        return reduce(xor, map(gates_by_line.__getitem__, bits(mask)), 0)

    followers = [0] * len(gates)
    for index, ((left, _), (right, _), changed, _, _) in reversed(list(enumerate(gates))):
        clashes = meeting(lefts, changed) | meeting(rights, changed)
        clashes |= meeting(targets, left) | meeting(targets, right)
        while rest := clashes & ~followers[index]:
            followers[index] |= rest & -rest | followers[lowest(rest)]
        for gates_by_line, mask in ((lefts, left), (rights, right), (targets, changed)):
            gates_by_line.update(dict.fromkeys(bits(mask), 1 << index))
    return followers


def _likeness(first: Product, second: Product) -> int:
    """Gates on the same targets share T gates at once, and those on the same values may."""
    one, other = (
        {node_of(a), node_of(b), node_of(a ^ b)} for (_, a), (_, b), *_ in (first, second)
    )
    return (_SAME_TARGETS if first.targets == second.targets else 0) + len(one & other)


def _fits(gates: Sequence[Product]) -> bool:
    reads = (value.mask for gate in gates for value in (gate.left, gate.right))
    return 3 * len(gates) <= MAX_VARIABLES or (
        len(gates) <= _MAX_GATES
        and len(echelon(reads)) + len(echelon(gate.targets for gate in gates)) <= MAX_VARIABLES
    )


class Gathering:
    """A circuit of NOT gates with at most two controls, as its linear gates and its products.

    >>> from revkit_lite.analysis.tags import Tags
    >>> steps = [(NOT, (0, 1), 4), (NOT, (4,), 5), (NOT, (2, 3), 5)]
    >>> gathering = Gathering(Tags([None] * 6).followed(steps))
    >>> [len(group) for group in gathering.groups(random.Random(0), noise=0)]
    [2]
    """

    def __init__(self, followed: Followed) -> None:
        self.lines = support_of(followed.steps)
        self._linear, self._products = list[Step](), list[Product]()
        frame, held = _LinearFrame(self.lines), list(followed.starts)
        for step, result in zip(followed.steps, followed.results, strict=True):
            _, controls, target = step
            if len(controls) < 2:
                frame.apply(step)
                self._linear.append(step)
            else:
                a, b = (
                    Value(frame.forms[line_of(c)], held[line_of(c)] ^ (c < 0)) for c in controls
                )
                tag, time = held[target] ^ result, len(self._linear)
                self._products.append(Product(a, b, frame.effects[target], tag, time))
            held[target] = result
        self._followers = _followers(gates := self._products)
        self._pairs = [
            (_likeness(gates[first], gates[second]), first, second)
            for first, later in enumerate(self._followers)
            for second in range(first + 1, min(first + _REACH, len(gates)))
            if not later >> second & 1
        ]

    def groups(self, rng: random.Random, noise: float) -> list[list[Product]]:
        """Join gates for as long as an order remains: the most alike first, but for some noise."""
        gates, followers = self._products, dict(enumerate(self._followers))
        members = {index: 1 << index for index in followers}
        leaders = list(followers)
        ranked = [(noise * rng.random() - alike, b - a, a, b) for alike, a, b in self._pairs]
        for _, _, first, second in sorted(ranked):
            one, other = leaders[first], leaders[second]
            both, later = members[one] | members[other], followers[one] | followers[other]
            if one == other or both & later or not _fits([gates[x] for x in bits(both)]):
                continue
            for index in bits(members.pop(other)):
                leaders[index] = one
            del followers[other]
            members[one], followers[one] = both, later
            for leader in [leader for leader, mask in followers.items() if mask & both]:
                followers[leader] |= both | later
        # A group comes by its middle gate, but not before any that it must follow.
        middles = {leader: median_low(bits(mask)) for leader, mask in members.items()}
        order = sorted(members, key=lambda leader: followers[leader].bit_count())
        for leader in order:
            later = followers[leader]
            middles[leader] = min(middles[x] for x in order if later & members[x] or x == leader)
        order.reverse()
        order.sort(key=middles.__getitem__)
        return [[gates[index] for index in bits(members[leader])] for leader in order]

    def arranged(self, groups: list[list[Product]]) -> Iterator[Step | Stretch]:
        """Yield the circuit, with each group as a stretch amid its own linear gates."""
        frame, time = _LinearFrame(self.lines), 0
        for group in groups:
            middle = median_low(gate.time for gate in group)
            for step in self._linear[time:middle]:
                frame.apply(step)
                yield step
            time, gates = max(time, middle), list(map(frame.pushed, group))
            # CNOT gates from one line of each set of targets make that line stand for them all.
            basis = reduced_echelon(gate.targets for gate in gates)
            spread = [
                (NOT, (top,), x) for top, mask in basis.items() for x in bits(mask ^ 1 << top)
            ]
            tops = mask_of(basis)
            yield from spread
            yield [
                Product(Value(a & ~tops, x), Value(b & ~tops, y), targets & tops, tag, time)
                for (a, x), (b, y), targets, tag, _ in gates
            ]
            yield from spread
        yield from self._linear[time:]
