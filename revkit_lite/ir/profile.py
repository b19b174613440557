"""Where a routine's Toffoli gates and qubits go: by source line, and by block."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, overload

import attrs

from revkit_lite.ir import hooks
from revkit_lite.ir.blocks import (
    Block,
    Call,
    Site,
    counted_block,
    parts_of,
    toffoli_counter,
)
from revkit_lite.ir.word_graph import Origin

GATES = "gates"  # the name of a step's gates that are in no block


class ProfileRow(NamedTuple):
    """The calls of one block from one line, all their Toffoli gates, and the most qubits in use."""

    file: str
    line: int
    block: str
    calls: int
    toffoli: int
    qubits: int

    @property
    def place(self) -> str:
        """The file and the line, in short."""
        return f"{os.path.basename(self.file)}:{self.line}" if self.line else "-"


@attrs.define
class Flame:
    """The calls and the Toffoli gates of a block, and of the blocks within it by their names."""

    calls: int = 0
    toffoli: int = 0
    within: dict[str, Flame] = attrs.Factory(dict)

    def add(self, other: Flame, times: int = 1) -> None:
        """Count another's calls too."""
        self.calls += times * other.calls
        self.toffoli += times * other.toffoli
        for name, inner in other.within.items():
            self.within.setdefault(name, Flame()).add(inner, times)


@attrs.frozen(repr=False)
class Profile(Sequence[ProfileRow]):
    """Rows whose Toffoli gates add up to the routine's, in the order in which they first run.

    If it was compiled with an `error`, no result is further than `error_bound` from the real one.
    """

    name: str
    rows: tuple[ProfileRow, ...]
    flames: tuple[Flame, ...] = attrs.field(eq=False)  # one for each row
    error_bound: float | None = None

    @overload
    def __getitem__(self, index: int) -> ProfileRow: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[ProfileRow, ...]: ...
    def __getitem__(self, index: Any) -> Any:
        return self.rows[index]

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self) -> list[list[str]]:
        """Return the table as text, with its heads."""
        total = sum(row.toffoli for row in self) or 1
        table = [["place", "block", "calls", "toffoli", "share", "qubits"]]
        for row in self:
            counts = f"{row.calls:,}", f"{row.toffoli:,}", f"{row.toffoli / total:.0%}"
            table.append([row.place, row.block, *counts, f"{row.qubits:,}"])
        return table

    def notes(self) -> list[str]:
        """Return the lines that follow the table."""
        return [] if self.error_bound is None else [f"error bound: {self.error_bound:.4g}"]

    def __repr__(self) -> str:
        return "\n".join([table_text(self.cells()), *self.notes()])

    def _repr_html_(self) -> str | None:
        return hooks.as_html(self)


def table_text(table: Sequence[Sequence[str]]) -> str:
    """Return cells in columns. The first two are set to the left, and the others to the right."""
    sizes = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(size) if k < 2 else cell.rjust(size)
            for k, (cell, size) in enumerate(zip(cells, sizes, strict=True))
        )
        for cells in table
    )


def profile_of(name: str, call: Call, measure: bool, controls: int = 0) -> Profile:
    """Return the profile of a plan. A plan that it calls is counted by its own source lines."""
    toffolis = toffoli_counter(measure)

    @cache
    def flame_of(block: Block, backwards: bool) -> Flame:
        flame, counts = Flame(1), dict[tuple[Block, bool], int]()
        for part in parts_of(block, backwards):
            flame.toffoli += toffolis.of(part)
            if isinstance(part, Call):
                key = counted_block(part, measure), part.backwards
                counts[key] = counts.get(key, 0) + 1
        for (inner, way), times in counts.items():
            flame.within.setdefault(inner.label.name, Flame()).add(flame_of(inner, way), times)
        return flame

    @cache
    def rows_of(
        block: Block, backwards: bool
    ) -> dict[tuple[Origin | None, str], tuple[Flame, int]]:
        rows: dict[tuple[Origin | None, str], tuple[Flame, int]] = {}
        for part, (origin, qubits) in _steps_in(block, backwards):
            if not isinstance(part, Call):
                count = toffolis.of(part)
                found = {(origin, GATES): (Flame(1, count), qubits)} if count else {}
            elif (inner := part.block).sites:
                around = qubits - inner.clean.stop
                nested = rows_of(inner, part.backwards).items()
                found = {key: (flame, around + peak) for key, (flame, peak) in nested}
            else:
                flame = flame_of(counted_block(part, measure), part.backwards)
                found = {(origin, inner.label.name): (flame, qubits)}
            for key, (flame, peak) in found.items():
                total, most = rows.get(key) or (Flame(), 0)
                total.add(flame)
                rows[key] = total, max(most, peak)
        return rows

    found, width = rows_of(call.block, call.backwards), len(call.lines)
    rows = [
        ProfileRow(
            *origin or ("", 0), block, flame.calls, flame.toffoli, min(peak + controls, width)
        )
        for (origin, block), (flame, peak) in found.items()
    ]
    return Profile(name, tuple(rows), tuple(flame for flame, _ in found.values()))


def _steps_in(block: Block, backwards: bool) -> Iterator[tuple[Any, Site]]:
    """Yield the parts of a plan in one direction, each with its site."""
    sites = block.sites[::-1] if backwards else block.sites
    for part, site in zip(parts_of(block, backwards), sites, strict=True):
        yield part, site or Site(None, block.width)
