"""Bitwise logic, kept as tables of up to three bits, so that any spelling takes the fewest ANDs."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from revkit_lite.algebra.cubes import gather_bits
from revkit_lite.compiler.dataflow.graph import Dataflow, padded
from revkit_lite.ir.graph import TRUE
from revkit_lite.minimization.small_functions import small_graph

_LEAVES, _FULL, _FIRST = 3, 0xFF, 0xAA  # the tables of 1, and of the first leaf


class Cone(NamedTuple):
    """A bit, as a table of eight rows over up to three literals."""

    leaves: tuple[int, ...]
    table: int


def cone_of(literal: int) -> Cone:
    """Return a literal as a cone."""
    flip = _FULL * (literal & 1)
    return Cone((), flip) if literal <= TRUE else Cone((literal & ~1,), _FIRST ^ flip)


def literal_of(dataflow: Dataflow, cone: Cone) -> int:
    """Return a cone as a literal."""
    if cone.table in (0, _FULL):
        return cone.table & 1
    if cone.table in (_FIRST, _FIRST ^ _FULL):
        return cone.leaves[0] ^ cone.table & 1
    return small_graph(cone.table, _LEAVES).copied(padded(cone.leaves, _LEAVES), dataflow.add)[0]


def combined(dataflow: Dataflow, gate: Callable[[int, int], int], a: Cone, b: Cone) -> Cone:
    """Apply a bitwise operator.

    >>> from operator import and_, xor
    >>> dataflow = Dataflow(3)
    >>> a, b, c = map(cone_of, dataflow.inputs)
    >>> ab, ac, bc = (combined(dataflow, and_, *pair) for pair in ((a, b), (a, c), (b, c)))
    >>> _ = literal_of(dataflow, combined(dataflow, xor, ab, combined(dataflow, xor, ac, bc)))
    >>> len(dataflow.operations)
    1
    """
    if len({*a.leaves, *b.leaves}) > _LEAVES:
        a, b = (cone_of(literal_of(dataflow, each)) for each in (a, b))
    leaves = tuple(dict.fromkeys(a.leaves + b.leaves))
    table = gate(a.table, _spread(b.table, tuple(map(leaves.index, b.leaves))))
    return Cone(leaves if 0 < table < _FULL else (), table)


@cache
def _spread(table: int, positions: tuple[int, ...]) -> int:
    return sum((table >> gather_bits(row, positions) & 1) << row for row in range(1 << _LEAVES))
