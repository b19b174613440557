"""The stack, and local, shared, global and imported names."""

import builtins
import operator
import sys
import types
from collections.abc import Callable
from functools import partial
from types import CellType
from typing import Any

from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions import assertions
from revkit_lite.tracing.machine.instructions.table import ACTIONS, NULL, does
from revkit_lite.tracing.models import tables
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import is_unshared
from revkit_lite.tracing.objects.foreign import call_foreign
from revkit_lite.tracing.objects.records import Binding, Cell, made
from revkit_lite.tracing.state.outside import Place
from revkit_lite.tracing.state.paths import REFUSED, Raised
from revkit_lite.tracing.state.values import MISSING, Either

IN_A_CELL = "a nonlocal variable"
NAMES = "(names)"  # the only key of globals that stand for a dict of the trace, given to `exec`
_LAZY_IMPORT: Any = getattr(types, "LazyImportType", None)  # from Python 3.15 on


@does("POP_TOP", "POP_ITER", "END_FOR")
def _pop(frame: Frame, this: Instruction) -> None:
    frame.pop_many(-this.effect)


@does("SWAP")
def _swap(frame: Frame, this: Instruction) -> None:
    slots = frame.slots
    slots[-1], slots[-this.argument] = slots[-this.argument], slots[-1]


@does("LOAD_CONST", "LOAD_SMALL_INT", "LOAD_COMMON_CONSTANT")
def _load_constant(frame: Frame, this: Instruction) -> None:
    frame.push(assertions.begin(frame) if this.value is AssertionError else this.value)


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


def store(frame: Frame, index: int) -> None:
    """Move the top of the stack into a slot."""
    frame.slots[index] = frame.pop()


def _in_pairs(first: Any, second: Any, frame: Frame, this: Instruction) -> None:
    first(frame, this.argument >> 4)
    second(frame, this.argument & 15)


ACTIONS.update(
    {
        **dict.fromkeys(
            ["LOAD_FAST", "LOAD_FAST_CHECK", "LOAD_FAST_BORROW", "LOAD_CLOSURE"],
            lambda frame, this: _load(frame, this.argument),
        ),
        "STORE_FAST": lambda frame, this: store(frame, this.argument),
        "LOAD_FAST_LOAD_FAST": partial(_in_pairs, _load, _load),
        "LOAD_FAST_BORROW_LOAD_FAST_BORROW": partial(_in_pairs, _load, _load),
        "STORE_FAST_LOAD_FAST": partial(_in_pairs, store, _load),
        "STORE_FAST_STORE_FAST": partial(_in_pairs, store, store),
    }
)


@does("LOAD_FAST_AND_CLEAR")
def _set_aside(frame: Frame, this: Instruction) -> None:
    frame.push(frame.slots[this.argument])
    frame.slots[this.argument] = MISSING


@does("DELETE_FAST")
def _delete(frame: Frame, this: Instruction) -> None:
    _checked(frame, frame.slots[this.argument], this.value)
    frame.slots[this.argument] = MISSING


@does("MAKE_CELL")
def _make_cell(frame: Frame, this: Instruction) -> None:
    frame.slots[this.argument] = Cell(frame.machine.heap, [frame.slots[this.argument]])


def cell_value(frame: Frame, cell: Any) -> Any:
    """Return what a record or a real cell holds."""
    if type(cell) is Cell:
        return frame.machine.heap.read(cell)[0]
    return frame.machine.from_outside(cell, IN_A_CELL, partial(contents_of, cell))


def contents_of(cell: CellType) -> Any:
    """Return what a real cell holds, or `MISSING`."""
    try:
        return cell.cell_contents
    except ValueError:
        return MISSING


@does("LOAD_DEREF")
def _load_shared(frame: Frame, this: Instruction) -> None:
    value = frame.machine.cases(frame.slots[this.argument], partial(cell_value, frame))
    frame.push(_checked(frame, value, this.value))


