"""Phase folding: rotations on equal parities merge, wherever in the program they stand.

Amy, Maslov and Mosca, "Polynomial-Time T-Depth Optimization of Clifford+T Circuits via Matroid
Partitioning". Here the parities are over the values of the reversible circuit, so a phase also
merges across gates that change its line and restore it. A phase on a value is owed until the end,
and is then paid once, at any place where some line holds that value.
"""

from collections.abc import Iterator
from typing import NamedTuple

import attrs

from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.clifford_t import Statement
from revkit_lite.ir.graph import TRUE

_PHASE_GATES = ("", "t", "s", "s t", "z", "z t", "sdg", "tdg")  # by eighths of a turn


@attrs.define
class Rotation:
    """A phase gate whose angle, in eighths of a turn, may still change."""

    qubit: int
    eighths: int = 0

    def statements(self) -> list[Statement]:
        """Return its gates."""
        return [Statement(name, (self.qubit,)) for name in _PHASE_GATES[self.eighths % 8].split()]


class Site(NamedTuple):
    """Before the item at `position`, a qubit holds a literal."""

    position: int
    qubit: int
    literal: int


class _Pair(NamedTuple):
    """Two values on lines at one place. The product has these literals, which may be negated."""

    first: Site
    second: Site
    literals: tuple[int, int]


class Program:
    """Statements and rotations in order, and the phases that are still owed.

    >>> values = LineValues([None])
    >>> program, (x,) = Program(values), values.held
    >>> program.note(0), program.owe(x, 1), program.owe(x ^ 1, -1)
    (None, None, None)
    >>> [statement.name for statement in program.statements()]
    ['s']
    """

    def __init__(self, values: LineValues) -> None:
        self.items: list[Statement | Rotation] = []
        self._values = values
        self._sites: dict[int, Site] = {}  # by plain literal
        self._owed: dict[int, int] = {}
        self._products: dict[int, int] = {}  # owed on ANDs of two values, in quarter turns
        self._pairs: dict[int, _Pair] = {}

    def _site(self, qubit: int) -> Site:
        return Site(len(self.items), qubit, self._values.held[qubit])

    def note(self, qubit: int) -> None:
        """Remember that a qubit, which is not between H gates, holds its value here."""
        if (plain := self._values.held[qubit] & ~1) not in self._sites:
            self._sites[plain] = self._site(qubit)

    def owe(self, literal: int, eighths: int) -> None:
        """Owe a phase on a value. On a negated one it is the opposite, but for a global phase."""
        if literal > TRUE:
            plain = literal & ~1
            self._owed[plain] = self._owed.get(plain, 0) + (-eighths if literal & 1 else eighths)

    def owed_on_product(self, product: int) -> int:
        """Return the quarter turns that are owed on an AND."""
        return self._products.get(product, 0) % 4

    def owe_on_product(
        self, qubits: tuple[int, int], literals: tuple[int, int], quarters: int
    ) -> None:
        """Owe a controlled phase on two literals, whose values the qubits hold here."""
        product = self._values.builder.and_(*literals)
        self._products[product] = self._products.get(product, 0) + quarters
        self._pairs.setdefault(
            product, _Pair(self._site(qubits[0]), self._site(qubits[1]), literals)
        )

    def statements(self) -> Iterator[Statement]:
        """Pay what is owed, and yield the whole program."""
        inserted: dict[int, list[Statement]] = {}
        for parity, (first, second, _) in self._open_products().items():
            eighths = self._owed.pop(parity, 0) % 8
            eighths = -eighths if self._values.xor(first.literal, second.literal) & 1 else eighths
            qubits, gates = (first.qubit, second.qubit), inserted.setdefault(first.position, [])
            if eighths % 2:
                copy = Statement("cx", qubits)
                gates += [copy, *Rotation(second.qubit, eighths).statements(), copy]
            else:  # a ^ b = a + b - 2ab
                gates += [Statement("cz", qubits)] * (eighths % 4 // 2)
                self.owe(first.literal, eighths)
                self.owe(second.literal, eighths)
        for plain, eighths in self._owed.items():
            if eighths % 8:
                position, qubit, literal = self._sites[plain]
                rotation = Rotation(qubit, -eighths if literal & 1 else eighths)
                inserted.setdefault(position, []).extend(rotation.statements())
        for position, item in enumerate([*self.items, Rotation(0)]):
            yield from inserted.get(position, ())
            yield from item.statements() if isinstance(item, Rotation) else (item,)

    def _open_products(self) -> dict[int, _Pair]:
        """Turn each debt on a product into debts on parities. Return those that no line holds."""
        homeless: dict[int, _Pair] = {}
        for product, quarters in self._products.items():
            pair = self._pairs[product]
            if product in self._sites:
                self.owe(product, 2 * quarters)
            elif quarters % 4:  # 2ab = a + b - (a ^ b)
                parity = self._values.xor(*pair.literals)
                for literal, sign in zip((*pair.literals, parity), (1, 1, -1), strict=True):
                    self.owe(literal, sign * quarters)
                if parity > TRUE and parity & ~1 not in self._sites:
                    homeless.setdefault(parity & ~1, pair)
        return homeless
