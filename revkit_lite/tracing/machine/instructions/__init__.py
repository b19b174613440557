"""What each instruction does to a frame. Whatever it asks of an object is a call."""

from revkit_lite.tracing.machine.instructions import (
    assertions,
    control,
    exceptions,
    functions,
    objects,
    patterns,
    variables,
)
from revkit_lite.tracing.machine.instructions.table import ACTIONS

__all__ = [
    "ACTIONS",
    "assertions",
    "control",
    "exceptions",
    "functions",
    "objects",
    "patterns",
    "variables",
]
