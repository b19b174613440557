"""The functions that look at a call's own names, such as `eval`, `exec` and a class statement."""

import builtins
import weakref
from functools import partial
from types import CodeType, FunctionType, NoneType
from typing import Any

from revkit_lite.ir.graph import TRUE
from revkit_lite.tracing.machine.bytecode import program_of
from revkit_lite.tracing.machine.frames import Frame, Runner, Variables
from revkit_lite.tracing.machine.instructions.variables import NAMES, cell_value
from revkit_lite.tracing.models import tables
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign, call_with
from revkit_lite.tracing.objects.records import (
    Binding,
    Builtin,
    Function,
    HashTable,
    Instance,
    type_of,
)
from revkit_lite.tracing.prelude import is_prelude
from revkit_lite.tracing.state.outside import EVERY_NAME
from revkit_lite.tracing.state.values import MISSING, UntraceableError


def _caller(machine: Runner) -> Frame:
    if machine.frame is None or is_prelude(machine.frame.globals):
        raise UntraceableError("the names of this call are not modelled")
    return machine.frame


def _own_names(frame: Frame) -> Any:
    if isinstance(frame.names, HashTable):
        return frame.names
    shared = (*frame.program.code.co_cellvars, *frame.program.code.co_freevars)
    return frame.names | {
        name: frame.machine.cases(slot, partial(cell_value, frame)) if name in shared else slot
        for name, slot in zip(frame.program.variables, list(frame.slots), strict=False)
    }


def run(mode: str, machine: Runner, text: Any, /, globals: Any = None, locals: Any = None) -> Any:
    """Return `eval(text, globals, locals)`, or do the same for `exec`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda a, b: eval("x & y", {"x": a, "y": b}), [1, 1])
    >>> graph_of(traced).ands
    1
    """
    if type(text) in (str, bytes):
        text = text.lstrip(" \t") if mode == "eval" and type(text) is str else text
        source = Binding([text, "<string>", mode], {"dont_inherit": True})
        text = call_foreign(machine, compile, source, pure=True)
    if type(text) is not CodeType or (program := program_of(text)).code.co_freevars:
        raise UntraceableError(f"{mode} needs a fixed text")
    if any(type_of(names) not in (dict, NoneType) for names in (globals, locals)):
        raise UntraceableError(f"{mode} needs its names in a dict")
    outer = _caller(machine).globals if globals is None else globals
    if isinstance(globals, HashTable):
        if tables.find(machine, globals, "__builtins__")[0] != TRUE:
            machine.call(dict.setdefault, globals, "__builtins__", vars(builtins))
        outer = {NAMES: globals}
    variables = Variables(machine.heap, [MISSING] * len(program.variables) + [None])
    frame = Frame(machine, program, outer, variables)
    if locals is not None or isinstance(globals, HashTable):
        frame.names = globals if locals is None else locals
    elif globals is None:
        frame.names = _own_names(_caller(machine))
    result = frame.run(partial(frame.start_at, 0))
    return result if mode == "eval" else None


def own_globals(machine: Runner, /) -> Any:
    """Return `globals()`."""
    names = _caller(machine).globals
    return names[NAMES] if NAMES in names else machine.outside.note(names, EVERY_NAME, names)


def own_locals(machine: Runner, /) -> Any:
    """Return `locals()`."""
    names = _own_names(_caller(machine))
    return names if isinstance(names, HashTable) else tables.snapshot(machine, names)


def of_real(function: Any, machine: Runner, value: Any, /) -> Any:
    """Apply `id`, `vars` or `dir` to an object that is not the trace's own."""
    if function is vars and isinstance(value, Instance):
        return machine.call(getattr, value, "__dict__")
    if not is_fixed(value) or isinstance(value, int | float | str | tuple):
        raise UntraceableError(f"{function.__name__} is not modelled")
    for owner in (value, getattr(value, "__dict__", None)):
        machine.outside.note(owner, EVERY_NAME)
    return function(value) if function is id else call_with(machine, function, value)


def weak_reference(machine: Runner, target: Any, /) -> Any:
    """Return `weakref.ref(target)`, which may be called while a variable holds its target."""
    if not isinstance(target, Instance) or not hasattr(target.kind, "__weakref__"):
        return call_with(machine, weakref.ref, target)

    def follow() -> Any:
        frame = machine.frame
        while frame and not any(slot is target for slot in frame.slots):
            frame = frame.caller
        if frame is None:
            raise UntraceableError("a weak reference to what no variable holds is not modelled")
        return target

    return Builtin(follow)


def build_class(machine: Runner, body: Function, /, *arguments: Any, **keywords: Any) -> Any:
    """Let Python run a class statement, unless that uses the function's variables."""
    if body.closure or NAMES in body.globals:
        raise UntraceableError(
            "a class statement that uses the function's variables is not modelled"
        )
    real = FunctionType(body.code, body.globals)
    return call_with(machine, builtins.__build_class__, real, *arguments, **keywords)


MODELS: dict[Any, Any] = {
    eval: partial(run, "eval"),
    exec: partial(run, "exec"),
    locals: own_locals,
    weakref.ref: weak_reference,
    globals: own_globals,
    builtins.__build_class__: build_class,
    **{function: partial(of_real, function) for function in (id, vars, dir)},
}
