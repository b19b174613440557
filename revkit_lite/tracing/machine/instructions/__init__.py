"""What each instruction does to a frame. Whatever it asks of an object is a call."""

from revkit_lite.tracing.machine.instructions import (
    control,
    exceptions,
    functions,
    objects,
    patterns,
    variables,
)
from revkit_lite.tracing.machine.instructions.table import ACTIONS

__all__ = ["ACTIONS", "control", "exceptions", "functions", "objects", "patterns", "variables"]
