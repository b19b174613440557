"""RevLib's `.spec` truth tables. The first variable is the top bit of a row's number."""

import numpy as np

from revkit_lite.algebra.tables import from_array, reordered, to_array
from revkit_lite.formats.parsing.names import quoted_label, safe_names
from revkit_lite.formats.parsing.text import Source, rows_before, shown
from revkit_lite.formats.revlib_header import Header
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, Table, make_function, table_of
from revkit_lite.ir.limits import check_table_size


def _mirrored(table: int, count: int) -> int:
    return reordered(table, range(count)[::-1], count)


def parse(source: Source) -> BooleanFunction:
    """Read a table. Variable i is input i, and column j is output j."""
    rows, header = source.rows(), Header(source)
    for row in rows_before(".begin", rows):
        header.take(row)
    names = header.lines().names
    labels = header.labels(".outputs", None)
    inputs, outputs = len(names), len(names if labels is None else labels)
    check_table_size(inputs, outputs)
    cells, count = bytearray(), 0
    for row in rows_before(".end", rows, is_last=True):
        text = "".join(row.split())
        if len(text) != outputs or text.strip("01-"):
            raise RevkitError(f"row {shown(row)} is not {outputs} of the characters 0, 1 and -")
        cells += text.encode()
        count += 1
    if count != 1 << inputs:
        raise RevkitError(f"{inputs} variables need {1 << inputs} rows, but there are {count}")
    columns = np.frombuffer(cells, np.uint8).reshape(count, outputs).T
    table = Table(
        tuple(_mirrored(from_array(column == ord("1")), inputs) for column in columns),
        tuple(_mirrored(from_array(column != ord("-")), inputs) for column in columns),
    )
    return make_function(table, inputs, outputs, names, names if labels is None else labels)


def render(function: BooleanFunction) -> str:
    """Write a table."""
    table, inputs = table_of(function), function.num_inputs
    cells = np.full((1 << inputs, function.num_outputs + 1), ord("\n"), np.uint8)
    for output, planes in enumerate(zip(table.on, table.care, strict=True)):
        on, care = (to_array(_mirrored(plane, inputs), 1 << inputs) for plane in planes)
        cells[:, output] = np.where(care, on + ord("0"), ord("-"))
    names = safe_names(function.input_names)
    rows = [
        ".version 1.0",
        f".numvars {inputs}",
        " ".join([".variables", *names]),
        " ".join([".inputs", *names]),
        " ".join([".outputs", *map(quoted_label, function.output_names)]),
        ".begin",
    ]
    return "\n".join([*rows, cells.tobytes().decode() + ".end\n"])
