"""The exceptions that the library raises."""

import sys


class RevkitError(ValueError):
    """Bad input. The message names the place and the cause."""

    def __reduce__(self) -> tuple[object, ...]:
        """Rebuild by calling the class. tblib would otherwise go round it, which OSError bars."""
        return type(self), self.args, self.__dict__


class LimitError(RevkitError):
    """The input is valid, but past one of the stated limits."""


class NonBooleanError(RevkitError):
    """V gates leave a control or an output in a superposition."""


class FileError(RevkitError, OSError):
    """A file could not be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class MissingExtraError(RevkitError, ImportError):
    """An optional dependency is needed and not installed."""


class VerificationError(RuntimeError):
    """A result failed the library's own final check. This is a bug, not bad input."""


def wrong_result(reason: str) -> VerificationError:
    """Return the error for a failed check."""
    return VerificationError(
        f"revkit_lite made a wrong circuit and will not return it ({reason}); "
        "please report this with the input"
    )


def dropped_assertions() -> str:
    """Return the end of a message whose cause may be that Python has compiled no `assert`."""
    return "; note that python -O drops every assert statement" if sys.flags.optimize else ""
