"""A first ESOP from truth tables: the best pseudo-Kronecker form for one variable order.

Drechsler, "Pseudo-Kronecker Expressions for Symmetric Functions". Of the cofactors f0, f1 and
f0 ^ f1, any two give f; each node of the recursion keeps the cheaper two.
"""

from collections.abc import Sequence

import numpy as np

from revkit_lite.algebra.cubes import Esop, toggle
from revkit_lite.algebra.tables import from_array, to_array
from revkit_lite.steering.meter import Meter

_LITERALS_PER_CUBE = 2  # a cube's fixed cost, in literals


class _TooLargeError(Exception):
    pass


def joint_form(tables: Sequence[int], inputs: int, max_nodes: float) -> Esop | None:
    """Expand all outputs together, so that cubes are shared. None if that takes too many nodes."""
    woven = np.stack([to_array(table, 1 << inputs) for table in tables], axis=1)
    return _Expansion(inputs, len(tables), max_nodes).esop([from_array(woven)])


def separate_form(tables: Sequence[int], inputs: int, max_nodes: float) -> Esop | None:
    """Expand each output by itself. None if that takes too many nodes."""
    return _Expansion(inputs, 1, max_nodes).esop(tables)


class _Expansion:
    """Tables here hold `stride` bits a row, one for each output."""

    def __init__(self, inputs: int, stride: int, max_nodes: float) -> None:
        self._inputs, self._stride, self._meter = inputs, stride, Meter(steps=max_nodes)
        # For each number of variables: table -> (price, cubes, the cofactor that is left out).
        self._known: list[dict[int, tuple[int, int, int]]] = [
            {0: (0, 0, 0)} for _ in range(inputs + 1)
        ]

    def esop(self, tables: Sequence[int]) -> Esop | None:
        esop: Esop = {}
        try:
            for output, table in enumerate(tables):
                self.collect(table, self._inputs, 0, 0, esop, output)
        except _TooLargeError:
            return None
        return esop

    def _cofactors(self, table: int, count: int) -> tuple[int, int, int]:
        half = self._stride << count - 1
        low, high = table & (1 << half) - 1, table >> half
        return low, high, low ^ high

    def _best(self, table: int, count: int) -> tuple[int, int, int]:
        if found := self._known[count].get(table):
            return found
        if not count:
            return _LITERALS_PER_CUBE, 1, 0
        self._meter.spend(1 + (self._stride << count >> 13))
        if self._meter.steps < 0:
            raise _TooLargeError
        low, high, both = self._cofactors(table, count)
        p0, c0, _ = self._best(low, count - 1)
        p1, c1, _ = self._best(high, count - 1)
        p2, c2, _ = self._best(both, count - 1)
        found = self._known[count][table] = min(
            (p0 + p2 + c2, c0 + c2, 1), (p1 + p2 + c2, c1 + c2, 0), (p0 + p1 + c0 + c1, c0 + c1, 2)
        )
        return found

    def collect(self, table: int, count: int, care: int, ones: int, esop: Esop, shift: int) -> None:
        """Add the cubes of `table`, times the cube (care, ones), to `esop`."""
        if not table:
            return
        if not count:
            toggle(esop, (care, ones), table << shift)
            return
        low, high, both = self._cofactors(table, count)
        bit = 1 << count - 1
        terms = (
            ((high, 0, 0), (both, bit, 0)),
            ((low, 0, 0), (both, bit, bit)),
            ((low, bit, 0), (high, bit, bit)),
        )
        for part, reads, positive in terms[self._best(table, count)[2]]:
            self.collect(part, count - 1, care | reads, ones | positive, esop, shift)
