"""Spend don't-cares: fill them in so that the function is simple, and grow cubes into them."""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import Esop, bits, toggle
from revkit_lite.algebra.tables import cube_table, full_table, variable_tables


def completions(on: int, care: int, inputs: int) -> list[int]:
    """Return several complete tables that agree with `on` wherever `care` is set."""
    full = full_table(inputs)
    if care == full:
        return [on]
    tables = [on, on | full ^ care, _smooth(on, care, inputs)]
    for order in (range(inputs), range(inputs)[::-1]):
        tables.append(_smooth(*_without_needless_inputs(on, care, inputs, order), inputs))
    return list(dict.fromkeys(tables))


def _without_needless_inputs(on: int, care: int, inputs: int, order: range) -> tuple[int, int]:
    """Copy the specified rows across each input on which none of them disagree."""
    for variable in order:
        upper, shift = variable_tables(inputs)[variable], 1 << variable
        mirrored_on, mirrored_care = (
            (t & upper) >> shift | (t & ~upper) << shift for t in (on, care)
        )
        if not (on ^ mirrored_on) & care & mirrored_care:
            on, care = on | mirrored_on, care | mirrored_care
    return on, care


def _smooth(on: int, care: int, count: int) -> int:
    """Fill in so that the derivative in the top variable is 0 wherever it can be."""
    if not on or on == care:
        return full_table(count) if on else 0
    if care == full_table(count):
        return on
    half, lower = 1 << count - 1, full_table(count - 1)
    on0, on1, care0, care1 = on & lower, on >> half, care & lower, care >> half
    both = care0 & care1
    slope = _smooth((on0 ^ on1) & both, both, count - 1)
    base = _smooth(on0 | (on1 ^ slope) & care1, care0 | care1, count - 1)
    return base | (base ^ slope) << half


def expanded(esop: Esop, cares: Sequence[int], inputs: int) -> Esop:
    """Drop each output of a cube, and each literal, that only decides unspecified rows."""
    result: Esop = {}
    for (care, ones), outputs in esop.items():
        table, cared = cube_table(care, ones, inputs), 0
        for output in bits(outputs):
            if table & cares[output]:
                cared |= cares[output]
            else:
                outputs ^= 1 << output
        for variable in bits(care if outputs else 0):
            shift = 1 << variable
            neighbour = table >> shift if ones & shift else table << shift
            if not neighbour & cared:
                care, ones, table = care ^ shift, ones & ~shift, table | neighbour
        toggle(result, (care, ones), outputs)
    return result
