"""The function that a command is given: a file in one of the formats, or Python code."""

import os
import runpy
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from revkit_lite.formats.files import read_function
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.routine import Routine


def read_source(options: Namespace) -> BooleanFunction:
    """Read a function, or run a Python file and trace one of its functions."""
    path = options.input
    if options.source_format or not (options.function or is_python(path)):
        refuse_python_options(options)
        return read_function(path, options.source_format)
    return traced(path, options)


def is_python(path: str) -> bool:
    """Tell a Python file by its extension."""
    return path.lower().endswith(".py")


def refuse_python_options(options: Namespace) -> None:
    """Raise if any option is given that only a Python file takes."""
    if options.function or options.widths or options.outputs or options.assume_assertions:
        raise RevkitError(
            "--function, --widths, --outputs and --assume-assertions are for a Python file"
        )


def traced(path: str, options: Namespace) -> BooleanFunction:
    """Run a Python file, and trace the function that the options name."""
    if not (options.function and options.widths):
        raise _incomplete(path)
    with defined_in(path, options.function) as names:
        return _with_widths(names[options.function], options)


def _incomplete(path: str) -> RevkitError:
    return RevkitError(f"{path}: a Python file needs --function and --widths")


@contextmanager
def sides_to_verify(options: Namespace, read: Callable[[str], Any]) -> Iterator[list[Any]]:
    """Yield both sides. A Python file gives a routine, or a function that is traced if it can be.

    Two such files take one name, or one each. Beside a routine a function needs no widths. It is
    then traced in the body, where it can still import its neighbours.
    """
    paths, sides = (options.first, options.second), []
    if not (python := list(filter(is_python, paths))):
        refuse_python_options(options)
    elif not options.function:
        raise _incomplete(python[0])
    if len(wanted := (options.function or "").split(",")) not in (1, len(python)):
        raise RevkitError(f"--function has {len(wanted)} names, for {len(python)} Python file(s)")
    with ExitStack() as files:
        for path in paths:
            if not is_python(path):
                sides.append(read(path))
                continue
            name = wanted.pop(0) if len(wanted) > 1 else wanted[0]
            side = files.enter_context(defined_in(path, name))[name]
            is_traced = options.widths and not isinstance(side, Routine)
            sides.append(_with_widths(side, options) if is_traced else side)
        if python and not (options.widths or any(isinstance(side, Routine) for side in sides)):
            raise _incomplete(python[0])
        yield sides


def _with_widths(function: Any, options: Namespace) -> BooleanFunction:
    widths = _bits("--widths", options.widths)
    outputs = _bits("--outputs", options.outputs) if options.outputs else None
    return BooleanFunction.from_python(
        function, widths, outputs, assume_assertions=options.assume_assertions
    )


@contextmanager
def defined_in(path: str, name: str) -> Iterator[dict[str, Any]]:
    """Run a file that must define a name. It may import its neighbours, as if Python ran it."""
    before = list(sys.path)
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    try:
        try:
            names = runpy.run_path(path)
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise RevkitError(f"{path}: running it raises {cause}") from None
        if name not in names:
            raise RevkitError(f"{path} defines no {name!r}")
        yield names
    finally:
        sys.path[:] = before


def _bits(flag: str, text: str) -> list[int]:
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise RevkitError(f"{flag} takes numbers and commas, as in 32,32, not {text!r}") from None
