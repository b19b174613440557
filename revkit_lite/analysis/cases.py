"""The rows on which a circuit or a program is checked against a function, in any layout."""

import random
from collections.abc import Container, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from attrs import astuple
from numpy.typing import NDArray

from revkit_lite.algebra.tables import from_array, to_array, variable_tables
from revkit_lite.analysis.proof.aiming import aimed_rows
from revkit_lite.analysis.proof.firing import firing_rows
from revkit_lite.analysis.simulation.sampling import Sample, joined
from revkit_lite.analysis.simulation.word_rows import rows_near_ties, sample_rows, varied_rows
from revkit_lite.ir.beats import Beat
from revkit_lite.ir.function import (
    NARROW_INPUTS,
    BooleanFunction,
    Table,
    structure_of,
    table_of,
    words_of,
)
from revkit_lite.ir.graph import Graph, varied_planes
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.steps import Step, support_of
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.word_values import results_on

_WORD_ROWS, _GRAPH_ROWS = 2048, 256  # beside the aimed ones; more would slow a long check


class Cases(NamedTuple):
    """The lines' values on rows where a function is specified, and its outputs there."""

    start: Sample
    outputs: Table

    def at(self, rows: NDArray[np.int64]) -> "Cases":
        """Return some of the rows, by their numbers."""
        parts = self.start.planes, self.outputs.on, self.outputs.care
        planes, on, care = (_picked(each, self.start.rows, rows) for each in parts)
        return Cases(Sample(list(planes), len(rows)), Table(on, care))

    def spread(self, most: int) -> "Cases":
        """Return at most so many rows, from all over."""
        return self.at(np.arange(0, self.start.rows, -(-self.start.rows // most)))


def graph_rows(graph: Graph) -> Sample:
    """Return inputs of all densities, and inputs aimed at what is rare in a graph."""
    planes, full = varied_planes(graph.inputs, _GRAPH_ROWS)
    return joined([Sample(planes, full.bit_length()), aimed_rows(graph)])


def _input_rows(function: BooleanFunction, is_frugal: bool) -> Sample:
    count, wide = function.num_inputs, function.num_inputs > NARROW_INPUTS
    if wide and (words := words_of(function)):
        if is_frugal:
            rows = sample_rows(words, _WORD_ROWS)
        else:
            rows = [*rows_near_ties(words), *varied_rows(words.parameters, _WORD_ROWS)]
        return Sample(list(columns_of(rows, count)), len(rows))
    if wide and (graph := structure_of(function)):
        return graph_rows(graph)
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
    return tuple(plane and from_array(to_array(plane, count)[rows]) for plane in planes)


def _cases_on(function: BooleanFunction, rows: Sample, width: int) -> Cases:
    """Keep the rows on which the function is specified. Lines that they lack are 0."""
    outputs = _outputs_on(function, Sample(rows.planes[: function.num_inputs], rows.rows))
    cases = Cases(Sample([*rows.planes, *[0] * (width - len(rows.planes))], rows.rows), outputs)
    cared = reduce(or_, outputs.care)
    return cases if cared == rows.full else cases.at(np.flatnonzero(to_array(cared, rows.rows)))


def every_case(function: BooleanFunction, layout: Layout, width: int) -> Cases:
    """Return all values of the lines that need not start as 0."""
    count = layout.free_lines
    return _cases_on(function, Sample(list(variable_tables(count)), 1 << count), width)


def aimed_cases(
    function: BooleanFunction,
    layout: Layout,
    steps: Sequence[Step],
    width: int,
    beat: Beat,
    is_frugal: bool = False,
) -> Cases:
    """Return rows aimed at the function, and further ones that fire the steps which those miss.

    If it `is_frugal`, a function that is dear to run gets fewer rows.
    """
    rng, (planes, count) = random.Random(0), _input_rows(function, is_frugal)
    anything = [rng.getrandbits(count) for _ in range(layout.inputs, layout.free_lines)]
    first = _cases_on(function, Sample([*planes, *anything], count), width)
    if 1 << layout.free_lines <= count and not anything:  # these are all the rows that there are
        return first
    ancillas = [0] * (max(support_of(steps), default=0) + 1 - width)  # a program may drop some
    start = Sample([*first.start.planes, *ancillas], first.start.rows)
    if not (more := firing_rows(steps, start, layout.free_lines, beat)).rows:
        return first
    second, shift = _cases_on(function, more, width), first.start.rows
    on, care = (
        tuple(a | b << shift for a, b in zip(*parts, strict=True))
        for parts in zip(astuple(first.outputs), astuple(second.outputs), strict=True)
    )
    return Cases(joined([first.start, second.start]), Table(on, care))


def wrong_rows(cases: Cases, layout: Layout, end: Sequence[int], loose: Container[int] = ()) -> int:
    """Return the rows with a wrong output, or with a changed line that is not `loose`."""
    start, wrong = cases.start.planes, 0
    for line, on, care in zip(
        layout.output_lines, cases.outputs.on, cases.outputs.care, strict=False
    ):
        wrong |= (end[line] ^ on ^ (start[line] if layout.form == "oracle" else 0)) & care
    for line in () if layout.garbage else range(len(end)):
        if line not in layout.output_lines and line not in loose:
            wrong |= end[line] ^ start[line]
    return wrong
