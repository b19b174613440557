"""The commands that take one input, or one pair."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from revkit_lite.analysis.equivalence import equivalent
from revkit_lite.cli.reporting import (
    REFUTED,
    SUCCESS,
    UNDECIDED,
    as_json,
    print_utf8,
    report_stream,
)
from revkit_lite.cli.sources import read_source, sides_to_verify
from revkit_lite.drawing.comparison import measures, number_text
from revkit_lite.drawing.diagrams import draw
from revkit_lite.drivers.clifford_t import to_clifford_t
from revkit_lite.drivers.in_place import synthesize_permutation
from revkit_lite.drivers.mapping import to_nct, to_ncv
from revkit_lite.drivers.programs import synthesize_clifford_t
from revkit_lite.drivers.progress import PLAN_STEP, PLAN_VERDICT, WORKING, PassReport, Progress
from revkit_lite.drivers.synthesize import synthesize
from revkit_lite.formats.disk import write_file
from revkit_lite.formats.files import FUNCTION_FORMATS, dumps, format_of, read, read_function, write
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import CliffordT, summary
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.routine import Routine, header_of

_PROGRAM_MEASURES = ("qubits", "t_count", "t_depth", "cx", "measurements")
_EXIT_CODES = {"proved": SUCCESS, "refuted": REFUTED, "undecided": UNDECIDED}


def read_any(path: str, format: Any, clean: Iterable[int] = ()) -> Circuit | BooleanFunction:
    """Read a circuit or a function, whichever the format holds."""
    is_function = format_of(path, format) in FUNCTION_FORMATS
    return read_function(path, format) if is_function else read(path, format, clean=clean)


def measures_text(found: dict[str, int]) -> str:
    """Write a circuit's measures on one line."""
    return ", ".join(f"{name} {number_text(value)}" for name, value in found.items())


def _check_output(options: Namespace) -> None:
    if options.output:
        format_of(options.output, options.target_format)
    elif options.json:
        raise RevkitError("--json needs -o, or the report and the circuit would be mixed")


def _deliver(circuit: Circuit | CliffordT, options: Namespace) -> int:
    if not options.output:
        usual: Literal["qasm", "real"] = "qasm" if isinstance(circuit, CliffordT) else "real"
        print_utf8(dumps(circuit, options.target_format or usual))
        return SUCCESS
    write(circuit, options.output, options.target_format)
    if isinstance(circuit, CliffordT):
        found = dict(zip(_PROGRAM_MEASURES, summary(circuit).values(), strict=True))
    else:
        found = measures(circuit)
    record = {"file": options.input, "output": options.output, "after": found}
    text = as_json(record) if options.json else f"{options.output}: {measures_text(found)}"
    print(text, file=report_stream(options.output))
    return SUCCESS


def effort_options(options: Namespace) -> dict[str, Any]:
    """Return the arguments that say how hard to try."""
    return {
        "effort": options.effort,
        "time_limit": options.time_limit,
        "progress": options.progress,
    }


def synthesize_command(options: Namespace) -> int:
    """Make a circuit or a program from a table, a cover, a netlist, a formula or Python code."""
    _check_output(options)
    function, reports = read_source(options), list[PassReport]()
    result = _synthesized(function, options, reports.append if options.plan else options.progress)
    if options.plan:
        print(*_account(reports), sep="\n", file=sys.stderr)
    return _deliver(result, options)


def _synthesized(
    function: BooleanFunction, options: Namespace, progress: Progress
) -> Circuit | CliffordT:
    in_place = options.in_place or options.method in ("transformation", "decomposition")
    shared = {"ancillas": options.ancillas, "allow_garbage": options.allow_garbage}
    shared |= effort_options(options) | {"progress": progress}
    if options.clifford_t:
        if in_place or options.oracle or options.method != "auto":
            raise RevkitError("--clifford-t takes no --in-place, --oracle or --method; name a form")
        shared |= {"form": options.clifford_t, "measure": options.measure, "seed": options.seed}
        shared |= {"objective": options.objective or "t_count"}
        return synthesize_clifford_t(function, **shared)
    if options.measure:
        raise RevkitError("only --clifford-t takes --measure")
    shared |= {"method": options.method, "objective": options.objective or "quantum"}
    if not in_place:
        return synthesize(function, seed=options.seed, oracle=options.oracle, **shared)
    if options.oracle:
        raise RevkitError("in-place synthesis takes no --oracle")
    return synthesize_permutation(function, **shared)


def _account(reports: Sequence[PassReport]) -> list[str]:
    """Return the steps of the plan, or else the method that first reached the final cost."""
    names = [report.name for report in reports]
    if steps := [name.removeprefix(PLAN_STEP) for name in names if name.startswith(PLAN_STEP)]:
        return steps + [name for name in names if name.startswith(PLAN_VERDICT)]
    methods = [report for report in reports if not report.name.startswith(("polish", WORKING))]
    winner = min(methods, key=lambda report: report.cost_after).name if methods else "plan"
    return [f'there are no steps of a plan to show; the method "{winner}" won']


def map_command(options: Namespace) -> int:
    """Lower a circuit to NCV, NCT or Clifford+T gates."""
    _check_output(options)
    circuit = read(options.input, options.source_format, clean=options.clean)
    lines = {"ancillas": options.ancillas, "assume_constants": options.assume_constants}
    if options.library == "clifford_t":
        lines |= {"objective": options.objective or "t_count", "measure": options.measure}
        return _deliver(to_clifford_t(circuit, **lines, **effort_options(options)), options)
    if options.measure:
        raise RevkitError("only the clifford_t library takes --measure")
    if options.library == "nct":
        return _deliver(to_nct(circuit, **lines, **effort_options(options)), options)
    if any(lines.values()):
        raise RevkitError("the ncv library takes neither --ancillas nor --assume-constants")
    return _deliver(
        to_ncv(circuit, objective=options.objective or "gates", **effort_options(options)), options
    )


def draw_command(options: Namespace) -> int:
    """Draw a circuit as text or SVG."""
    circuit = read(options.input, options.source_format, clean=options.clean)
    if options.output:
        svg = options.output.lower().endswith(".svg")
        write_file(options.output, draw(circuit, "svg" if svg else "text") + "\n")
    else:
        print_utf8(draw(circuit) + "\n")
    return SUCCESS


def verify_command(options: Namespace) -> int:
    """Compare circuits, routines and functions. Exit 0: proved, 1: refuted, 3: undecided."""
    with sides_to_verify(options, lambda path: read_any(path, options.source_format)) as sides:
        verdict = equivalent(
            *sides,
            assume_constants=options.assume_constants,
            ignore_garbage=options.ignore_garbage,
            time_limit=options.time_limit,
        )
    row, values = verdict.counterexample, None
    if row is not None:
        headers = [header_of(side) for side in sides if isinstance(side, Routine)]
        circuits = headers[:1] or [side for side in sides if isinstance(side, Circuit)]
        lines = max(circuits, key=lambda circuit: circuit.num_lines).names
        values = {name: row >> line & 1 for line, name in enumerate(lines)}
    if options.json:
        print(
            as_json({"status": verdict.status, "reason": verdict.reason, "counterexample": values})
        )
    elif values is None:
        print(f"{verdict.status}: {verdict.reason}")
    else:
        print("refuted: the outputs differ on", *(f"{name}={bit}" for name, bit in values.items()))
    return _EXIT_CODES[verdict.status]
