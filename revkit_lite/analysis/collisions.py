"""Look for two inputs that show a function not to be one to one."""

import re
from collections import defaultdict
from collections.abc import Sequence

from revkit_lite.analysis.simulation.word_rows import rows_near_ties, varied_rows
from revkit_lite.ir.arguments import number_repr
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, structure_of, words_of
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_values import results_on

_SAMPLE_ROWS, _NEIGHBOURS = 1024, 4096  # few, since a miss only makes a refusal vaguer


def collision(function: BooleanFunction) -> str | None:
    """Describe two inputs with the same outputs. For a wide function, None proves nothing.

    >>> collision(BooleanFunction.from_python(lambda x: 2 * x % 2**40, [40]))
    'x=0 and x=549755813888'
    """
    rows = telling_rows(function)
    seen: dict[int, int] = {}
    for row, value in zip(rows, values_on(function, rows), strict=True):
        if value is not None and seen.setdefault(value, row) != row:
            return " and ".join(shown(function, each) for each in (seen[value], row))
    return None


def telling_rows(function: BooleanFunction) -> list[int]:
    """Return all rows of a narrow function, and else some at edges, at ties, and a bit apart."""
    count, words = function.num_inputs, words_of(function)
    if count <= NARROW_INPUTS:
        return list(range(1 << count))
    rows = varied_rows(words.parameters if words else [count], _SAMPLE_ROWS)
    rows += rows_near_ties(words) if words else ()
    bases = [0, *rows[: -1 - _NEIGHBOURS // count : -1]]
    return rows + [base ^ 1 << bit for base in bases for bit in range(min(count, _NEIGHBOURS))]


def values_on(function: BooleanFunction, rows: list[int]) -> Sequence[int | None]:
    """Return the results on some rows, with None where one is not specified."""
    if words := words_of(function):
        return results_on(words, rows)
    if function.num_inputs > NARROW_INPUTS and (graph := structure_of(function)):
        planes = graph.planes(columns_of(rows, graph.inputs), (1 << len(rows)) - 1)
        return columns_of(planes, len(rows))
    every = (1 << function.num_outputs) - 1
    return [function(row) if function.care(row) == every else None for row in rows]


def shown(function: BooleanFunction, row: int) -> str:
    """Inputs named as in `a[0]`, `a[1]` are shown as one number."""
    if not words_of(function):
        return f"row {number_repr(row)}"
    values = defaultdict[str, int](int)
    for line, name in enumerate(function.input_names):
        stem, _, position = re.sub(r"]$", "", name).partition("[")
        values[stem] |= (row >> line & 1) << int(position or 0)
    text = ", ".join(f"{name}={number_repr(value)}" for name, value in values.items())
    return f"({text})" if len(values) > 1 else text
