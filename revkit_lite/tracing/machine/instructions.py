"""What each instruction does to a frame. Whatever it asks of an object is a call."""

from __future__ import annotations

import builtins
import operator
import sys
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

from revkit_lite.tracing.machine import patterns
from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Action, Frame
from revkit_lite.tracing.machine.generators import Generator
from revkit_lite.tracing.models import operators, purity, tables
from revkit_lite.tracing.models.foreign import call_foreign
from revkit_lite.tracing.models.integers import real_operator
from revkit_lite.tracing.models.records import (
    Binding,
    Cell,
    Function,
    Stream,
    Table,
    made,
    new_list,
)
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.paths import REFUSED, Raised
from revkit_lite.tracing.prelude import containers, is_prelude
from revkit_lite.tracing.values import MISSING, Either, Marker, UntraceableError

ACTIONS: dict[str, Action] = {}
NULL = Marker()  # beside a callable, where it has no object of its own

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
_ASSERTION = Raised(AssertionError, "the assertion fails")


def _does(*names: str) -> Callable[[Action], Action]:
    def register(action: Action) -> Action:
        ACTIONS.update(dict.fromkeys(names, action))
        return action

    return register


def _apply(function: Any, count: int, frame: Frame, _: object = None) -> None:
    frame.push(frame.machine.call(function, *frame.pop_many(count)))


ACTIONS |= {
    "UNARY_NEGATIVE": partial(_apply, operator.neg, 1),
    "UNARY_POSITIVE": partial(_apply, operator.pos, 1),
    "UNARY_INVERT": partial(_apply, operator.invert, 1),
    "UNARY_NOT": partial(_apply, operator.not_, 1),
    "TO_BOOL": partial(_apply, bool, 1),
    "LIST_TO_TUPLE": partial(_apply, tuple, 1),
    "BINARY_SUBSCR": partial(_apply, operator.getitem, 2),
    "FORMAT_SIMPLE": partial(_apply, format, 1),
    "FORMAT_WITH_SPEC": partial(_apply, format, 2),
    "BINARY_OP": lambda frame, this: _apply(_OPERATORS[this.value], 2, frame),
    "IS_OP": lambda frame, this: _apply(
        operator.is_not if this.argument else operator.is_, 2, frame
    ),
    "CONVERT_VALUE": lambda frame, this: _apply(_CONVERSIONS[this.argument], 1, frame),
    "PUSH_NULL": lambda frame, _: frame.push(NULL),
    "COPY": lambda frame, this: frame.push(frame.slots[-this.argument]),
    "GET_LEN": lambda frame, _: frame.push(frame.machine.call(len, frame.slots[-1])),
    "BUILD_TUPLE": lambda frame, this: frame.push(tuple(frame.pop_many(this.argument))),
    "BUILD_LIST": lambda frame, this: frame.push(
        new_list(frame.machine, frame.pop_many(this.argument))
    ),
    "BUILD_SLICE": lambda frame, this: frame.push(slice(*frame.pop_many(this.argument))),
    "RETURN_VALUE": lambda frame, _: frame.finish(frame.pop()),
    "RETURN_CONST": lambda frame, this: frame.finish(this.value),
    "LOAD_ASSERTION_ERROR": lambda frame, _: frame.machine.throw(_ASSERTION),
    **patterns.ACTIONS,
}


# The stack and the variables


@_does("POP_TOP", "POP_ITER", "END_FOR")
def _pop(frame: Frame, this: Instruction) -> None:
    frame.pop_many(-this.effect)


@_does("SWAP")
def _swap(frame: Frame, this: Instruction) -> None:
    slots = frame.slots
    slots[-1], slots[-this.argument] = slots[-this.argument], slots[-1]


@_does("LOAD_CONST", "LOAD_SMALL_INT", "LOAD_COMMON_CONSTANT")
def _load_constant(frame: Frame, this: Instruction) -> None:
    if this.value is AssertionError:  # its message is of no use, and need not be traceable
        frame.machine.throw(_ASSERTION)
    frame.push(this.value)


def _checked(frame: Frame, value: Any, name: str) -> Any:
    """Return a variable's value, and end the paths on which it has none."""
    machine, problem = frame.machine, f"{name!r} is not set"
    if value is MISSING:
        machine.throw(Raised(UnboundLocalError, problem))
    for where, option in machine.options(value) if type(value) is Either else ():
        if option is MISSING:
            problem = f"{REFUSED}: {name!r} is set on only some of the paths that lead here"
            machine.throw_if(where, UnboundLocalError, problem)
            return machine.without(value, MISSING)
    return value


