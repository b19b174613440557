"""Compute the function of a narrow circuit, or of a narrow part, and synthesize it afresh."""

from collections.abc import Iterator, Mapping

import numpy as np

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.tables import full_table, images_of, variable_tables
from revkit_lite.analysis.proof.miter import every_row_given
from revkit_lite.ir.ops import Op, cnot_op, packed, placed, run_ops, touched
from revkit_lite.passes.context import PassContext
from revkit_lite.passes.gathering import FewLines, gather, put_back
from revkit_lite.synthesis.permutations import decomposition
from revkit_lite.synthesis.permutations.decomposition import Images
from revkit_lite.synthesis.permutations.fewest_toffolis import MAX_LINES, fewest_toffolis
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.task import XorTask

_MAX_SPARE_LINES = 4  # more would widen the tables for little
_LARGE_LINES = 10  # from here, a stage is slow
# A single-target gate costs at most about this many Toffoli gates for each row of its table, and
# at best this share of its normal form's price.
_ROW_PRICE = 0.4
_BEST_CASE = 0.3  # the share of its rough price that synthesis can hope to reach
_PART_LINES = (6, 8)  # above the exact windows, and still quick to tabulate
_PART_PATIENCE = 8  # gates in a row that do not join; keeps the pass linear


def whole_circuits(ops: list[Op], context: PassContext) -> Iterator[list[Op]]:
    """Yield fresh circuits for the same function, if it is narrow and they promise a gain."""
    if context.known:
        yield from _from_free_inputs(ops, context)
    used = touched(ops)
    lines, count = list(bits(used)), used.bit_count()
    written = mask_of(target for target, care, _ in ops if care)
    # Gates that read no target form one region, which that pass handles with all outputs at once.
    is_one_region = not any(care & written for _, care, _ in ops)
    affordable = 1 << count <= context.budget.rows_per_gate * len(ops)
    if 3 < count <= decomposition.MAX_LINES and affordable and not is_one_region:
        planes = run_ops(packed(ops, lines), variable_tables(count), full_table(count))
        images, to_beat = images_of(planes, count), context.goal.total(ops)
        yield from _in_place(images, lines, context.known, context, to_beat)


def collapse(ops: list[Op], context: PassContext) -> list[Op]:
    """Return the cheapest of the circuit and its fresh syntheses."""
    return min([ops, *whole_circuits(ops, context)], key=context.goal.total)


def collapse_parts(ops: list[Op], context: PassContext) -> list[Op]:
    """Collapse each stretch on few lines that is dearer than a random function of them."""
    goal, inside = context.goal, context.inside()
    for size in _PART_LINES:
        if touched(ops).bit_count() <= size:
            break
        done: list[Op] = []
        todo = ops[::-1]
        while todo:
            goal.meter.poll()
            group, skipped = gather(todo, FewLines(size).joins, _PART_PATIENCE)
            put_back(todo, len(group) + len(skipped), skipped)
            if len(group) <= size:  # too short to be dear, and so are those that start within it
                done += [*group, *(todo.pop() for _ in range(min(len(todo), size)))]
                continue
            count = touched(group).bit_count()
            dear = goal.total(group) > _ROW_PRICE * goal.weight(2) * count * (1 << count) / 2
            done += collapse(group, inside) if dear else group
        ops = done
    return ops


def _in_place(
    images: Images, lines: list[int], known: Mapping[int, int], context: PassContext, to_beat: float
) -> Iterator[list[Op]]:
    """Yield circuits for a permutation of `lines`. Other lines in `known` are clean."""
    goal, budget, count = context.goal, context.budget, len(lines)
    others = sorted(set(range(goal.width)) - set(lines), key=lambda x: (x not in known, x))
    every = lines + others[:_MAX_SPARE_LINES]
    clean = {i: known[line] for i, line in enumerate(every) if i >= count and line in known}
    dense = count <= _LARGE_LINES and to_beat > goal.weight(2) * len(images) / 4
    xor = budget.large_stage_xor if count >= _LARGE_LINES else budget.stage_xor
    varied = count <= budget.varied_lines
    plans = decomposition.ranked_plans(images, goal, varied, dense or budget.every_start)
    for stages, rough in plans[: budget.plans]:
        ceiling = _ROW_PRICE * goal.weight(2) * len(stages) * (1 << count) / 2
        floor = min(_BEST_CASE * rough, ceiling)
        if floor + (0 if budget.every_start else len(stages) * goal.weight(1)) < to_beat:
            yield placed(decomposition.build(stages, count, len(every), clean, goal, xor), every)
    # Few Toffoli gates are a good start for any objective, but the search for them is slow.
    widest = MAX_LINES if budget.every_start else 4 if goal.objective.free_linear else 0
    if 3 < count <= widest and (ops := fewest_toffolis(images, goal)):
        yield placed(ops, lines)


def _from_free_inputs(ops: list[Op], context: PassContext) -> Iterator[list[Op]]:
    """Write each constant line's output from the free inputs, then deal with the inputs' lines."""
    known, width = context.known, context.width
    free = [line for line in range(width) if line not in known]
    most_rows = context.budget.rows_per_gate * len(ops)
    if len(free) > xor_into.MAX_TABLE_INPUTS or 1 << len(free) > most_rows:
        return
    sample = every_row_given(known, width)
    ends = run_ops(ops, sample.planes, sample.full)
    changes = {
        line: ends[line] ^ sample.planes[line]
        for line in range(width)
        if not context.garbage >> line & 1 and ends[line] != sample.planes[line]
    }
    moved = [line for line in free if line in changes]
    scratch = [line for line in known if context.garbage >> line & 1]
    written = {line: change for line, change in changes.items() if line in known}
    if len(scratch) >= len(moved) and (moved or written):
        # An input line takes its change from a garbage line.
        pairs = list(zip(scratch, moved, strict=False))
        staged = {spare: changes[line] ^ sample.full * known[spare] for spare, line in pairs}
        for first in _written(written | staged, free, context):
            yield first + [cnot_op(spare, line) for spare, line in pairs]
    if not (moved and written):
        return
    images = images_of([ends[line] for line in free], len(free))
    if len(np.unique(images)) == len(images):
        for first in _written(written, free, context):
            for second in _in_place(images, free, {}, context, context.goal.total(ops)):
                yield first + second


def _written(
    tables: Mapping[int, int], free: list[int], context: PassContext
) -> Iterator[list[Op]]:
    spare = [line for line in context.known if line not in tables][: len(free)]
    lines = [*free, *tables, *spare]
    known = {i: context.known[line] for i, line in enumerate(lines) if i >= len(free)}
    task = XorTask(len(free), len(tables), len(lines), known, context.goal, context.budget.xor)
    if xor_into.fits_tables(task) and len(tables) <= 4 * len(free):
        yield placed(xor_into.from_tables(list(tables.values()), task), lines)
