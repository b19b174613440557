"""Exit codes, and messages on standard error."""

import sys

from revkit_lite.ir.errors import RevkitError

SUCCESS, REFUTED, ERROR, UNDECIDED = 0, 1, 2, 3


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
