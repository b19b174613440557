"""The final check of what was planned for a function, in any layout."""

import random
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.tables import from_array, to_array, variable_tables
from revkit_lite.analysis.program_check import confirm_outcome
from revkit_lite.analysis.proof.aiming import aimed_rows
from revkit_lite.analysis.proof.firing import firing_rows
from revkit_lite.analysis.simulation.phase_simulation import run_program
from revkit_lite.analysis.simulation.sampling import Sample, joined, run_steps
from revkit_lite.analysis.simulation.word_rows import rows_near_ties, varied_rows
from revkit_lite.ir.beats import Beat, beating, no_beat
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
from revkit_lite.ir.steps import Step, support_of
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_values import results_on

_WORD_ROWS, _GRAPH_ROWS = 2048, 256


class _Cases(NamedTuple):
    """The lines' values on rows where a function is specified, and its outputs there."""

    start: Sample
    outputs: Table


def _input_rows(function: BooleanFunction) -> Sample:
    count, wide = function.num_inputs, function.num_inputs > NARROW_INPUTS
    if wide and (words := words_of(function)):
        rows = [*rows_near_ties(words), *varied_rows(words.parameters, _WORD_ROWS)]
        return Sample(list(columns_of(rows, count)), len(rows))
    if wide and (graph := structure_of(function)):
        planes, full = varied_planes(count, _GRAPH_ROWS)
        return joined([aimed_rows(graph), Sample(planes, full.bit_length())])
    return Sample(list(variable_tables(count)), 1 << count)


def _outputs_on(function: BooleanFunction, inputs: Sample) -> Table:
    count, wide = function.num_inputs, function.num_inputs > NARROW_INPUTS
    if wide and (words := words_of(function)):
        values = results_on(words, columns_of(inputs.planes, inputs.rows))
        on = columns_of([value or 0 for value in values], function.num_outputs)
        return Table(on, columns_of([int(value is not None) for value in values], 1) * len(on))
    if wide and (graph := structure_of(function)):
        on = tuple(graph.planes(inputs.planes, inputs.full))
        return Table(on, (inputs.full,) * len(on))
    rows = np.zeros(inputs.rows, np.int64)
    for line, plane in enumerate(inputs.planes):
        rows |= to_array(plane, inputs.rows).astype(np.int64) << line
    table = table_of(function)
    return Table(_picked(table.on, 1 << count, rows), _picked(table.care, 1 << count, rows))


def _picked(planes: Sequence[int], count: int, rows: NDArray[np.int64]) -> tuple[int, ...]:
    return tuple(from_array(to_array(plane, count)[rows]) for plane in planes)


def _cases_on(function: BooleanFunction, rows: Sample, width: int) -> _Cases:
    """Keep the rows on which the function is specified. Lines that they lack are 0."""
    outputs = _outputs_on(function, Sample(rows.planes[: function.num_inputs], rows.rows))
    if (cared := reduce(or_, outputs.care)) != rows.full:
        kept = np.flatnonzero(to_array(cared, rows.rows))
        outputs = Table(
            _picked(outputs.on, rows.rows, kept), _picked(outputs.care, rows.rows, kept)
        )
        rows = Sample(list(_picked(rows.planes, rows.rows, kept)), len(kept))
    return _Cases(Sample([*rows.planes, *[0] * (width - len(rows.planes))], rows.rows), outputs)


def _cases(
    function: BooleanFunction, layout: Layout, steps: Sequence[Step], width: int, beat: Beat
) -> _Cases:
    """Return rows aimed at the function, and further ones that fire the steps which those miss."""
    rng, (planes, count) = random.Random(0), _input_rows(function)
    anything = [rng.getrandbits(count) for _ in range(layout.inputs, layout.free_lines)]
    first = _cases_on(function, Sample([*planes, *anything], count), width)
    if 1 << layout.free_lines <= count and not anything:  # these are all the rows that there are
        return first
    ancillas = [0] * (max(support_of(steps), default=0) + 1 - width)  # a program may drop some
    start = Sample([*first.start.planes, *ancillas], first.start.rows)
    if not (more := firing_rows(steps, start, layout.free_lines, beat)).rows:
        return first
    second, shift = _cases_on(function, more, width), first.start.rows

    def both(early: Sequence[int], late: Sequence[int]) -> tuple[int, ...]:
        return tuple(a | b << shift for a, b in zip(early, late, strict=True))

    on, care = (
        both(first.outputs.on, second.outputs.on),
        both(first.outputs.care, second.outputs.care),
    )
    return _Cases(joined([first.start, second.start]), Table(on, care))


def _differs(cases: _Cases, layout: Layout, end: list[int]) -> bool:
    start = cases.start.planes
    wanted = zip(layout.output_lines, cases.outputs.on, cases.outputs.care, strict=False)
    for line, on, care in wanted:
        if (end[line] ^ on ^ (start[line] if layout.form == "oracle" else 0)) & care:
            return True
    others = (line for line in range(len(end)) if line not in layout.output_lines)
    return not layout.garbage and any(end[line] != start[line] for line in others)


def confirm_steps(
    function: BooleanFunction, layout: Layout, steps: list[Step], width: int, beat: Beat = no_beat
) -> None:
    """Raise unless some Toffoli gates compute a function."""
    cases = _cases(function, layout, steps, width, beat)
    if _differs(cases, layout, run_steps(beating(steps, beat), cases.start)[0]):
        raise wrong_result("a plan differs from its function")


def confirm_program(
    function: BooleanFunction,
    layout: Layout,
    program: CliffordT,
    logic: Sequence[Step] = (),
    beat: Beat = no_beat,
) -> int:
    """Raise unless a program computes a function, with exact phases for every outcome.

    Return its global phase in eighths of a turn. Rows are aimed at the gates of `logic`, of which
    the program was made.
    """
    cases = _cases(function, layout, logic, program.num_qubits, beat)
    found = run_program(beating(program.statements, beat), cases.start)
    odd, quarter, half = found.phases
    signs = cases.outputs.on[0] if layout.form == "phase" else 0
    found = found._replace(phases=[odd, quarter, half ^ signs])
    return confirm_outcome(found, cases.start.full, _differs(cases, layout, found.planes))
