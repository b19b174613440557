"""The final check of what was planned for a function, in any layout."""

import random
from functools import reduce
from operator import or_
from typing import NamedTuple

from revkit_lite.algebra.tables import from_array, to_array, variable_tables
from revkit_lite.analysis.program_check import confirm_outcome
from revkit_lite.analysis.proof.aiming import aimed_rows
from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.analysis.simulation.sampling import Sample, joined, run_steps
from revkit_lite.analysis.simulation.word_rows import rows_near_ties, varied_rows
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.errors import wrong_result
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    Table,
    structure_of,
    table_of,
    words_of,
)
from revkit_lite.ir.graph import varied_planes
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.steps import Step
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_values import results_on

_WORD_ROWS, _GRAPH_ROWS = 2048, 256


class _Cases(NamedTuple):
    """Rows on which a function is specified, and its outputs there."""

    inputs: Sample
    outputs: Table


def _cases(function: BooleanFunction) -> _Cases:
    count, wide = function.num_inputs, function.num_inputs > NARROW_INPUTS
    if wide and (words := words_of(function)):
        rows = [*varied_rows(words.parameters, _WORD_ROWS), *rows_near_ties(words)]
        pairs = zip(rows, results_on(words, rows), strict=True)
        values = {row: value for row, value in pairs if value is not None}
        sample = Sample(list(columns_of(list(values), count)), len(values))
        on = columns_of(list(values.values()), function.num_outputs)
        return _Cases(sample, Table(on, (sample.full,) * len(on)))
    if wide and (graph := structure_of(function)):
        planes, full = varied_planes(count, _GRAPH_ROWS)
        sample = joined([Sample(planes, full.bit_length()), aimed_rows(graph)])
        on = tuple(graph.planes(sample.planes, sample.full))
        return _Cases(sample, Table(on, (sample.full,) * len(on)))
    table = table_of(function)
    cared = reduce(or_, table.care)
    specified = to_array(cared, 1 << count).astype(bool)

    def kept(plane: int) -> int:
        return from_array(to_array(plane, 1 << count)[specified])

    sample = Sample(list(map(kept, variable_tables(count))), cared.bit_count())
    return _Cases(sample, Table(tuple(map(kept, table.on)), tuple(map(kept, table.care))))


def _start(cases: _Cases, layout: Layout, width: int) -> Sample:
    rng, (planes, rows) = random.Random(0), cases.inputs
    anything = [rng.getrandbits(rows) for _ in range(layout.inputs, layout.free_lines)]
    return Sample([*planes, *anything, *[0] * (width - layout.free_lines)], rows)


def _differs(cases: _Cases, layout: Layout, start: Sample, end: list[int]) -> bool:
    wanted = zip(layout.output_lines, cases.outputs.on, cases.outputs.care, strict=False)
    for line, on, care in wanted:
        if (end[line] ^ on ^ start.planes[line] * (layout.form == "oracle")) & care:
            return True
    others = (line for line in range(len(end)) if line not in layout.output_lines)
    return not layout.garbage and any(end[line] != start.planes[line] for line in others)


def confirm_steps(function: BooleanFunction, layout: Layout, steps: list[Step], width: int) -> None:
    """Raise unless some Toffoli gates compute a function."""
    start = _start(cases := _cases(function), layout, width)
    if _differs(cases, layout, start, run_steps(steps, start)[0]):
        raise wrong_result("a plan differs from its function")


def confirm_program(function: BooleanFunction, layout: Layout, program: CliffordT) -> None:
    """Raise unless a program computes a function, with exact phases for every outcome."""
    start = _start(cases := _cases(function), layout, program.num_qubits)
    found = run_program(program.statements, start)
    odd, quarter, half = found.phases
    signs = cases.outputs.on[0] if layout.form == "phase" else 0
    found = found._replace(phases=[odd, quarter, half ^ signs])
    confirm_outcome(found, start.full, _differs(cases, layout, start, found.planes))
