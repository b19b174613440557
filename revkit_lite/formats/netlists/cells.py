"""Yosys's own cells, which its Verilog and BLIF files use without defining them."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from revkit_lite.formats.netlists.wires import GATES, MAX_TABLE_INPUTS, Make, table_literal
from revkit_lite.formats.parsing.text import shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.ir.limits import MAX_EXPANSION, MAX_LINES, check_limit

OUTPUT = "Y"
_MAX_LUT_INPUTS = 16  # each further input doubles the table, and FPGAs have six


class LibraryCell(NamedTuple):
    """The width of each input port, and the output as a function of all their bits in order."""

    inputs: dict[str, int]
    make: Make


def selection(builder: GraphBuilder, literals: list[int]) -> int:
    """Choose among 2^k literals by the k that follow them, of which the first is the lowest."""
    count = 1 << len(literals).bit_length() - 1
    options = literals[:count]
    for select in literals[count:]:
        pairs = zip(options[1::2], options[::2], strict=True)
        options = [builder.mux(select, *pair) for pair in pairs]
    return options[0]


def _two_levels(inner: str, outer: str, builder: GraphBuilder, literals: list[int]) -> int:
    return GATES[outer](builder, [GATES[inner](builder, literals[k : k + 2]) for k in (0, 2)])


_FIXED: dict[str, tuple[str, Make]] = {
    **{name.upper(): ("A" if name in ("buf", "not") else "AB", GATES[name]) for name in GATES},
    "ANDNOT": ("AB", lambda builder, literals: builder.and_(literals[0], literals[1] ^ 1)),
    "ORNOT": ("AB", lambda builder, literals: builder.or_(literals[0], literals[1] ^ 1)),
    "AOI3": ("ABC", partial(_two_levels, "and", "nor")),
    "OAI3": ("ABC", partial(_two_levels, "or", "nand")),
    "AOI4": ("ABCD", partial(_two_levels, "and", "nor")),
    "OAI4": ("ABCD", partial(_two_levels, "or", "nand")),
    "NMUX": ("ABS", lambda builder, literals: selection(builder, literals) ^ 1),
    "MUX": ("ABS", selection),
    "MUX4": ("ABCDST", selection),
    "MUX8": ("ABCDEFGHSTU", selection),
    "MUX16": ("ABCDEFGHIJKLMNOPSTUV", selection),
}
CELL_NAMES = frozenset({"$lut", "$sop", *(f"$_{name}_" for name in _FIXED)})


def cell_of(name: str, parameters: Mapping[str, int]) -> LibraryCell:
    """Return one of `CELL_NAMES`.

    >>> builder = GraphBuilder(2)
    >>> parity = cell_of("$lut", {"WIDTH": 2, "LUT": 0b0110})
    >>> builder.graph([parity.make(builder, builder.inputs)])
    <Graph of 0 ANDs and 1 XORs>
    """
    if name not in ("$lut", "$sop"):
        ports, make = _FIXED[name[2:-1]]
        return LibraryCell(dict.fromkeys(ports, 1), make)
    for needed in ("WIDTH", "LUT") if name == "$lut" else ("WIDTH", "DEPTH", "TABLE"):
        if needed not in parameters:
            raise RevkitError(
                f"cell {shown(name)} lacks its parameter {needed}; write_blif needs -param for that"
            )
    width = parameters["WIDTH"]
    if name == "$lut":
        check_limit("inputs of a $lut", width, _MAX_LUT_INPUTS)
        return LibraryCell({"A": width}, partial(_lut, parameters["LUT"]))
    check_limit("inputs of a $sop", width, MAX_LINES)
    check_limit("entries of a $sop", (width + 1) * parameters["DEPTH"], MAX_EXPANSION)
    return LibraryCell(
        {"A": width}, partial(_sum_of_products, parameters["TABLE"], parameters["DEPTH"])
    )


def _lut(table: int, builder: GraphBuilder, leaves: list[int]) -> int:
    low, selects = leaves[:MAX_TABLE_INPUTS], leaves[MAX_TABLE_INPUTS:]
    rows = 1 << len(low)
    parts = [table >> rows * part & (1 << rows) - 1 for part in range(1 << len(selects))]
    return selection(builder, [*(table_literal(builder, part, low) for part in parts), *selects])


def _sum_of_products(table: int, depth: int, builder: GraphBuilder, leaves: list[int]) -> int:
    """A product has two bits for each input: whether it takes the negation, and the input."""
    literals = [literal for leaf in leaves for literal in (leaf ^ 1, leaf)]
    marks = iter(f"{table:0{depth * len(literals)}b}"[::-1])
    return builder.any_of(
        builder.all_of(literal for literal in literals if next(marks) == "1") for _ in range(depth)
    )