@does("STORE_DEREF", "DELETE_DEREF")
def _store_shared(frame: Frame, this: Instruction) -> None:
    value, machine = frame.pop() if this.name == "STORE_DEREF" else MISSING, frame.machine

    def change(cell: Any) -> None:
        if type(cell) is CellType and value is not MISSING:
            machine.outside.store(cell, IN_A_CELL, value, machine.place())
        else:
            machine.heap.write(made(cell))[0] = value

    machine.cases(frame.slots[this.argument], change)


def real_global(names: dict[str, Any], name: str) -> Any:
    """Return what a name means among real globals, or `MISSING`."""
    built_in = names.get("__builtins__", builtins)
    built_in = built_in if isinstance(built_in, dict) else vars(built_in)
    value: Any = names.get(name, built_in.get(name, MISSING))
    return value.resolve() if type(value) is _LAZY_IMPORT else value


def _found(frame: Frame, names: Any, name: str, otherwise: Callable[[], Any]) -> Any:
    """Return what a dict or its record holds under a name."""
    value = tables.get(frame.machine, names, name, MISSING)
    return frame.machine.cases(value, lambda x: otherwise() if x is MISSING else x, numerals=True)


def _global(frame: Frame, name: str) -> Any:
    def undefined() -> Any:
        frame.machine.outside.note(frame.globals, name)
        frame.machine.throw(Raised(NameError, f"{name!r} is not defined"))

    def real() -> Any:
        if type(frame.globals.get(name)) is list and is_unshared(frame.globals, name):
            place = Place(id(frame.globals), name)
            frame.machine.outside.unshared[id(frame.globals[name])] = place
        return undefined() if (value := real_global(frame.globals, name)) is MISSING else value

    if (names := frame.globals.get(NAMES)) is None:
        return frame.machine.from_outside(frame.globals, name, real)
    built_in = _found(frame, names, "__builtins__", undefined)
    built_in = vars(built_in) if isinstance(built_in, types.ModuleType) else built_in
    return _found(frame, names, name, partial(_found, frame, built_in, name, undefined))


@does("LOAD_GLOBAL")
def _load_global(frame: Frame, this: Instruction) -> None:
    if this.value in assertions.PYTEST_NAMES:
        assertions.explain_as_pytest(frame)
    value, nulls = _global(frame, this.value), [NULL] * (this.argument & 1)
    frame.push(*((value, *nulls) if VERSION >= (3, 13) else (*nulls, value)))


@does("LOAD_NAME")
def _load_name(frame: Frame, this: Instruction) -> None:
    frame.push(_found(frame, frame.names, this.value, partial(_global, frame, this.value)))


@does("STORE_NAME")
def _store_name(frame: Frame, this: Instruction) -> None:
    frame.machine.call(operator.setitem, frame.names, this.value, frame.pop())


@does("DELETE_NAME")
def _delete_name(frame: Frame, this: Instruction) -> None:
    machine = frame.machine
    is_set, _ = tables.find(machine, frame.names, this.value)
    machine.throw_if(is_set ^ 1, NameError, f"{this.value!r} is not defined")
    tables.discard(machine, frame.names, this.value)


@does("STORE_GLOBAL")
def _store_global(frame: Frame, this: Instruction) -> None:
    if (names := frame.globals.get(NAMES)) is not None:
        tables.put(frame.machine, names, this.value, frame.pop())
    else:
        frame.machine.outside.store(frame.globals, this.value, frame.pop(), frame.machine.place())


@does("IMPORT_NAME")
def _import(frame: Frame, this: Instruction) -> None:
    level, names = frame.pop_many(2)
    is_known = this.value in sys.modules or this.value.partition(".")[0] in sys.stdlib_module_names
    harmless = not level and (is_known or purity.is_pure_module(this.value))
    load = partial(__import__, this.value, frame.globals, None, names, level)
    frame.push(call_foreign(frame.machine, load, Binding((), {}), pure=harmless))


@does("IMPORT_FROM")
def _import_from(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(getattr, frame.slots[-1], this.value))


ACTIONS.update(
    {
        "PUSH_NULL": lambda frame, _: frame.push(NULL),
        "LOAD_BUILD_CLASS": lambda frame, _: frame.push(builtins.__build_class__),
        "COPY": lambda frame, this: frame.push(frame.slots[-this.argument]),
    }
)
