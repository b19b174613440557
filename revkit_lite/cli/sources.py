"""The function that `synthesize` is given: a file in one of the formats, or Python code."""

import runpy
from argparse import Namespace

from revkit_lite.formats.files import read_function
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction


def read_source(options: Namespace) -> BooleanFunction:
    """Read a function, or run a Python file and trace one of its functions."""
    path, name = options.input, options.function
    if options.source_format or not (name or path.lower().endswith(".py")):
        if name or options.widths or options.outputs or options.assume_assertions:
            raise RevkitError(
                "--function, --widths, --outputs and --assume-assertions are for a Python file"
            )
        return read_function(path, options.source_format)
    if not (name and options.widths):
        raise RevkitError(f"{path}: a Python file needs --function and --widths")
    widths = _bits("--widths", options.widths)
    outputs = _bits("--outputs", options.outputs) if options.outputs else None
    try:
        names = runpy.run_path(path)
    except (Exception, SystemExit) as error:
        raise RevkitError(f"{path}: running it raises {type(error).__name__}: {error}") from None
    if name not in names:
        raise RevkitError(f"{path} defines no {name!r}")
    return BooleanFunction.from_python(
        names[name], widths, outputs, assume_assertions=options.assume_assertions
    )


def _bits(flag: str, text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise RevkitError(f"{flag} takes numbers and commas, as in 32,32, not {text!r}") from None
