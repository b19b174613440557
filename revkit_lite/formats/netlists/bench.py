"""The `.bench` gate lists of the ISCAS benchmarks, with the tables that ABC adds to them."""

import re
from functools import partial

from revkit_lite.constructions.expansions import expanded_table
from revkit_lite.formats.netlists.wires import GATES, SEQUENTIAL, Make, Netlist
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.graph import GraphBuilder

_NAME = r"[^\s=(),]++"
_PORT = rf"(?i)(input|output)\s*+\(\s*+({_NAME})\s*+\)"
_GATE = rf"(?i)({_NAME})\s*+=\s*+(\w++)\s*+(?:0x([0-9a-f]++)\s*+)?(?:\(([^()=]*+)\))?"
_ALIASES = {"buff": "buf", "inv": "not"}
_CONSTANTS = {"gnd": "or", "vdd": "and"}  # of no operand
_MAX_TABLE_INPUTS = 16  # each further input doubles the table that a row spells out


def parse(source: Source) -> BooleanFunction:
    """Read gates in any order, with any number of fan-ins."""
    netlist = Netlist(source)
    for row in source.rows():
        if port := re.fullmatch(_PORT, row):
            (netlist.add_input if port[1].lower() == "input" else netlist.add_output)(port[2])
        elif gate := re.fullmatch(_GATE, row):
            fanins = (gate[4] or "").replace(",", " ").split()
            netlist.drive(gate[1], fanins, _make(gate[2].lower(), gate[3], len(fanins), row))
        else:
            raise RevkitError(f'{shown(row)} is not INPUT(a), OUTPUT(a) or a gate, "c = AND(a, b)"')
    return netlist.function()


def _make(kind: str, table: str | None, count: int, row: str) -> Make:
    kind = _ALIASES.get(kind, kind)
    if kind.startswith(("dff", "latch")):
        raise RevkitError(f"{shown(row)} is a latch, {SEQUENTIAL}")
    is_table = kind == "lut" and count <= _MAX_TABLE_INPUTS
    if is_table and table and not int(table, 16) >> (1 << count):
        return partial(_lut, int(table, 16))
    if table or kind not in (*GATES, *_CONSTANTS):
        raise RevkitError(f"unknown gate {shown(row)}; the gates are {', '.join(GATES)}")
    if (count == 0) != (kind in _CONSTANTS) or (count > 1 and kind in ("buf", "not")):
        raise RevkitError(f"gate {shown(row)} has {count} operand(s), the wrong number for it")
    return GATES[_CONSTANTS.get(kind, kind)]


def _lut(table: int, builder: GraphBuilder, leaves: list[int]) -> int:
    return builder.embed(expanded_table(table, len(leaves)), leaves)[0]