def _load(frame: Frame, index: int) -> None:
    frame.push(_checked(frame, frame.slots[index], frame.program.variables[index]))


def _store(frame: Frame, index: int) -> None:
    frame.slots[index] = frame.pop()


def _in_pairs(first: Any, second: Any, frame: Frame, this: Instruction) -> None:
    first(frame, this.argument >> 4)
    second(frame, this.argument & 15)


ACTIONS |= {
    **dict.fromkeys(
        ["LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_FAST_BORROW", "LOAD_CLOSURE"],
        lambda frame, this: _load(frame, this.argument),
    ),
    "STORE_FAST": lambda frame, this: _store(frame, this.argument),
    "LOAD_FAST_LOAD_FAST": partial(_in_pairs, _load, _load),
    "LOAD_FAST_BORROW_LOAD_FAST_BORROW": partial(_in_pairs, _load, _load),
    "STORE_FAST_LOAD_FAST": partial(_in_pairs, _store, _load),
    "STORE_FAST_STORE_FAST": partial(_in_pairs, _store, _store),
}


@_does("LOAD_FAST_AND_CLEAR")
def _set_aside(frame: Frame, this: Instruction) -> None:
    frame.push(frame.slots[this.argument])
    frame.slots[this.argument] = MISSING


@_does("DELETE_FAST")
def _delete(frame: Frame, this: Instruction) -> None:
    _checked(frame, frame.slots[this.argument], this.value)
    frame.slots[this.argument] = MISSING


@_does("MAKE_CELL")
def _make_cell(frame: Frame, this: Instruction) -> None:
    frame.slots[this.argument] = Cell(frame.machine.heap, [frame.slots[this.argument]])


def cell_value(frame: Frame, cell: Any) -> Any:
    """Return what a record or a real cell holds."""
    try:
        return frame.machine.heap.read(cell)[0] if type(cell) is Cell else cell.cell_contents
    except ValueError:
        return MISSING


@_does("LOAD_DEREF")
def _load_shared(frame: Frame, this: Instruction) -> None:
    value = frame.machine.cases(frame.slots[this.argument], partial(cell_value, frame))
    frame.push(_checked(frame, value, this.value))


@_does("STORE_DEREF", "DELETE_DEREF")
def _store_shared(frame: Frame, this: Instruction) -> None:
    value, heap = frame.pop() if this.name == "STORE_DEREF" else MISSING, frame.machine.heap
    frame.machine.cases(
        frame.slots[this.argument], lambda c: operator.setitem(heap.write(made(c)), 0, value)
    )


@_does("LOAD_GLOBAL")
def _load_global(frame: Frame, this: Instruction) -> None:
    if this.value == "@pytest_ar":  # how pytest starts to explain a failed assertion
        frame.machine.throw(_ASSERTION)
    built_in = frame.globals.get("__builtins__", builtins)
    built_in = built_in if isinstance(built_in, dict) else vars(built_in)
    value = frame.globals.get(this.value, built_in.get(this.value, MISSING))
    if value is MISSING:
        frame.machine.throw(Raised(NameError, f"{this.value!r} is not defined"))
    nulls = [NULL] * (this.argument & 1)
    frame.push(*((value, *nulls) if VERSION >= (3, 13) else (*nulls, value)))


@_does("IMPORT_NAME")
def _import(frame: Frame, this: Instruction) -> None:
    level, names = frame.pop_many(2)
    harmless = not level and (this.value in sys.modules or purity.is_pure_module(this.value))
    load = partial(__import__, this.value, frame.globals, None, names, level)
    frame.push(call_foreign(frame.machine, load, Binding((), {}), pure=harmless))


@_does("IMPORT_FROM")
def _import_from(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(getattr, frame.slots[-1], this.value))


# Objects


@_does("COMPARE_OP")
def _compare(frame: Frame, this: Instruction) -> None:
    _apply(_OPERATORS[this.value], 2, frame)
    if VERSION >= (3, 13) and this.argument & 16:
        _apply(bool, 1, frame)


@_does("CONTAINS_OP")
def _contains(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(operator.contains, frame.pop(), frame.pop()))
    if this.argument:
        _apply(operator.not_, 1, frame)


@_does("BINARY_SLICE")
def _get_slice(frame: Frame, _: Instruction) -> None:
    frame.push(slice(*frame.pop_many(2)))
    _apply(operator.getitem, 2, frame)


