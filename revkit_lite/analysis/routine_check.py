"""The final check of a routine: its outputs, ancillas and sign, and that each AND is clean."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

from revkit_lite.analysis.cases import Cases, aimed_cases, every_case, wrong_rows
from revkit_lite.ir.beats import Beat, no_beat
from revkit_lite.ir.block_runs import MAX_RUN_GATES, BlockRun
from revkit_lite.ir.blocks import Block, Call, steps_of_call
from revkit_lite.ir.errors import RevkitError, wrong_result
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import CheckedRow
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.ir.verdict import Verdict, proved, undecided

_MAX_AIMED_GATES = 200_000  # rows are aimed at each of so many, which takes about a second
_MIN_STATED_GATES = 20_000  # fewer run faster than their contract does, row by row
_MAX_TRIED_CONTROLS = 3  # each doubles the runs
_MAX_STATED_ROWS, _KEPT_ROWS = 32, 8  # few, since a contract runs on one row at a time


class Checked(NamedTuple):
    """What the check has shown, and some of its rows."""

    verdict: Verdict
    rows: tuple[CheckedRow, ...]


def is_exhaustive(layout: Layout, call: Call, controls: int = 0) -> bool:
    """Tell whether the check runs every input, and every value of so many controls."""
    is_narrow = layout.free_lines <= NARROW_INPUTS and controls <= _MAX_TRIED_CONTROLS
    return is_narrow and call.block.tally.gates <= MAX_RUN_GATES


def confirm_call(
    function: BooleanFunction, layout: Layout, call: Call, beat: Beat = no_beat
) -> Checked:
    """Raise unless some blocks compute a function, with exact signs."""
    gates, width = call.block.tally.gates, len(call.lines)
    if is_exhaustive(layout, call):
        cases = every_case(function, layout, width)
    else:
        steps = steps_of_call(call) if gates <= _MAX_AIMED_GATES else []
        cases = aimed_cases(function, layout, steps, width, beat, is_frugal=True)
    if not cases.start.rows:
        raise RevkitError("no input was found that meets the assertions, so nothing can be checked")
    if gates > MAX_RUN_GATES:
        cases = cases.spread(_MAX_STATED_ROWS)
    start, rows = cases.start
    end, signs = _confirmed_run(call, start, rows, beat)
    _confirm_results(cases, layout, end, signs)
    kept = range(rows - 1, -1, -max(rows // _KEPT_ROWS, 1))[:_KEPT_ROWS]
    examples = tuple(CheckedRow(_row(start, k), _row(end, k), bool(signs >> k & 1)) for k in kept)
    if gates > MAX_RUN_GATES:
        how = "each distinct block by its gates, and its other calls by its contract"
        return Checked(undecided(f"{rows} sampled rows agree, with {how}"), examples)
    if is_exhaustive(layout, call):
        return Checked(proved("every input was simulated"), examples)
    return Checked(undecided(f"the gates agree with the function on {rows:,} rows"), examples)


def _confirmed_run(
    call: Call, start: Sequence[int], rows: int, beat: Beat
) -> tuple[list[int], int]:
    """Return the lines' ends and the signs, if each AND is clean and the way back is right too."""
    run = BlockRun(rows, _stated_after_once(call), beat)
    end = run.after(call, list(start))
    if run.faults:
        raise wrong_result("a routine differs from its function")
    if call.block.tally.gates <= MAX_RUN_GATES:  # a `Pair` has other gates for the way back
        back = BlockRun(rows, beat=beat)
        again = back.after(call._replace(backwards=True), list(end))
        if back.faults or back.signs != run.signs or again != list(start):
            raise wrong_result("the inverse of a routine differs from its function's")
    return end, run.signs


def _confirm_results(cases: Cases, layout: Layout, end: Sequence[int], signs: int) -> None:
    wanted = cases.outputs.on[0] if layout.form == "phase" else 0
    cared = cases.outputs.care[0] if layout.form == "phase" else -1
    if (signs ^ wanted) & cared or wrong_rows(cases, layout, end):
        raise wrong_result("a routine differs from its function")


def confirm_controlled(
    function: BooleanFunction, layout: Layout, call: Call, count: int
) -> Verdict:
    """Raise unless some blocks compute a function where their last lines fire, and else nothing."""
    cases = every_case(function, layout, len(call.lines) - count)
    for values in product((0, cases.start.full), repeat=count):
        start = [*cases.start.planes, *values]
        end, signs = _confirmed_run(call, start, cases.start.rows, no_beat)
        if end[-count:] != start[-count:] or (0 in values and (end != start or signs)):
            raise wrong_result("a controlled routine differs from its function")
        if 0 not in values:
            _confirm_results(cases, layout, end[:-count], signs)
    return proved("every input was simulated")


def confirm_rows(call: Call, rows: Sequence[CheckedRow]) -> Verdict:
    """Raise unless some blocks give these rows."""
    starts, ends, signs = zip(*rows, strict=True)
    run, width = BlockRun(len(rows), _stated_after_once(call)), len(call.lines)
    end = run.after(call, list(columns_of(starts, width)))
    if run.faults or (tuple(end), run.signs) != (columns_of(ends, width), *columns_of(signs, 1)):
        raise wrong_result("a controlled routine differs from its function")
    return undecided(f"under its controls, it agrees with the function on {len(rows)} rows")


def _row(planes: Sequence[int], row: int) -> int:
    return sum((plane >> row & 1) << line for line, plane in enumerate(planes))


def _stated_after_once(call: Call) -> Callable[[Block], bool]:
    """In a long routine, a block goes by its gates the first time, and by its contract later."""
    is_long, seen = call.block.tally.gates > MAX_RUN_GATES, set[Block]()

    def is_stated(block: Block) -> bool:
        if not is_long or block.tally.gates < _MIN_STATED_GATES:
            return False
        is_known = (block.template or block) in seen
        seen.add(block.template or block)
        return is_known

    return is_stated
