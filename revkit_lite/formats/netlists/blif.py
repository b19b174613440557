"""Berkeley's `.blif` networks of tables, with Yosys's cells and subcircuits from the same file."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import takewhile

import attrs

from revkit_lite.algebra.cubes import Cube
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.tables import cube_table, full_table
from revkit_lite.formats.netlists.cells import CELL_NAMES, OUTPUT, cell_of
from revkit_lite.formats.netlists.hierarchy import ModulePart, check_hierarchy
from revkit_lite.formats.netlists.wires import (
    GATES,
    MAX_TABLE_INPUTS,
    SEQUENTIAL,
    Netlist,
    graph_to_write,
    refuse_latch,
    table_literal,
)
from revkit_lite.formats.parsing.names import safe_names, safe_word
from revkit_lite.formats.parsing.text import Source, shown
from revkit_lite.ir.circuit import fresh_names
from revkit_lite.ir.cover import parse_row
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.graph import GraphBuilder
from revkit_lite.ir.limits import MAX_NESTING, check_limit

# Yosys's constants, which `write_blif -impltf` leaves undefined, as gates with no operand.
_IMPLIED = {"$false": GATES["or"], "$true": GATES["and"], "$undef": GATES["or"]}
_SYNONYMS = {".gate": ".subckt", ".barbuf": ".conn"}
# These say nothing about the function: timing, areas, and Yosys's names and attributes.
_PASSED_OVER = (".area", ".delay", ".wire", ".input_", ".output_", ".default_", ".max_", ".attr")


@attrs.define
class _Entry:
    """A directive, with the rows of its table if it is `.names`, or a cell's parameters."""

    line: int
    directive: str
    words: list[str]
    cubes: list[Cube] = attrs.Factory(list)
    off_set: bool = False
    parameters: dict[str, int] = attrs.Factory(dict)


def _rows(source: Source) -> Iterator[list[str]]:
    words: list[str] = []
    for row in source.rows():
        words += row.removesuffix("\\").split()
        if words and not row.endswith("\\"):
            yield words
            words = []
    if words:
        raise RevkitError("the file ends after a backslash; it may be cut short")


def _models(source: Source) -> dict[str, list[_Entry]]:
    models: dict[str, list[_Entry]] = {}
    entries: list[_Entry] | None = None
    for first, *words in _rows(source):
        directive = _SYNONYMS.get(first.lower(), first.lower())
        if directive == ".model" or not models:
            name = " ".join(words) if directive == ".model" else ""
            if name in models:
                raise RevkitError(f"model {shown(name)} is defined twice")
            entries = models[name] = []
        if entries is None:
            raise RevkitError(f"{shown(first)} stands after .end")
        if directive == ".end":
            entries = None
        elif directive in (".inputs", ".outputs", ".names", ".subckt", ".conn", ".exdc"):
            entries.append(_Entry(source.line, directive, words))
        elif directive in (".latch", ".mlatch", ".clock", ".start_kiss"):
            raise RevkitError(f"{first} declares a latch, {SEQUENTIAL}")
        elif directive == ".param" and entries and len(words) == 2 and set(words[1]) <= {"0", "1"}:
            entries[-1].parameters[words[0]] = int(words[1], 2)
        elif not first.startswith(".") and entries and entries[-1].directive == ".names":
            _add_cube(entries[-1], [first, *words])
        elif not directive.startswith((".model", ".cname", ".param", *_PASSED_OVER)):
            raise RevkitError(f"{shown(first)} is no directive of a combinational model")
    return models


def _add_cube(table: _Entry, words: Sequence[str]) -> None:
    text, count = "".join(words), len(table.words) - 1
    if len(text) != count + 1 or text[-1] not in "01" or text.strip("01-"):
        raise RevkitError(f"row {shown(' '.join(words))} is not {count} of 0, 1 and -, then 0 or 1")
    if table.cubes and table.off_set != (text[-1] == "0"):
        raise RevkitError("a table lists either the rows that are 1 or those that are 0, not both")
    care, ones, *_ = parse_row(text[:-1], "1", "f")
    table.cubes.append((care, ones))
    table.off_set = text[-1] == "0"


def _table_literal(table: _Entry, builder: GraphBuilder, leaves: list[int]) -> int:
    count = len(leaves)
    if count > MAX_TABLE_INPUTS:  # it stays a sum of its cubes
        return builder.any_of(builder.cube(*cube, leaves) for cube in table.cubes) ^ table.off_set
    rows = 0
    for cube in table.cubes:
        rows |= cube_table(*cube, count)
    return table_literal(builder, rows ^ (full_table(count) if table.off_set else 0), leaves)


