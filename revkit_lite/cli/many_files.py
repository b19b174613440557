"""The commands that take many files. One that fails costs none of the others."""

import os
import signal
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from typing import Any

from revkit_lite.batch import outcomes
from revkit_lite.cli.commands import effort_options, measures_text, read_any
from revkit_lite.cli.reporting import ERROR, SUCCESS, as_json, complain, describe, report_stream
from revkit_lite.drawing.comparison import measures, number_text
from revkit_lite.drivers.optimize import optimize
from revkit_lite.formats.files import format_of, read, write
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.errors import RevkitError

_Record = dict[str, Any]
_Paths = tuple[str, str | None]  # an input, and its output if there is one


def optimize_command(options: Namespace) -> int:
    """Make circuits cheaper."""
    return _each(_optimize, _optimize_text, _with_outputs(options), options)


def stats_command(options: Namespace) -> int:
    """Show sizes and costs."""
    paths: list[_Paths] = [(path, None) for path in options.inputs]
    return _each(_stats, lambda record: measures_text(record["measures"]), paths, options)


def convert_command(options: Namespace) -> int:
    """Write circuits or functions in another format."""
    if not options.output:
        raise RevkitError("convert needs -o with a file or a folder")
    return _each(_convert, lambda r: f"wrote {r['output']}", _with_outputs(options), options)


def _optimize(options: Namespace, paths: _Paths) -> _Record:
    before = read(paths[0], options.source_format, clean=options.clean)
    after = optimize(
        before,
        objective=options.objective,
        ancillas=options.ancillas,
        assume_constants=options.assume_constants,
        ignore_garbage=options.ignore_garbage,
        seed=options.seed,
        **effort_options(options),
    )
    if paths[1]:
        write(after, paths[1], options.target_format)
    return {"output": paths[1], "before": measures(before), "after": measures(after)}


def _optimize_text(record: _Record) -> str:
    before, after = record["before"], record["after"]
    changes = (
        f"{k} {number_text(v)} -> {number_text(after[k])}" for k, v in before.items() if k in after
    )
    return ", ".join(changes) + ("" if record["output"] else " (not saved: no -o)")


def _stats(options: Namespace, paths: _Paths) -> _Record:
    item = read_any(paths[0], options.source_format, options.clean)
    if isinstance(item, Circuit):
        return {"measures": measures(item)}
    return {"measures": {"inputs": item.num_inputs, "outputs": item.num_outputs}}


def _convert(options: Namespace, paths: _Paths) -> _Record:
    write(
        read_any(paths[0], options.source_format, options.clean),
        str(paths[1]),
        options.target_format,
    )
    return {"output": paths[1]}


def _with_outputs(options: Namespace) -> list[_Paths]:
    """Pair each input with the file to write, refusing a plan in which one would hit another."""
    inputs, output, format = options.inputs, options.output, options.target_format
    if not output:
        return [(path, None) for path in inputs]
    if len(inputs) == 1 and not os.path.isdir(output) and not output.endswith(("/", os.sep)):
        format_of(output, format)
        return [(inputs[0], output)]
    names = [os.path.basename(path) for path in inputs]
    names = [f"{os.path.splitext(name)[0]}.{format}" if format else name for name in names]
    name, count = Counter(map(str.casefold, names)).most_common(1)[0]
    if count > 1:
        raise RevkitError(f"{count} inputs would be written to {os.path.join(output, name)}")
    try:
        os.makedirs(output, exist_ok=True)
    except OSError as error:
        raise RevkitError(f"{output}: several inputs need a folder: {error.strerror}") from None
    return [(path, os.path.join(output, name)) for path, name in zip(inputs, names, strict=True)]


def _each(
    work: Callable[[Namespace, _Paths], _Record],
    text: Callable[[_Record], str],
    paths: list[_Paths],
    options: Namespace,
) -> int:
    if options.jobs < 1:
        raise RevkitError(f"--jobs must be at least 1, not {options.jobs}")
    jobs, records = min(options.jobs, len(paths)), []
    stream = report_stream(paths[0][1])
    # On Ctrl-C the workers just end, rather than each print a traceback.
    quiet = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with ProcessPoolExecutor(jobs, initializer=quiet) if jobs > 1 else nullcontext() as executor:
        for (path, _), outcome in zip(
            paths, outcomes(partial(work, options), paths, executor), strict=True
        ):
            if isinstance(outcome, Exception):
                complain(outcome, path)
                records.append({"file": path, "error": describe(outcome)})
                continue
            records.append({"file": path, **outcome})
            if not options.json:
                print(f"{path}: {text(outcome)}", file=stream, flush=True)
    if options.json:
        print(as_json(records, indent=1), file=stream)
    return ERROR if any("error" in record for record in records) else SUCCESS
