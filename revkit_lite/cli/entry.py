"""Run a command, and turn whatever goes wrong into one line and an exit code."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from revkit_lite.cli.parser import build_parser
from revkit_lite.cli.reporting import ERROR, complain, show_warning

_INTERRUPTED = 130  # what shells report for SIGINT


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            options = build_parser().parse_args(arguments)
            code: int = options.run(options)
            sys.stdout.flush()
            return code
    except KeyboardInterrupt:
        print("revkit-lite: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ERROR
    except Exception as error:  # exit code 1 must only ever mean "refuted"
        complain(error)
        return ERROR