@_does("STORE_SUBSCR", "STORE_SLICE")
def _set_item(frame: Frame, this: Instruction) -> None:
    index = slice(*frame.pop_many(2)) if this.name == "STORE_SLICE" else frame.pop()
    frame.machine.call(operator.setitem, frame.pop(), index, frame.pop())


@_does("DELETE_SUBSCR")
def _delete_item(frame: Frame, _: Instruction) -> None:
    frame.machine.call(operator.delitem, *frame.pop_many(2))


@_does("LOAD_ATTR", "LOAD_METHOD")
def _get_attribute(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(getattr, frame.pop(), this.value), *[NULL] * this.effect)


@_does("STORE_ATTR")
def _set_attribute(frame: Frame, this: Instruction) -> None:
    frame.machine.call(setattr, frame.pop(), this.value, frame.pop())


@_does("LOAD_SUPER_ATTR")
def _get_inherited(frame: Frame, this: Instruction) -> None:
    inherited = frame.machine.call(*frame.pop_many(3))
    frame.push(frame.machine.call(getattr, inherited, this.value), *[NULL] * (this.argument & 1))


def _add_to(method: Any, count: int, frame: Frame, this: Instruction) -> None:
    """Add to the container that a display or a comprehension is building."""
    values = frame.pop_many(count)
    frame.machine.call(method, frame.slots[-this.argument], *values)


ACTIONS |= {
    "LIST_APPEND": partial(_add_to, list.append, 1),
    "LIST_EXTEND": partial(_add_to, list.extend, 1),
    "SET_ADD": partial(_add_to, set.add, 1),
    "SET_UPDATE": partial(_add_to, set.update, 1),
    "MAP_ADD": partial(_add_to, operator.setitem, 2),
    "DICT_UPDATE": partial(_add_to, dict.update, 1),
    "DICT_MERGE": partial(_add_to, containers.add_keywords, 1),
}


@_does("BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP")
def _build_table(frame: Frame, this: Instruction) -> None:
    if this.name == "BUILD_MAP":
        flat = frame.pop_many(2 * this.argument)
        keys, values = flat[::2], flat[1::2]
    elif this.name == "BUILD_SET":
        keys, values = frame.pop_many(this.argument), [None] * this.argument
    else:
        keys, values = frame.pop(), frame.pop_many(this.argument)
    table = Table(frame.machine.heap, set if this.name == "BUILD_SET" else dict)
    for key, value in zip(keys, values, strict=True):
        tables.put(frame.machine, table, key, value)
    frame.push(table)


@_does("UNPACK_SEQUENCE", "UNPACK_EX")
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


@_does("FORMAT_VALUE")
def _format(frame: Frame, this: Instruction) -> None:
    spec = frame.pop_many(this.argument >> 2 & 1)
    if conversion := _CONVERSIONS[this.argument & 3]:
        _apply(conversion, 1, frame)
    frame.push(frame.machine.call(format, frame.pop(), *spec))


@_does("BUILD_STRING")
def _build_string(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(str.join, "", tuple(frame.pop_many(this.argument))))


@_does("CALL_INTRINSIC_1")
def _intrinsic(frame: Frame, this: Instruction) -> None:
    name = this.value.removeprefix("INTRINSIC_")
    if name in ("UNARY_POSITIVE", "LIST_TO_TUPLE"):
        ACTIONS[name](frame, this)
    elif name != "STOPITERATION_ERROR":  # which the machine sees to, as it leaves a generator
        raise UntraceableError(f"{name.lower()} is not modelled")


# Functions


@_does("MAKE_FUNCTION")
def _make_function(frame: Frame, this: Instruction) -> None:
    function = Function(frame.pop(), frame.globals)
    for part in (8, 4, 2, 1):
        if this.argument & part:
            _set_part(frame, function, part, frame.pop())
    frame.push(function)


@_does("SET_FUNCTION_ATTRIBUTE")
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


@_does("KW_NAMES")
def _name_keywords(frame: Frame, this: Instruction) -> None:
    frame.keyword_names = this.value


@_does("CALL", "CALL_KW")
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


@_does("CALL_FUNCTION_EX")
def _call_with_stars(frame: Frame, this: Instruction) -> None:
    machine = frame.machine
    named = frame.pop() if VERSION >= (3, 14) or this.argument & 1 else NULL
    keywords = {} if named is NULL else _keywords(frame, named)
    function, given = (each for each in frame.pop_many(3) if each is not NULL)
    frame.push(items_of(machine, given, lambda items: machine.call(function, *items, **keywords)))


