"""A failing `assert`. Its message need not be traceable, unless making it could do more than that.

>>> from revkit_lite import BooleanFunction
>>> def function(a):
...     y = 0
...     try:
...         assert a != 7, (y := 9)
...     except AssertionError:
...         assert y, f"{a} is too wide for a table of texts"
...     return y
>>> BooleanFunction.from_python(function, [40])(7)
9
"""

from itertools import dropwhile, takewhile
from typing import NoReturn

from revkit_lite.tracing.machine.bytecode import Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions.table import ACTIONS
from revkit_lite.tracing.objects.records import Builtin
from revkit_lite.tracing.state.paths import Raised
from revkit_lite.tracing.state.values import UntraceableError

ASSERTION = Raised(AssertionError, "the assertion fails")
PYTEST_NAMES = ("@pytest_ar", "@py_builtins")  # with which pytest starts to explain a failure

_NEW_ASSERTION = Builtin(lambda *message: ASSERTION)
_FORMATTING = ("LOAD_", "FORMAT_", "CONVERT_", "BUILD_", "PUSH_NULL")


def _rest(frame: Frame) -> list[Instruction]:
    """Return the instructions after this one that make the message."""
    later = frame.program.instructions[frame.index + 1 :]
    return list(takewhile(lambda each: each.name != "RAISE_VARARGS", later))[:-1]


def _only_format(instructions: list[Instruction], *others: str) -> bool:
    return all(each.name.startswith((*_FORMATTING, *others)) for each in instructions)


def begin(frame: Frame) -> Builtin:
    """Raise at once if no handler could tell. Otherwise return what the message is given to."""
    if not frame.machine.is_catching() or _only_format(_rest(frame)):
        frame.machine.throw(ASSERTION)
    return _NEW_ASSERTION


def pass_over_message(frame: Frame) -> None:
    """Raise the assertion, if what could not be traced is the last call in its message."""
    is_in_message = any(slot is _NEW_ASSERTION for slot in frame.slots)
    if is_in_message and _only_format(_rest(frame), "BINARY_OP"):
        frame.machine.throw(ASSERTION)


def explain_as_pytest(frame: Frame) -> NoReturn:
    """Raise the assertion. pytest makes the message among its own texts, which are not traced."""
    around = list(dropwhile(lambda each: each.value != "_format_assertmsg", _rest(frame)))
    message = list(takewhile(lambda each: not str(each.value).startswith("\n>assert"), around))
    if frame.machine.is_catching() and not _only_format(message[:-1], "BINARY_OP"):
        raise UntraceableError("a message of this kind is not modelled in pytest's assertions")
    frame.machine.throw(ASSERTION)


ACTIONS["LOAD_ASSERTION_ERROR"] = lambda frame, _: frame.push(begin(frame))
