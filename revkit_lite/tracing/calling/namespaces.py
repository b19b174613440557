"""The functions that look at a call's own names: `eval`, `globals`, and a class statement."""

import builtins
from functools import partial
from types import CodeType, FunctionType
from typing import Any

from revkit_lite.ir.graph import TRUE
from revkit_lite.tracing.machine.bytecode import program_of
from revkit_lite.tracing.machine.frames import Frame, Runner, Variables
from revkit_lite.tracing.machine.instructions.variables import cell_value
from revkit_lite.tracing.models import tables
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign, call_with
from revkit_lite.tracing.objects.records import Binding, Function, Table, type_of
from revkit_lite.tracing.prelude import is_prelude
from revkit_lite.tracing.state.outside import EVERY_NAME
from revkit_lite.tracing.state.values import MISSING, UntraceableError


def _caller(machine: Runner) -> Frame:
    if machine.frame is None or is_prelude(machine.frame.globals):
        raise UntraceableError("the names of this call are not modelled")
    return machine.frame


def _as_names(machine: Runner, table: Any) -> dict[str, Any]:
    if type(table) is dict:
        return table
    entries = tables.entries_of(machine, table) if type_of(table) is dict else None
    if not (entries and is_fixed(tuple(entries.keys)) and set(entries.present) <= {TRUE}):
        raise UntraceableError("eval needs a dict of fixed names")
    return dict(zip(entries.keys, entries.values, strict=True))


def _own_names(frame: Frame) -> dict[str, Any]:
    shared = (*frame.program.code.co_cellvars, *frame.program.code.co_freevars)
    return frame.names | {
        name: frame.machine.cases(slot, partial(cell_value, frame)) if name in shared else slot
        for name, slot in zip(frame.program.variables, list(frame.slots), strict=False)
    }


def evaluate(machine: Runner, text: Any, globals: Any = None, locals: Any = None, /) -> Any:
    """Return `eval(text, globals, locals)`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda a, b: eval("x & y", {"x": a, "y": b}), [1, 1])
    >>> graph_of(traced).ands
    1
    """
    if type(text) is str:
        source = Binding([text.lstrip(" \t"), "<string>", "eval"], {"dont_inherit": True})
        text = call_foreign(machine, compile, source, pure=True)
    if type(text) is not CodeType or (program := program_of(text)).code.co_freevars:
        raise UntraceableError("eval needs a fixed text")
    outer = _caller(machine).globals if globals is None else _as_names(machine, globals)
    if isinstance(globals, Table):
        globals.sealed = "eval has taken it as its globals"
    variables = Variables(machine.heap, [MISSING] * len(program.variables) + [None])
    frame = Frame(machine, program, outer, variables)
    if locals is not None:
        frame.names = _as_names(machine, locals)
    elif globals is None:
        frame.names = _own_names(_caller(machine))
    return frame.run(partial(frame.start_at, 0))


def own_globals(machine: Runner, /) -> Any:
    """Return `globals()`."""
    names = _caller(machine).globals
    if not is_fixed(tuple(names.values())):
        raise UntraceableError("globals within eval is not modelled")
    return machine.outside.note(names, EVERY_NAME, names)


def of_real(function: Any, machine: Runner, value: Any, /) -> Any:
    """Apply `id`, `vars` or `dir` to an object that is not the trace's own."""
    if not is_fixed(value) or isinstance(value, int | float | str | tuple):
        raise UntraceableError(f"{function.__name__} is not modelled")
    for owner in (value, getattr(value, "__dict__", None)):
        machine.outside.note(owner, EVERY_NAME)
    return function(value) if function is id else call_with(machine, function, value)


def build_class(machine: Runner, body: Function, /, *arguments: Any, **keywords: Any) -> Any:
    """Let Python run a class statement, unless that uses the function's variables."""
    if body.closure:
        raise UntraceableError(
            "a class statement that uses the function's variables is not modelled"
        )
    real = FunctionType(body.code, body.globals)
    return call_with(machine, builtins.__build_class__, real, *arguments, **keywords)


MODELS: dict[Any, Any] = {
    eval: evaluate,
    globals: own_globals,
    builtins.__build_class__: build_class,
    **{function: partial(of_real, function) for function in (id, vars, dir)},
}