# Control


@_does("JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT")
def _jump(frame: Frame, this: Instruction) -> None:
    frame.jump(this.target or 0)


def _jump_if(test: str, frame: Frame, this: Instruction) -> None:
    machine, keeps = frame.machine, this.name.endswith("OR_POP")
    value = frame.slots[-1] if keeps else frame.pop()
    holds = machine.truth(machine.call(operator.is_, value, None) if "NONE" in test else value)
    machine.branch(holds ^ (test in ("FALSE", "NOT_NONE")), partial(_jump, frame, this))
    frame.pop_many(keeps)


ACTIONS |= {
    name.format(test): partial(_jump_if, test)
    for test in ("TRUE", "FALSE", "NONE", "NOT_NONE")
    for name in (
        "POP_JUMP_IF_{}",
        "POP_JUMP_FORWARD_IF_{}",
        "POP_JUMP_BACKWARD_IF_{}",
        "JUMP_IF_{}_OR_POP",
    )
}


@_does("GET_ITER", "GET_YIELD_FROM_ITER")
def _get_iterator(frame: Frame, this: Instruction) -> None:
    machine = frame.machine
    iterator = machine.cases(machine.call(iter, frame.pop()), partial(operators.stream_of, machine))
    frame.push(iterator, *[NULL] * this.effect)


_ITERATOR_SLOTS = 2 if VERSION >= (3, 15) else 1  # the second is Python's index into a sequence


def _for_each(frame: Frame, this: Instruction, above: int, body: Callable[[Any], object]) -> None:
    """Walk the iterator that has so many values above it on the stack, and jump past the loop."""
    header, depth = frame.index, above + _ITERATOR_SLOTS

    def walk(stream: Any) -> None:
        frame.index = header
        frame.each(stream, this.target or 0, body)

    frame.machine.cases(frame.slots[-depth], walk)
    frame.index = header
    if VERSION == (3, 11):
        del frame.slots[-depth]
    else:  # the next instructions take off the iterator, and one value above it
        frame.push(*[None] * (1 - above))
    _jump(frame, this)


@_does("FOR_ITER")
def _for(frame: Frame, this: Instruction) -> None:
    def start_round(item: Any) -> None:
        frame.push(item)
        frame.jump(frame.index + 1)

    _for_each(frame, this, 0, start_round)


@_does("SEND")
def _yield_from(frame: Frame, this: Instruction) -> None:
    def hand_on(item: Any) -> None:
        frame.pop()  # what was sent, which is None
        frame.on_yield(item, frame.index + 2)

    _for_each(frame, this, 1, hand_on)


@_does("END_SEND")
def _end_yield_from(frame: Frame, this: Instruction) -> None:
    frame.push(frame.pop_many(1 - this.effect)[-1])


@_does("YIELD_VALUE")
def _yield(frame: Frame, _: Instruction) -> None:
    frame.on_yield(frame.pop(), frame.index + 1)


@_does("RETURN_GENERATOR")
def _return_generator(frame: Frame, _: Instruction) -> None:
    frame.finish(Generator(frame, is_prelude(frame.globals)))


# Exceptions


def _handled(frame: Frame) -> int:
    """Return the slot of the exception that is being handled."""
    return len(frame.program.variables)


@_does("RAISE_VARARGS")
def _raise(frame: Frame, this: Instruction) -> None:
    machine, given = frame.machine, frame.pop_many(this.argument) or [frame.slots[_handled(frame)]]

    def throw(error: Any) -> None:
        error = machine.call(error) if isinstance(error, type) else error
        if not isinstance(error, Raised):
            raise UntraceableError("raising something other than a new exception is not modelled")
        machine.throw(error)

    machine.cases(given[0], throw)


@_does("RERAISE")
def _raise_again(frame: Frame, _: Instruction) -> None:
    frame.machine.cases(frame.pop(), frame.machine.throw)


@_does("PUSH_EXC_INFO")
def _begin_handler(frame: Frame, _: Instruction) -> None:
    error = frame.pop()
    frame.push(frame.slots[_handled(frame)], error)
    frame.slots[_handled(frame)] = error


@_does("POP_EXCEPT")
def _end_handler(frame: Frame, _: Instruction) -> None:
    _store(frame, _handled(frame))


@_does("CHECK_EXC_MATCH")
def _matches_exception(frame: Frame, _: Instruction) -> None:
    classes = frame.pop()
    frame.push(frame.machine.call(isinstance, frame.slots[-1], classes))
