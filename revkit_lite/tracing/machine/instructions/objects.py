"""Operators, attributes, and the building and unpacking of containers and strings."""

import operator
from functools import partial
from itertools import islice
from typing import Any

from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions.table import ACTIONS, NULL, apply, does
from revkit_lite.tracing.models import tables
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.objects.integers import real_operator
from revkit_lite.tracing.objects.records import HashTable, Stream, new_list
from revkit_lite.tracing.prelude import dicts
from revkit_lite.tracing.state.paths import Raised
from revkit_lite.tracing.state.values import UntraceableError

_SYMBOLS = {"+": "add", "-": "sub", "*": "mul", "//": "floordiv", "/": "truediv", "%": "mod"}
_SYMBOLS |= {
    "**": "pow",
    "<<": "lshift",
    ">>": "rshift",
    "&": "and",
    "|": "or",
    "^": "xor",
    "@": "matmul",
}
_SYMBOLS |= {f"{symbol}=": f"i{name}" for symbol, name in _SYMBOLS.items()}
_SYMBOLS |= {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge", "[]": "getitem"}
_OPERATORS = {symbol: real_operator(name) for symbol, name in _SYMBOLS.items()}
_CONVERSIONS: tuple[Any, ...] = (None, str, repr, ascii)

ACTIONS.update(
    {
        "UNARY_NEGATIVE": partial(apply, operator.neg, 1),
        "UNARY_POSITIVE": partial(apply, operator.pos, 1),
        "UNARY_INVERT": partial(apply, operator.invert, 1),
        "UNARY_NOT": partial(apply, operator.not_, 1),
        "TO_BOOL": partial(apply, bool, 1),
        "LIST_TO_TUPLE": partial(apply, tuple, 1),
        "BINARY_SUBSCR": partial(apply, operator.getitem, 2),
        "FORMAT_SIMPLE": partial(apply, format, 1),
        "FORMAT_WITH_SPEC": partial(apply, format, 2),
        "BINARY_OP": lambda frame, this: apply(_OPERATORS[this.value], 2, frame),
        "IS_OP": lambda frame, this: apply(
            operator.is_not if this.argument else operator.is_, 2, frame
        ),
        "CONVERT_VALUE": lambda frame, this: apply(_CONVERSIONS[this.argument], 1, frame),
        "GET_LEN": lambda frame, _: frame.push(frame.machine.call(len, frame.slots[-1])),
        "BUILD_TUPLE": lambda frame, this: frame.push(tuple(frame.pop_many(this.argument))),
        "BUILD_LIST": lambda frame, this: frame.push(
            new_list(frame.machine, frame.pop_many(this.argument))
        ),
        "BUILD_SLICE": lambda frame, this: frame.push(slice(*frame.pop_many(this.argument))),
    }
)


@does("COMPARE_OP")
def _compare(frame: Frame, this: Instruction) -> None:
    apply(_OPERATORS[this.value], 2, frame)
    if VERSION >= (3, 13) and this.argument & 16:
        apply(bool, 1, frame)


@does("CONTAINS_OP")
def _contains(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(operator.contains, frame.pop(), frame.pop()))
    if this.argument:
        apply(operator.not_, 1, frame)


@does("BINARY_SLICE")
def _get_slice(frame: Frame, _: Instruction) -> None:
    frame.push(slice(*frame.pop_many(2)))
    apply(operator.getitem, 2, frame)


@does("STORE_SUBSCR", "STORE_SLICE")
def _set_item(frame: Frame, this: Instruction) -> None:
    index = slice(*frame.pop_many(2)) if this.name == "STORE_SLICE" else frame.pop()
    frame.machine.call(operator.setitem, frame.pop(), index, frame.pop())


@does("DELETE_SUBSCR")
def _delete_item(frame: Frame, _: Instruction) -> None:
    frame.machine.call(operator.delitem, *frame.pop_many(2))


@does("LOAD_ATTR", "LOAD_METHOD")
def _get_attribute(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(getattr, frame.pop(), this.value), *[NULL] * this.effect)


@does("STORE_ATTR")
def _set_attribute(frame: Frame, this: Instruction) -> None:
    frame.machine.call(setattr, frame.pop(), this.value, frame.pop())


@does("DELETE_ATTR")
def _delete_attribute(frame: Frame, this: Instruction) -> None:
    frame.machine.call(delattr, frame.pop(), this.value)


@does("LOAD_SUPER_ATTR")
def _get_inherited(frame: Frame, this: Instruction) -> None:
    inherited = frame.machine.call(*frame.pop_many(3))
    frame.push(frame.machine.call(getattr, inherited, this.value), *[NULL] * (this.argument & 1))


def _add_to(method: Any, count: int, frame: Frame, this: Instruction) -> None:
    """Add to the container that a display or a comprehension is building."""
    values = frame.pop_many(count)
    frame.machine.call(method, frame.slots[-this.argument], *values)


ACTIONS.update(
    {
        "LIST_APPEND": partial(_add_to, list.append, 1),
        "LIST_EXTEND": partial(_add_to, list.extend, 1),
        "SET_ADD": partial(_add_to, set.add, 1),
        "SET_UPDATE": partial(_add_to, set.update, 1),
        "MAP_ADD": partial(_add_to, operator.setitem, 2),
        "DICT_UPDATE": partial(_add_to, dict.update, 1),
        "DICT_MERGE": partial(_add_to, dicts.add_keywords, 1),
    }
)


@does("BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP")
def _build_table(frame: Frame, this: Instruction) -> None:
    if this.name == "BUILD_MAP":
        flat = frame.pop_many(2 * this.argument)
        keys, values = flat[::2], flat[1::2]
    elif this.name == "BUILD_SET":
        keys, values = frame.pop_many(this.argument), [None] * this.argument
    else:
        keys, values = frame.pop(), frame.pop_many(this.argument)
    table = HashTable(frame.machine.heap, set if this.name == "BUILD_SET" else dict)
    for key, value in zip(keys, values, strict=True):
        tables.put(frame.machine, table, key, value)
    frame.push(table)


@does("UNPACK_SEQUENCE", "UNPACK_EX")
def _unpack(frame: Frame, this: Instruction) -> None:
    machine, starred = frame.machine, this.name == "UNPACK_EX"
    before, after = (this.argument & 255, this.argument >> 8) if starred else (this.argument, 0)

    def spread(items: list[Any]) -> tuple[Any, ...]:
        end = len(items) - after
        if end < before or (end > before and not starred):
            machine.throw(Raised(ValueError, f"it unpacks {len(items)} values into other places"))
        rest = [new_list(machine, items[before:end])] if starred else []
        return (*items[:before], *rest, *items[end:])

    value = frame.pop()
    if not starred:  # an iterator gives up one item too many, and no more
        value = machine.cases(
            value, lambda x: machine.call(islice, x, before + 1) if isinstance(x, Stream) else x
        )
    parts = machine.cases(value, lambda x: items_of(machine, x, spread))
    frame.push(*reversed(machine.options(parts)[0].value))


@does("FORMAT_VALUE")
def _format(frame: Frame, this: Instruction) -> None:
    spec = frame.pop_many(this.argument >> 2 & 1)
    if conversion := _CONVERSIONS[this.argument & 3]:
        apply(conversion, 1, frame)
    frame.push(frame.machine.call(format, frame.pop(), *spec))


@does("BUILD_STRING")
def _build_string(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(str.join, "", tuple(frame.pop_many(this.argument))))


@does("CALL_INTRINSIC_1")
def _intrinsic(frame: Frame, this: Instruction) -> None:
    name = this.value.removeprefix("INTRINSIC_")
    if name in ("UNARY_POSITIVE", "LIST_TO_TUPLE"):
        ACTIONS[name](frame, this)
    elif name != "STOPITERATION_ERROR":  # which the machine sees to, as it leaves a generator
        raise UntraceableError(f"{name.lower()} is not modelled")
