"""Arrange a circuit's gates in columns, for both kinds of diagram."""

import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple, cast

from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.gate import Gate, line_of
from revkit_lite.ir.steps import without_peres

Symbol = Literal["positive", "negative", "toffoli", "fredkin", "v", "v_dagger"]
Mark = dict[int, Symbol]  # one gate: a symbol for each row that it touches

MAX_GATES, MAX_ROWS = 400, 64  # a larger picture cannot be read
_MAX_LABEL = 24  # characters, so that labels leave room for the gates


class Grid(NamedTuple):
    """Labels for each row, gates by column, and a notice if something was left out."""

    left: list[str]
    right: list[str]
    columns: list[list[Mark]]
    notice: str

    def bands(self, per_band: int) -> Iterator[list[list[Mark]]]:
        """Yield the columns in groups that fit side by side."""
        for start in range(0, max(len(self.columns), 1), per_band):
            yield self.columns[start : start + per_band]


def lay_out(circuit: Circuit) -> Grid:
    """Place each gate in the first column after those that its vertical span would cross."""
    gates, lines = _visible(circuit)
    row_of = {line: row for row, line in enumerate(lines)}
    columns: list[list[Mark]] = []
    next_free = [0] * len(lines)
    for gate in without_peres(gates):
        mark: Mark = {
            row_of[line_of(c)]: "positive" if c >= 0 else "negative" for c in gate.controls
        }
        mark.update({row_of[target]: cast("Symbol", gate.kind) for target in gate.targets})
        span = slice(min(mark), max(mark) + 1)
        column = max(next_free[span])
        if column == len(columns):
            columns.append([])
        columns[column].append(mark)
        next_free[span] = [column + 1] * (span.stop - span.start)
    notice = ""
    if len(gates) < len(circuit) or len(lines) < circuit.num_lines:
        notice = (
            f"Cut: showing the first {len(gates):,} of {len(circuit):,} gates, on {len(lines):,} "
            f"of {circuit.num_lines:,} lines. Draw a slice to see others."
        )
    left = [
        _label(circuit.names[line])
        + ("" if circuit.constants[line] is None else f" = {circuit.constants[line]}")
        for line in lines
    ]
    right = [
        "(garbage)" if circuit.garbage[line] else _label(circuit.output_labels[line])
        for line in lines
    ]
    return Grid(left, right, columns, notice)


def _visible(circuit: Circuit) -> tuple[list[Gate], list[int]]:
    if circuit.num_lines <= MAX_ROWS:
        return list(circuit.gates[:MAX_GATES]), list(range(circuit.num_lines))
    gates: list[Gate] = []
    lines: set[int] = set()
    for gate in circuit.gates[:MAX_GATES]:
        if len(lines.union(gate.lines)) > MAX_ROWS:
            break
        gates.append(gate)
        lines.update(gate.lines)
    return gates, sorted(lines or range(MAX_ROWS))


def _label(name: str) -> str:
    text = "".join(c if c.isprintable() else "?" for c in name)
    return text if len(text) <= _MAX_LABEL else text[: _MAX_LABEL - 3] + "..."


def text_width(text: str) -> int:
    """Return how many cells a text takes in a fixed-width font."""
    return sum(
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )
