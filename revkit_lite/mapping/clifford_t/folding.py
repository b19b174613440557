"""Phase folding: rotations on equal parities merge, wherever in the program they stand.

Amy, Maslov and Mosca, "Polynomial-Time T-Depth Optimization of Clifford+T Circuits via Matroid
Partitioning". Here the parities are over the values of the reversible circuit, so a phase also
merges across gates that change its line and restore it. A phase on a value is owed until the end,
and is then paid once, at the first place where some line holds that value.
"""

import random
from collections.abc import Sequence
from itertools import chain

from revkit_lite.analysis.tags import TAG_BITS
from revkit_lite.ir.clifford_t import Gates, Statement, one, rotation
from revkit_lite.ir.graph import TRUE

Site = tuple[int, int]  # a free place among the pieces, and the control that has a value there
_Pair = tuple[int, int, int, int, int]  # a free place, two controls, and the values that they have


class PhaseFolder:
    """Pieces of a program in order, and the phases that are still owed, by plain tag.

    >>> program = PhaseFolder([6])
    >>> program.owe(6, 1), program.owe(7, -1)
    (None, None)
    >>> [statement.name for statement in program.statements()]
    ['s']
    """

    def __init__(self, starts: Sequence[int]) -> None:
        self.pieces: list[Gates] = []
        self.sites: dict[int, Site] = {}
        self.owed: dict[int, int] = {}  # in eighths of a turn
        self.quarters: dict[int, int] = {}  # owed on the ANDs of two values
        self._pairs: dict[int, _Pair] = {}
        self._random_bits = random.Random(1).getrandbits
        for qubit, tag in enumerate(starts):
            if tag > TRUE:
                self.note(qubit, tag)

    def variable(self) -> int:
        """Return the tag of what a qubit holds after an H gate."""
        return self._random_bits(TAG_BITS) << TAG_BITS

    def note(self, qubit: int, tag: int) -> None:
        """Remember that a qubit holds a value here."""
        if tag & ~1 not in self.sites:
            self.sites[tag & ~1] = len(self.pieces), ~qubit if tag & 1 else qubit
            self.pieces.append(())

    def flip(self, controls: Sequence[int], target: int, is_open: bool) -> None:
        """Write a NOT or a CNOT gate, whose target may be between two H gates."""
        copy, flip = ("cz", "z") if is_open else ("cx", "x")
        for control in controls:
            self.pieces.append(one(copy, control if control >= 0 else ~control, target))
        if not controls or controls[0] < 0:
            self.pieces.append(one(flip, target))

    def owe(self, tag: int, eighths: int) -> None:
        """Owe a phase on a value. On a negated one it is the opposite, but for a global phase."""
        if tag & 1:
            tag, eighths = tag ^ 1, -eighths
        self.owed[tag] = self.owed.get(tag, 0) + eighths

    def owe_on_product(self, product: int, quarters: int, a: int, b: int, x: int, y: int) -> None:
        """Owe a controlled phase on the values x and y, which the controls a and b have here."""
        if product in self.quarters:
            self.quarters[product] += quarters
        else:
            self.quarters[product], self._pairs[product] = quarters, (len(self.pieces), a, b, x, y)
            self.pieces.append(())

    def statements(self) -> list[Statement]:
        """Pay what is owed, and return the whole program."""
        pieces, sites = self.pieces, self.sites
        for plain, (place, a, b, x, y) in self._open_products().items():
            if a < 0:
                a, x = ~a, x ^ 1
            if b < 0:
                b, y = ~b, y ^ 1
            eighths = -self.owed.pop(plain) if (x ^ y) & 1 else self.owed.pop(plain)
            if eighths % 2:
                copy = one("cx", a, b)
                pieces[place] = copy + rotation(b, eighths % 8) + copy
            else:  # x ^ y = x + y - 2xy
                pieces[place] = one("cz", a, b) * (eighths % 4 // 2)
                self.owe(x, eighths)
                self.owe(y, eighths)
        for plain, eighths in self.owed.items():
            if plain and (eighths := eighths % 8):
                place, control = sites[plain]
                pieces[place] = rotation(control, eighths)
        return list(chain.from_iterable(pieces))

    def _open_products(self) -> dict[int, _Pair]:
        """Turn each debt on a product into debts on parities. Return those that no line holds."""
        homeless: dict[int, _Pair] = {}
        for product, quarters in self.quarters.items():
            if product & ~1 in self.sites:
                self.owe(product, 2 * quarters)
            elif quarters % 4:  # 2xy = x + y - (x ^ y)
                _, _, _, x, y = pair = self._pairs[product]
                self.owe(x, quarters)
                self.owe(y, quarters)
                self.owe(x ^ y, -quarters)
                if (x ^ y) & ~1 not in self.sites:
                    homeless.setdefault((x ^ y) & ~1, pair)
        return homeless
