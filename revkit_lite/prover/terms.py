"""Bits as terms: XORs of atoms, each made once. An atom is an AND, a name, or a bit of a word.

A bit is a literal, as in a graph. Each also has a plane, with its value on some sample inputs. The
planes only suggest which bits may be equal, and prove nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_
from typing import Any

import attrs

from revkit_lite.algebra.literals import is_negated, node_of, plane_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_operators import Operator
from revkit_lite.prover.logics import Logic
from revkit_lite.prover.outcomes import UnprovedError

_MAX_NODES = 12_000_000  # about 2 GB
_MAX_SUMMANDS = 40_000_000  # in all XORs, which take as much again


@attrs.define(eq=False, repr=False)
class Connective:
    """The AND of some literals, or a name for a single one. Sources are ranked by their `index`."""

    index: int
    operands: tuple[int, ...]
    compared: tuple[Quantity, Quantity] | None = None  # if it says that these are equal


@attrs.define(eq=False, repr=False)
class Quantity:
    """A word between `low` and `high` on every input that occurs.

    One with no operator is a register, which is made of its `bits`, the last being the sign. Any
    other has `atoms` by position once they are asked for, unless its operands' `bits` serve.
    """

    index: int
    operator: Operator | None
    low: int
    high: int
    operands: tuple[Quantity, ...] = ()
    detail: Any = ()
    samples: list[int] | None = None
    bits: tuple[int, ...] = ()
    atoms: dict[int, int] = attrs.Factory(dict)


class BitTerms(Logic):
    """Literals, and where their atoms come from.

    >>> terms = BitTerms(rows=0)
    >>> a, b = terms.atoms_for(Quantity(0, Operator.INPUT, 0, 3), [0, 1], [0, 0])
    >>> terms.xor(terms.xor(a, terms.and_(a, b)), terms.and_(b, a)) == a
    True
    """

    def __init__(self, rows: int) -> None:
        self.rows, self.full, self.planes = rows, (1 << rows) - 1, [0]
        self.sources: list[Connective | Quantity] = []
        self.makers: list[Connective | Quantity | None] = [None]  # by node; None for an XOR
        self.positions = [0]  # of an atom in its word
        self._summands: dict[int, frozenset[int]] = {0: frozenset()}
        self._made: dict[object, int] = {}
        self._size, self.xor = 0, self._xor

    def plane(self, literal: int) -> int:
        """Return a literal's samples."""
        return plane_of(self.planes, literal, self.full)

    def summands(self, literal: int) -> frozenset[int]:
        """Return the nodes of the atoms whose XOR is a literal, or its negation."""
        found = self._summands.get(node := node_of(literal))
        return frozenset([node]) if found is None else found

    def source(self, atom: int) -> Connective | Quantity:
        """Return what made an atom, by its node."""
        maker = self.makers[atom]
        assert maker is not None
        return maker

    def atoms_for(
        self, maker: Connective | Quantity | None, positions: Iterable[int], planes: Sequence[int]
    ) -> range:
        """Return the literals of new nodes."""
        if (first := len(self.planes)) > _MAX_NODES or self._size > _MAX_SUMMANDS:
            raise UnprovedError("its terms grow too large")
        self.planes += planes
        self.positions += positions
        self.makers += [maker] * len(planes)
        return range(2 * first, 2 * len(self.planes), 2)

    def merged(self, literal: int, before: int = FALSE) -> int:
        """Return a new literal, or an older one that is proved to equal it.

        If it is an XOR, `before` is one of its operands.
        """
        return literal

    def _xor(self, a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE or a ^ b <= TRUE:
            return a ^ b
        atoms = self.summands(a) ^ self.summands(b)
        return self._sum_of(atoms, self.planes[a >> 1] ^ self.planes[b >> 1], a) ^ is_negated(a ^ b)

    def parity(self, bits: Sequence[int]) -> int:
        atoms, plane = set[int](), 0
        for bit in bits:
            atoms ^= self.summands(bit)
            plane ^= self.planes[node_of(bit)]
        return self._sum_of(frozenset(atoms), plane, bits[0] if bits else FALSE) ^ sum(bits) & 1

    def _sum_of(self, atoms: frozenset[int], plane: int, before: int) -> int:
        if len(atoms) < 2:
            return 2 * min(atoms, default=0)
        if atoms not in self._made:
            (literal,) = self.atoms_for(None, [0], [plane])
            self._summands[node_of(literal)], self._made[atoms] = atoms, literal
            self._size += len(atoms)
            self._made[atoms] = self.merged(literal, before)
        return self._made[atoms]

    def and_(self, a: int, b: int) -> int:
        return a * b if a <= TRUE or b <= TRUE else self.all_of([a, b])

    def all_of(self, bits: Sequence[int]) -> int:
        distinct = set(bits) - {TRUE}
        if FALSE in distinct or any(bit ^ 1 in distinct for bit in distinct):
            return FALSE
        return (
            self._connected(sorted(distinct)) if len(distinct) > 1 else min(distinct, default=TRUE)
        )

    def named(self, literal: int) -> int:
        """Return one atom for an XOR, so that those which are made of it stay short."""
        return self._connected([literal & ~1]) ^ is_negated(literal)

    def _connected(self, literals: Sequence[int]) -> int:
        if (operands := tuple(literals)) not in self._made:
            self.sources.append(maker := Connective(len(self.sources), operands))
            (literal,) = self.atoms_for(maker, [0], [reduce(and_, map(self.plane, operands))])
            self._made[operands] = literal
            if len(operands) > 1:
                self._made[operands] = self.merged(literal)
        return self._made[operands]
