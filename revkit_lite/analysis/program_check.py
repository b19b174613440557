"""The final check of a Clifford+T program against its circuit or function, phases included."""

import warnings
from collections.abc import Sequence

from revkit_lite.analysis.cases import aimed_cases, wrong_rows
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.amplitudes import phase_between
from revkit_lite.analysis.simulation.phase_simulation import Outcome, run_program
from revkit_lite.analysis.simulation.sampling import Sample, directed_sample, run_steps
from revkit_lite.ir.beats import Beat, beating, no_beat
from revkit_lite.ir.clifford_t import CliffordT, Statement, count
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.routine import CheckedRow
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.ir.table_rows import columns_of

_EXHAUSTIVE_INPUTS = 12  # all these rows take little longer than the sample below
_RANDOM_ROWS, _DIRECTED_ROWS = 512, 1024  # planes this short cost next to nothing a gate
_UNKNOWN_PHASE = (
    "V gates leave too many lines in superposition to work out the program's global phase, so it "
    "must not be put under a control"
)


def confirmed_phase(
    steps: Sequence[Step],
    opened: Sequence[Step],
    statements: Sequence[Statement],
    constants: Sequence[int | None],
) -> int:
    """Return the program's global phase in eighths of a turn, or raise if it is not the circuit.

    Rows on which V gates leave a control that is not Boolean are passed over: in the circuit, or
    where the ladders of its `opened` form borrow such a line.
    """
    if constants.count(None) <= _EXHAUSTIVE_INPUTS:
        sample = every_row(constants)
    else:
        sample = directed_sample([steps], constants, _RANDOM_ROWS, _DIRECTED_ROWS)
    wanted, non_boolean = run_steps(steps, sample)
    if any(turns != NOT for turns, _, _ in steps):
        non_boolean |= run_steps(opened, sample)[1]
    found, rows = run_program(statements, sample), sample.full & ~non_boolean
    differs = any((a ^ b) & rows for a, b in zip(wanted, found.planes, strict=True))
    if rows or count(statements, ["measure"]):
        return _one_phase(found, rows, differs)
    if (eighths := phase_between(steps, statements, sample.row(1))) is None:
        warnings.warn(_UNKNOWN_PHASE, stacklevel=4)
    return eighths or 0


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
    cases = aimed_cases(function, layout, logic, program.num_qubits, beat)
    found = run_program(beating(program.statements, beat), cases.start)
    odd, quarter, half = found.phases
    signs = cases.outputs.on[0] if layout.form == "phase" else 0
    found = found._replace(phases=[odd, quarter, half ^ signs])
    return _one_phase(found, cases.start.full, bool(wrong_rows(cases, layout, found.planes)))


def confirm_rows_of_program(program: CliffordT, rows: Sequence[CheckedRow], beat: Beat) -> int:
    """Raise unless a program gives some rows of its routine. Return its global phase."""
    starts, ends, signs = zip(*rows, strict=True)
    sample = Sample(list(columns_of(starts, program.num_qubits)), len(rows))
    found = run_program(beating(program.statements, beat), sample)
    odd, quarter, half = found.phases
    found = found._replace(phases=[odd, quarter, half ^ columns_of(signs, 1)[0]])
    differs = tuple(found.planes) != columns_of(ends, program.num_qubits)
    return _one_phase(found, sample.full, differs)


def _one_phase(found: Outcome, rows: int, differs: bool) -> int:
    """Return the one phase that a run leaves on some rows, or raise if the program is wrong."""
    if found.lost & rows:
        problem = "a qubit stays in superposition, or a measurement's outcome matters"
    elif differs:
        problem = "the outputs differ"
    elif any(plane & rows not in (0, rows) for plane in found.phases):
        problem = "a relative phase is wrong"
    else:
        return sum(bool(plane & rows) << bit for bit, plane in enumerate(found.phases))
    raise VerificationError(
        f"revkit_lite made a wrong program and will not return it ({problem}); "
        "please report this with the input"
    )
