"""Making functions, and calling them."""

from typing import Any

from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions.table import NULL, does
from revkit_lite.tracing.machine.instructions.variables import cell_value
from revkit_lite.tracing.models import tables
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.objects.records import Cell, Function
from revkit_lite.tracing.state.values import UntraceableError


@does("MAKE_FUNCTION")
def _make_function(frame: Frame, this: Instruction) -> None:
    function = Function(frame.pop(), frame.globals)
    for part in (8, 4, 2, 1):
        if this.argument & part:
            _set_part(frame, function, part, frame.pop())
    frame.push(function)


@does("SET_FUNCTION_ATTRIBUTE")
def _set_function_part(frame: Frame, this: Instruction) -> None:
    value, function = frame.pop_many(2)
    _set_part(frame, function, this.argument, value)
    frame.push(function)


def _set_part(frame: Frame, function: Function, part: int, value: Any) -> None:
    """The other parts are annotations."""
    value = frame.machine.options(value)[0].value
    if part == 1:
        function.defaults = value
    elif part == 2:
        function.keyword_defaults = _keywords(frame, value)
    elif part == 8:
        function.closure = value


def _keywords(frame: Frame, table: Any) -> dict[str, Any]:
    entries = tables.entries_of(frame.machine, table)
    if not (set(map(type, entries.keys)) <= {str} and set(entries.present) <= {1}):
        raise UntraceableError("the names of keyword arguments must be fixed")
    return dict(zip(entries.keys, entries.values, strict=True))


@does("KW_NAMES")
def _name_keywords(frame: Frame, this: Instruction) -> None:
    frame.keyword_names = this.value


@does("CALL", "CALL_KW")
def _call(frame: Frame, this: Instruction) -> None:
    names, frame.keyword_names = frame.pop() if this.name == "CALL_KW" else frame.keyword_names, ()
    function, *given = (each for each in frame.pop_many(this.argument + 2) if each is not NULL)
    if function is super and not given:
        variables = dict(zip(frame.program.variables, frame.slots, strict=False))
        owner = frame.slots[0]
        given = [
            cell_value(frame, variables["__class__"]),
            cell_value(frame, owner) if type(owner) is Cell else owner,
        ]
    split = len(given) - len(names)
    frame.push(
        frame.machine.call(function, *given[:split], **dict(zip(names, given[split:], strict=True)))
    )


@does("CALL_FUNCTION_EX")
def _call_with_stars(frame: Frame, this: Instruction) -> None:
    machine = frame.machine
    named = frame.pop() if VERSION >= (3, 14) or this.argument & 1 else NULL
    keywords = {} if named is NULL else _keywords(frame, named)
    function, given = (each for each in frame.pop_many(3) if each is not NULL)
    frame.push(items_of(machine, given, lambda items: machine.call(function, *items, **keywords)))
