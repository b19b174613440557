"""Exit codes, and what goes to standard output and to standard error."""

import json
import sys
from typing import TextIO

from revkit_lite.drawing.comparison import number_text
from revkit_lite.formats.disk import stream_named
from revkit_lite.ir.errors import RevkitError

SUCCESS, REFUTED, ERROR, UNDECIDED = 0, 1, 2, 3
_STANDARD_OUTPUT = 1  # its file descriptor
_TOO_LONG = 10**4300  # Python neither writes nor reads more digits


def describe(error: BaseException) -> str:
    """Return an error as one line."""
    text = " ".join(str(error).splitlines())
    return text if isinstance(error, RevkitError) else f"{type(error).__name__}: {text}"


def complain(error: BaseException, path: str = "") -> None:
    """Print an error, with the file's name unless it already has it."""
    text = describe(error)
    print(f"revkit-lite: {text if path in text else f'{path}: {text}'}", file=sys.stderr)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning without the place in our source that raised it."""
    print(f"revkit-lite: warning: {message}", file=sys.stderr)


def report_stream(output: str | None) -> TextIO:
    """Return where a summary goes: out of the way, if the circuit goes to standard output."""
    return sys.stderr if output and stream_named(output) == _STANDARD_OUTPUT else sys.stdout


def print_utf8(text: str) -> None:
    """Print a circuit or a diagram as a file would hold it, whatever the locale's encoding."""
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
        return
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))


def as_json(value: object, indent: int | None = None) -> str:
    """Return a report. A number too long for JSON readers becomes text, such as "~2^15000"."""
    return json.dumps(_portable(value), indent=indent)


def _portable(value: object) -> object:
    if isinstance(value, dict):
        return {key: _portable(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_portable, value))
    return number_text(value) if isinstance(value, int) and value >= _TOO_LONG else value
