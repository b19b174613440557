"""Espresso's `.pla` covers, with binary variables only."""

from collections.abc import Iterator
from typing import cast

from revkit_lite.algebra.tables import full_table, images_of
from revkit_lite.formats.netlists.wires import graph_to_write
from revkit_lite.formats.parsing.names import safe_names
from revkit_lite.formats.parsing.text import Source, read_count, shown
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.circuit import default_names
from revkit_lite.ir.cover import COVER_TYPES, Cover, CoverType, parse_row
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    cover_of,
    graph_of,
    make_function,
    table_of,
)
from revkit_lite.ir.graph_forms import graph_cover
from revkit_lite.ir.limits import MAX_LINES

_DIRECTIVES = (".i", ".o", ".ilb", ".ob", ".p", ".type", ".phase")
_MULTI_VALUED = (".mv", ".kiss", ".symbolic", ".symbolic-output", ".label", ".pair")

_CUBE_CHARACTERS = "01234-~| \t"
_Header = dict[str, tuple[int, list[str]]]


def parse(source: Source) -> BooleanFunction:
    """Read a cover. `.p` and `.phase` do not change the function, and are passed over."""
    header: _Header = {}
    cubes = list(_cubes(source, header))
    if not header:
        raise RevkitError("the file is empty, or has nothing but comments and a title")
    inputs, outputs = _shape(header)
    source.line, words = header.get(".type", (0, ["fd"]))
    check_choice(".type", " ".join(words).lower(), COVER_TYPES)
    cover_type = cast("CoverType", words[0].lower())
    rows = []
    for source.line, text in cubes:
        rows.append(parse_row(text[:inputs], text[inputs:], cover_type))
    cover = Cover(cover_type, tuple(rows))
    if clash := cover.contradiction():
        source.line = cubes[clash[0]][0]
        raise RevkitError(
            f"this cube and the one on line {cubes[clash[1]][0]} make a row of output {clash[2]} "
            "both on and off"
        )
    names = []
    for directive, count, stem in ((".ilb", inputs, "x"), (".ob", outputs, "f")):
        source.line, words = header.get(directive, (0, []))
        if len(words) > count:
            raise RevkitError(f"{directive} has {len(words)} names, but needs {count}")
        # Some MCNC files name only their first few outputs.
        names.append([*words, *default_names(count, stem)[len(words) :]])
    return make_function(cover, inputs, outputs, *names)


def _shape(header: _Header) -> tuple[int, int]:
    if ".i" not in header or ".o" not in header:
        raise RevkitError(".i and .o must both be given before the cubes")
    return _count(".i", header[".i"][1]), _count(".o", header[".o"][1])


def _count(directive: str, words: list[str]) -> int:
    return read_count(f"lines in {directive}", " ".join(words), MAX_LINES)


def _cubes(source: Source, header: _Header) -> Iterator[tuple[int, str]]:
    """Yield each cube with the line where it starts, and collect the directives on the way."""
    rows = source.rows()
    pending, start, width = "", 0, 0
    for number, row in enumerate(rows):
        if not number and not row.startswith(".") and row.strip(_CUBE_CHARACTERS):
            continue  # a title
        if row.startswith("."):
            if pending or row.lower() in (".e", ".end"):
                break
            _take(row, source, header)
            continue
        width = width or sum(_shape(header))
        start = start if pending else source.line
        more = "".join(row.replace("|", " ").split())
        if pending and len(pending) + len(more) > width:
            break
        pending += more
        if len(pending) > width:
            break
        if len(pending) == width:
            yield start, pending
            pending = ""
    if pending:
        source.line = start
        raise RevkitError(
            f"cube {shown(pending)} has {len(pending)} characters, but .i and .o call for {width}"
        )
    for row in rows:
        if row.lower() not in (".e", ".end"):
            raise RevkitError(f"{shown(row)} stands after the end of the cover")


def _take(row: str, source: Source, header: _Header) -> None:
    directive, *words = row.split()
    directive = directive.lower()
    if directive in _MULTI_VALUED:
        raise RevkitError(f"{directive} is for multi-valued logic, which is not supported")
    if directive not in _DIRECTIVES:
        raise RevkitError(f"unknown directive {shown(row)}")
    if directive in header:
        raise RevkitError(f"{directive} was already given on line {header[directive][0]}")
    if directive in (".i", ".o"):
        _count(directive, words)
    header[directive] = source.line, words


def _as_cover(function: BooleanFunction) -> Cover:
    """Return the function's cubes, or one for each row that is not all off."""
    if cover := cover_of(function):
        return cover
    if function.num_inputs > NARROW_INPUTS and graph_of(function):
        return graph_cover(graph_to_write(function, "the cover of a wide function"))
    table, inputs = table_of(function), function.num_inputs
    free = [care ^ full_table(inputs) for care in table.care]
    masks = zip(_row_masks(list(table.on), inputs), _row_masks(free, inputs), strict=True)
    every = (1 << inputs) - 1
    return Cover("fd", tuple((every, r, on, 0, dc) for r, (on, dc) in enumerate(masks) if on or dc))


def _row_masks(tables: list[int], inputs: int) -> list[int]:
    masks = [0] * (1 << inputs)
    for base in range(0, len(tables), 32):
        part = images_of(tables[base : base + 32], inputs).tolist()
        masks = [mask | extra << base for mask, extra in zip(masks, part, strict=True)]
    return masks


def render(function: BooleanFunction) -> str:
    """Write a cover."""
    cover = _as_cover(function)
    inputs, outputs = range(function.num_inputs), range(function.num_outputs)
    silent = "~" if cover.type in ("fr", "fdr") else "0"
    rows = [
        f".i {len(inputs)}",
        f".o {len(outputs)}",
        " ".join([".ilb", *safe_names(function.input_names)]),
        " ".join([".ob", *safe_names(function.output_names)]),
        f".type {cover.type}",
        f".p {len(cover.rows)}",
    ]
    for care, ones, on, off, free in cover.rows:
        cube = "".join("01"[ones >> i & 1] if care >> i & 1 else "-" for i in inputs)
        marks = "".join(
            "1" if on >> j & 1 else "0" if off >> j & 1 else "-" if free >> j & 1 else silent
            for j in outputs
        )
        rows.append(f"{cube} {marks}")
    return "\n".join([*rows, ".e\n"])
