"""The answer to "are these the same?"."""

from typing import Literal

import attrs

from revkit_lite.ir.arguments import number_repr
from revkit_lite.ir.errors import RevkitError

Status = Literal["proved", "refuted", "undecided"]


@attrs.frozen
class Verdict:
    """`status` is "proved", "refuted" or "undecided", and `reason` says how it was reached.

    A refuted verdict has a `counterexample`: an input, with line i as bit i, on which the two
    sides differ. An undecided one has no truth value.

    >>> bool(Verdict("proved")), bool(Verdict("refuted", counterexample=5))
    (True, False)
    """

    status: Status
    counterexample: int | None = attrs.field(default=None, repr=number_repr)
    reason: str = ""

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise RevkitError(
                f"the verdict is undecided ({self.reason}), so it is neither true nor false; "
                "look at its .status"
            )
        return self.status == "proved"


def proved(reason: str) -> Verdict:
    """Return a proved verdict."""
    return Verdict("proved", None, reason)


def refuted(row: int) -> Verdict:
    """Return a verdict refuted by one input."""
    return Verdict("refuted", row, f"the outputs differ on input {row:#x}")


def undecided(reason: str) -> Verdict:
    """Return an undecided verdict."""
    return Verdict("undecided", None, reason)