def parse(source: Source) -> BooleanFunction:
    """Read the first model. Its external don't-cares are passed over: the logic stands."""
    models, netlist = _models(source), Netlist(source)
    if not models:
        raise RevkitError("the file holds no model")
    todo = [(top := next(iter(models)), "", 0)]
    check_hierarchy(source, top, partial(_parts_of, models))
    for name, prefix, depth in todo:
        check_limit("nesting of models", depth, MAX_NESTING)
        for entry in models[name]:
            source.line, wires = entry.line, [prefix + word for word in entry.words]
            if entry.directive == ".exdc":
                break
            if entry.directive in (".inputs", ".outputs"):
                declare = netlist.add_input if entry.directive == ".inputs" else netlist.add_output
                for wire in () if depth else wires:
                    declare(wire)
            elif not wires:
                raise RevkitError(f"{entry.directive} needs a name")
            elif entry.directive != ".subckt":
                make = (
                    partial(_table_literal, entry) if entry.directive == ".names" else GATES["buf"]
                )
                netlist.drive(wires[-1], wires[:-1], make)
            elif entry.words[0] in CELL_NAMES and entry.words[0] not in models:
                _drive_by_cell(entry, prefix, netlist)
            else:
                inner = f"{entry.words[0]} {len(todo)}/"
                _connect(entry, models, prefix, inner, netlist)
                todo.append((entry.words[0], inner, depth + 1))
    for _, prefix, _ in todo:
        for name, make in _IMPLIED.items():
            if not netlist.is_driven(prefix + name):
                netlist.drive(prefix + name, (), make)
    return netlist.function(unused_may_float=True)


def _parts_of(models: dict[str, list[_Entry]], name: str) -> Iterator[ModulePart]:
    for entry in takewhile(lambda entry: entry.directive != ".exdc", models[name]):
        called = entry.words[0] if entry.directive == ".subckt" and entry.words else None
        yield (
            ModulePart(entry.line, 2, called, 1) if called in models else ModulePart(entry.line, 1)
        )


def _drive_by_cell(call: _Entry, prefix: str, netlist: Netlist) -> None:
    name, *pairs = call.words
    cell, wires = cell_of(name, call.parameters), dict(pair.partition("=")[::2] for pair in pairs)
    ports = [
        port if width == 1 else f"{port}[{bit}]"
        for port, width in cell.inputs.items()
        for bit in range(width)
    ]
    if wires.keys() != {*ports, OUTPUT} or not all(wires.values()):
        raise RevkitError(f"cell {shown(name)} needs a wire on {shown(' '.join([*ports, OUTPUT]))}")
    netlist.drive(prefix + wires[OUTPUT], [prefix + wires[port] for port in ports], cell.make)


def _connect(
    call: _Entry, models: dict[str, list[_Entry]], outer: str, inner: str, netlist: Netlist
) -> None:
    name, *pairs = call.words
    if name not in models:
        refuse_latch(name)
        raise RevkitError(f"model {shown(name)} is not in this file, and no other is opened")
    kinds = {w: e.directive for e in models[name] if e.directive.endswith("puts") for w in e.words}
    for formal, _, actual in (pair.partition("=") for pair in pairs):
        if formal not in kinds or not actual:
            raise RevkitError(f"model {shown(name)} has no port {shown(formal)} to connect")
        ends = inner + formal, outer + actual
        driven, driver = ends if kinds[formal] == ".inputs" else ends[::-1]
        netlist.drive(driven, [driver], GATES["buf"])


def render(function: BooleanFunction) -> str:
    """Write one table for each node. An output that is an input of the same name stays that."""
    graph, inputs = graph_to_write(function), function.num_inputs
    ports = function.input_names + function.output_names
    words = safe_names(ports, lambda name: safe_word(name).replace("\\", "_"))
    wires = fresh_names("n", len(graph.nodes), words)
    wires = (wires[0], *words[:inputs], *wires[inputs + 1 :])
    tables = []
    for node in graph.inner:
        is_and, left, right = graph.nodes[node]
        rows = [f"{~left & 1}{~right & 1} 1"] if is_and else ["01 1", "10 1"]
        tables += [f".names {wires[node_of(left)]} {wires[node_of(right)]} {wires[node]}", *rows]
    passed: set[int] = set()
    for port, literal in enumerate(graph.outputs, inputs):
        node = node_of(literal)
        if (
            0 < node <= inputs
            and not is_negated(literal)
            and ports[node - 1] == ports[port]
            and node not in passed
        ):
            words[port] = wires[node]
            passed.add(node)
        elif node:
            tables += [f".names {wires[node]} {words[port]}", f"{~literal & 1} 1"]
        else:
            tables += [f".names {words[port]}", *["1"] * literal]
    head = [".model top", " ".join([".inputs", *words[:inputs]])]
    return "\n".join([*head, " ".join([".outputs", *words[inputs:]]), *tables, ".end\n"])
