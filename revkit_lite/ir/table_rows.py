"""The rows of a truth table, from the forms in which callers give them."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from revkit_lite.algebra.tables import from_array
from revkit_lite.ir.arguments import as_count, as_tuple, by_position
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.limits import check_table_size


def row_bits(what: str, rows: int) -> int:
    """Return n for a table of 2^n rows."""
    if rows.bit_count() != 1:
        raise RevkitError(f"{what} needs a power of two as its number of rows, not {rows}")
    return rows.bit_length() - 1


def rows_for(what: str, numbers: Iterable[object]) -> int:
    """Return the fewest bits that hold each of the row numbers."""
    return max((as_count(what, number).bit_length() for number in numbers), default=0)


def table_rows(
    values: Iterable[int | None] | Mapping[int, int | None] | str,
) -> tuple[int | None, ...]:
    """Return each row's value, or None where it is free."""
    if isinstance(values, Mapping):
        inputs = rows_for("a row of a truth table", values)
        check_table_size(inputs, 1)
        return by_position("a truth table", values, [None] * (1 << inputs))
    if isinstance(values, Sequence | np.ndarray):
        check_table_size((len(values) - 1).bit_length(), 1)
    if not isinstance(values, str):
        return as_tuple("a truth table", values)
    text = "".join(values.replace("_", " ").split())
    if stray := text.strip("01-"):
        raise RevkitError(f"row {text.index(stray[0])} is {stray[0]!r}, which is not 0, 1 or -")
    return tuple(None if mark == "-" else int(mark) for mark in text)


def row_value(row: int, value: int | None) -> int:
    """Return a row's value as a checked integer, and 0 for a free row."""
    if type(value) is int and value >= 0:
        return value
    return 0 if value is None else as_count(f"row {row}", plain_value(value))


def plain_value(value: object) -> object:
    """Turn numpy's truth values, which are no integers, into Python's."""
    return bool(value) if isinstance(value, np.bool_) else value


def columns_of(rows: Sequence[int], count: int) -> tuple[int, ...]:
    """Return the table of each of `count` outputs: that is, transpose a matrix of bits."""
    if count < 63:
        values = np.array(rows, np.int64)
        return tuple(from_array((values >> output & 1).astype(bool)) for output in range(count))
    size, mask = (count + 7) // 8, (1 << count) - 1
    data = b"".join([(row & mask).to_bytes(size, "little") for row in rows])
    matrix = np.frombuffer(data, np.uint8).reshape(len(rows), size)
    bits = np.unpackbits(matrix, axis=1, count=count, bitorder="little")
    packed = np.packbits(np.ascontiguousarray(bits.T), axis=1, bitorder="little")
    return tuple([int.from_bytes(column, "little") for column in packed])
