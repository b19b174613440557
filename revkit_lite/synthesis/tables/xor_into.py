"""The strongest ways to XOR a function into output lines, side by side."""

from collections.abc import Iterator, Sequence

from revkit_lite.algebra.cubes import Esop
from revkit_lite.algebra.tables import esop_tables, joined, reed_muller
from revkit_lite.ir.ops import Op, cnot_op
from revkit_lite.synthesis.cubes import esop as esop_method
from revkit_lite.synthesis.tables.normal_form import term_pricer, thinned
from revkit_lite.synthesis.tables.walk import walk
from revkit_lite.synthesis.task import XorTask, conjugated, mixed_outputs

MAX_TABLE_INPUTS = 16  # each further input doubles the time and the gates
_MAX_MIXED_OUTPUTS = 32  # mixing tries every pair of outputs
# A change of variables is followed up if it leaves at most this share of the normal form's price.
_WORTHWHILE_THINNING = 0.75


def fits_tables(task: XorTask) -> bool:
    """Tell whether the methods that work on truth tables are affordable."""
    bits = task.outputs << task.inputs
    return task.inputs <= MAX_TABLE_INPUTS and bits <= task.budget.table_bits


def from_esop(esop: Esop, task: XorTask, use_tables: bool) -> list[Op]:
    """Return the cheapest circuit found for a function given as an ESOP."""
    if not (use_tables and fits_tables(task)):
        return esop_method.build(esop_method.minimized([esop], task), task)
    return from_tables(esop_tables(esop, task.inputs, task.outputs), task, [esop])


def from_tables(tables: Sequence[int], task: XorTask, starts: Sequence[Esop] = ()) -> list[Op]:
    """Return the cheapest circuit found for a function given as truth tables."""
    options = list(beyond_esop(tables, task))
    if starts := [*starts, *esop_method.first_forms(tables, task)]:
        options.append(esop_method.build(esop_method.minimized(starts, task), task))
    return task.cheapest(options)


def beyond_esop(tables: Sequence[int], task: XorTask) -> Iterator[list[Op]]:
    """Yield circuits by walking, and by both methods after a linear change of variables."""
    inputs = task.inputs
    forms = tuple(reed_muller(table, inputs) for table in tables)
    yield _walked(forms, task)
    change, thin = thinned(forms, inputs, task.goal)
    price = term_pricer(task.goal, inputs, len(forms))
    if price(joined(thin, inputs)) < _WORTHWHILE_THINNING * price(joined(forms, inputs)):
        yield conjugated(change, _walked(thin, task))
        if starts := list(esop_method.first_forms([reed_muller(f, inputs) for f in thin], task)):
            yield conjugated(change, esop_method.build(esop_method.minimized(starts, task), task))


def _walked(forms: tuple[int, ...], task: XorTask) -> list[Op]:
    if len(forms) > _MAX_MIXED_OUTPUTS:
        return walk(forms, task)
    price = term_pricer(task.goal, task.inputs)
    pairs, mixed = mixed_outputs(forms, price, 2 * task.goal.weight(1))
    copies = [cnot_op(task.inputs + control, task.inputs + target) for control, target in pairs]
    return conjugated(copies, walk(tuple(mixed), task))
