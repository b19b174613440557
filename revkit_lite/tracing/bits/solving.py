"""Find a row on which a literal of a growing graph holds, or prove that there is none."""

from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.satisfying import satisfying_row
from revkit_lite.ir.graph import FALSE, GraphBuilder, varied_planes
from revkit_lite.ir.graph_walks import cone_of

MAX_ENUMERATED_INPUTS = 20  # a plane then takes 128 kB
_SAMPLE_ROWS = 64  # at each density
_DIAGRAM_STEPS = 400_000  # about a second, since a loop may ask in every round


class RowFinder:
    """A loop asks once a round, so each node's value on some sample rows is kept.

    >>> builder = GraphBuilder(40)
    >>> hex(RowFinder(builder).witness(builder.cube(2**40 - 1, 0xC0FFEE, builder.inputs)))
    '0xc0ffee'
    """

    def __init__(self, builder: GraphBuilder) -> None:
        self._builder = builder
        self._planes, self._full = varied_planes(len(builder.inputs), _SAMPLE_ROWS)
        self._values = [0, *self._planes]

    def witness(self, literal: int) -> int | None:
        """Return such a row, or None. May raise `UndecidedError`."""
        if literal == FALSE:
            return None
        if rows := self._sampled(literal):
            return _first_row(self._planes, rows)
        if (row := self._searched(literal)) is not None:  # it may well serve the next round too
            self._planes = [plane << 1 | row >> i & 1 for i, plane in enumerate(self._planes)]
            self._values, self._full = [0, *self._planes], self._full << 1 | 1
        return row

    def _sampled(self, literal: int) -> int:
        values, full = self._values, self._full
        for is_and, left, right in self._builder.nodes[len(values) : node_of(literal) + 1]:
            a, b = plane_of(values, left, full), plane_of(values, right, full)
            values.append(a & b if is_and else a ^ b)
        return plane_of(values, literal, full)

    def _searched(self, literal: int) -> int | None:
        nodes, count = self._builder.nodes, len(self._builder.inputs)
        used = [node - 1 for node in cone_of(nodes, [node_of(literal)]) if node <= count]
        if len(used) > MAX_ENUMERATED_INPUTS:
            return satisfying_row(nodes, count, literal, _DIAGRAM_STEPS)
        tables = dict(zip(sorted(used), variable_tables(len(used)), strict=True))
        planes = [tables.get(i, 0) for i in range(count)]
        (rows,) = self._builder.graph([literal]).planes(planes, full_table(len(used)))
        return _first_row(planes, rows) if rows else None


def _first_row(planes: list[int], rows: int) -> int:
    first = rows & -rows
    return sum(bool(plane & first) << i for i, plane in enumerate(planes))
