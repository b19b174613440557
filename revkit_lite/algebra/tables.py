"""Truth tables as Python integers: bit r is the value on row r."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import Esop, bits


def full_table(count: int) -> int:
    """Return the constant 1 of `count` variables."""
    return (1 << (1 << count)) - 1


@lru_cache(maxsize=24)
def variable_tables(count: int) -> tuple[int, ...]:
    """Return the table of each of `count` variables."""
    tables: list[int] = []
    for variable in range(count):
        rows = 1 << variable
        tables = [table | table << rows for table in tables] + [full_table(variable) << rows]
    return tuple(tables)


def cube_table(care: int, ones: int, count: int) -> int:
    """Return the table of a cube, doubling it once for each variable."""
    table = 1
    for variable in range(count):
        if not care >> variable & 1:
            table |= table << (1 << variable)
        elif ones >> variable & 1:
            table <<= 1 << variable
    return table


def esop_tables(esop: Esop, inputs: int, outputs: int) -> list[int]:
    """Return the table of each output of an ESOP."""
    tables = [0] * outputs
    for cube, mask in esop.items():
        table = cube_table(*cube, inputs)
        for output in bits(mask):
            tables[output] ^= table
    return tables


def reed_muller(table: int, count: int) -> int:
    """Turn a table into its algebraic normal form, or back. Bit m stands for the monomial m."""
    for variable, pattern in enumerate(variable_tables(count)):
        table ^= (table << (1 << variable)) & pattern
    return table


def butterflies(values: NDArray[Any], combine: np.ufunc) -> NDArray[Any]:
    """Like `reed_muller`, in place and for numbers: adding gives rows, and subtracting monomials.

    >>> butterflies(np.array([0, 1, 1, 0]), np.subtract).tolist()  # a ^ b = a + b - 2ab
    [0, 1, 1, -2]
    """
    for variable in range(len(values).bit_length() - 1):
        halves = values.reshape(-1, 2, 1 << variable)
        combine(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return values


def cofactors(table: int, variable: int, count: int) -> tuple[int, int]:
    """Return a table with one variable set to 0 and to 1, each still over all `count`."""
    upper, shift = variable_tables(count)[variable], 1 << variable
    low, high = table & ~upper, table & upper
    return low | low << shift, high | high >> shift


def support_of_table(table: int, count: int) -> list[int]:
    """Return the variables that a table depends on."""
    uppers = enumerate(variable_tables(count))
    return [variable for variable, upper in uppers if (table ^ table << (1 << variable)) & upper]


def firing_rows(care: int, ones: int, planes: Sequence[int], full: int) -> int:
    """Return the rows on which a cube holds, given each line's plane."""
    rows = full
    for line in bits(care):
        rows &= planes[line] if ones >> line & 1 else planes[line] ^ full
    return rows


def to_array(table: int, rows: int) -> NDArray[np.uint8]:
    """Return a table as an array of zeros and ones."""
    packed = np.frombuffer(table.to_bytes((rows + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=rows, bitorder="little")


def from_array(values: NDArray[Any]) -> int:
    """Return the table that is 1 where `values`, of truth values or integers, is not zero."""
    return int.from_bytes(np.packbits(values.ravel(), bitorder="little").tobytes(), "little")


def rows_of(table: int) -> list[int]:
    """Return the rows on which a table is 1."""
    return list(np.flatnonzero(to_array(table, table.bit_length())).tolist())


def reordered(table: int, order: Sequence[int], count: int) -> int:
    """Return the table whose variable i is `order[i]`. Variables left out are set to 0."""
    cube = to_array(table, 1 << count).reshape((2,) * count)
    dropped = [variable for variable in range(count) if variable not in order]
    axes = [count - 1 - variable for variable in [*dropped, *reversed(order)]]
    return from_array(cube.transpose(axes).reshape(-1)[: 1 << len(order)])


def images_of(planes: Sequence[int], count: int) -> NDArray[np.int64]:
    """Return each row's outputs as an integer, given the outputs' tables."""
    images = np.zeros(1 << count, np.int64)
    for line, plane in enumerate(planes):
        images |= to_array(plane, 1 << count).astype(np.int64) << line
    return images


def joined(forms: Sequence[int], inputs: int) -> int:
    """Return several forms side by side in one integer."""
    return sum(form << (index << inputs) for index, form in enumerate(forms))


def parted(whole: int, inputs: int, count: int) -> tuple[int, ...]:
    """Return the forms that `joined` put together."""
    return tuple(whole >> (index << inputs) & (1 << (1 << inputs)) - 1 for index in range(count))


@lru_cache(maxsize=256)
def degree_masks(inputs: int, count: int) -> tuple[int, ...]:
    """Return the mask of each degree's monomials in `count` joined forms."""
    masks = [1]
    for variable in range(inputs):
        masks = [a | b << (1 << variable) for a, b in zip([*masks, 0], [0, *masks], strict=True)]
    return tuple(joined([mask] * count, inputs) for mask in masks)
