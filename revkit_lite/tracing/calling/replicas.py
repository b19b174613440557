"""Run a helper whose arguments are fixed in Python itself, on a replica that can change nothing.

A replica has the helper's code, but only copies of the data that it reads, and only contained code
beside other replicas. So it may run under any condition, as deep and as fast as Python does. If it
wants more than that, changes a copy, or gives anything but data, the helper is traced instead.

>>> from revkit_lite import BooleanFunction
>>> def depth(n):
...     return n and 1 + depth(n - 1)
>>> BooleanFunction.from_python(lambda x: x + depth(300), [40])(1)
301
"""

import functools
import sys
from collections.abc import Callable
from types import CellType, CodeType, FrameType, FunctionType, ModuleType
from typing import Any, NoReturn

import numpy as np

from revkit_lite.ir.limits import check_limit
from revkit_lite.tracing.machine.bytecode import program_of
from revkit_lite.tracing.machine.frames import MAX_STEPS
from revkit_lite.tracing.machine.instructions.variables import (
    IN_A_CELL,
    NAMES,
    contents_of,
    real_global,
)
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import Export, OpenError, adopted
from revkit_lite.tracing.objects.ownership import Loan, is_data
from revkit_lite.tracing.objects.records import Binding, Cell, Function
from revkit_lite.tracing.state.heap import Record
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import MISSING

CACHE_WRAPPER = type(functools.cache(len))
_HARMLESS = (
    *(enumerate, filter, map, zip, next, isinstance, callable),
    *(functools.reduce, functools.partial, functools.cache, functools.lru_cache),
)
_REFUSED_INSTRUCTIONS = {"STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR"}
_REFUSED_ATTRIBUTES = ("__", "tofile", "dump")  # which lead to other objects, or to a file
_INSTRUCTIONS_A_LINE = 5  # typical, so that both ways of running share one budget
# A step takes about as long as copying so many bytes, and a small table is always worth a copy.
_BYTES_A_STEP, _FREE_BYTES = 16, 4096


class _OutOfBounds(BaseException):
    """A replica wants what it cannot have. No `except Exception` catches this."""


class _Names(dict[str, Any]):
    """A replica's globals, each made when it is first read."""

    def __init__(self, find: Callable[[str], Any], importer: Any) -> None:
        super().__init__(__builtins__={"__import__": importer})
        self._find = find

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, self._find(name))


class _ModuleView:
    """A module of which a replica sees each name as it is first read."""

    def __init__(self, find: Callable[[str], Any]) -> None:
        vars(self)["(find)"] = find

    def __getattr__(self, name: str) -> Any:
        return vars(self).setdefault(name, vars(self)["(find)"](name))


@functools.lru_cache(maxsize=512)
def _stays_inside(code: CodeType) -> bool:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    for each in program_of(code).instructions:
        attribute = each.value if each.name in ("LOAD_ATTR", "LOAD_METHOD") else ""
        if each.name in _REFUSED_INSTRUCTIONS or attribute.startswith(_REFUSED_ATTRIBUTES):
            return False
    return all(map(_stays_inside, inner))


def _is_own_data(value: Any, seen: set[int]) -> bool:
    """Tell whether a value is data in which no container stands twice, nor any that was `seen`."""
    if type(value) in (list, dict, set, np.ndarray):
        if id(value) in seen or getattr(value, "base", None) is not None:
            return False
        seen.add(id(value))
    if type(value) is dict:
        return purity.is_inert(list(value)) and _is_own_data(tuple(value.values()), seen)
    if type(value) in (list, tuple):
        return all(type(item) is int or _is_own_data(item, seen) for item in value)
    if type(value) in (set, np.ndarray):
        return purity.is_inert(value) and getattr(value, "dtype", None) != np.dtype(object)
    return purity.is_immutable(value) and not callable(value)


class Replica:
    """One call."""

    def __init__(self, paths: Paths) -> None:
        self._paths, self._export = paths, Export(paths, {})
        self._made: dict[int, Any] = {}  # by the id of what each stands for
        self._loans: list[Loan] = []
        self._memo: dict[int, Any] = {}
        self._cells: list[tuple[CellType, Any]] = []
        self._reads: list[tuple[object, str, Any]] = []
        self._has_left, self._steps = False, 0

    @property
    def has_paid(self) -> bool:
        """Whether the run took longer than its copies."""
        return sum(loan.size for loan in self._loans) < _FREE_BYTES + _BYTES_A_STEP * self._steps

    def result(self, function: Function, given: Binding) -> Any:
        """Return what a call gives, as the traced code's own, or `MISSING`."""
        try:
            arguments = [self._of(each) for each in given.arguments]
            keywords = {name: self._of(each) for name, each in given.keywords.items()}
            outcome = [self._counted(functools.partial(self._of(function), *arguments, **keywords))]
        except (_OutOfBounds, Exception):
            check_limit("instructions of a traced function", self._steps, MAX_STEPS)
            return MISSING
        is_intact = all(loan.is_intact() for loan in self._loans) and all(
            contents_of(cell) is value for cell, value in self._cells
        )
        if self._has_left or not is_intact or not self._is_new(outcome):
            return MISSING
        for read in self._reads:
            self._paths.outside.note(*read)
        return adopted(self._paths, outcome, 0, True, Record(self._paths.heap, []))

    def _is_new(self, outcome: list[Any]) -> bool:
        """Tell whether a result is data that shares nothing, not even with a copy."""
        lent: set[int] = set()
        waiting = [loan.copy for loan in self._loans]
        while waiting and not purity.is_immutable(outcome[0]):
            lent.add(id(value := waiting.pop()))
            if isinstance(value, list | tuple | dict):
                items = value.values() if isinstance(value, dict) else value
                waiting += [x for x in items if type(x) is not int and id(x) not in lent]
        return _is_own_data(outcome[0], lent)

    def _counted(self, work: Callable[[], Any]) -> Any:
        def step(frame: FrameType, event: str, argument: Any) -> Any:
            self._steps += _INSTRUCTIONS_A_LINE
            if self._steps > MAX_STEPS:
                self._leave()
            return step

        outer = sys.gettrace()
        sys.settrace(lambda frame, *_: step if type(frame.f_globals) is _Names else None)
        try:
            with np.errstate(all="ignore"):
                return work()
        finally:
            sys.settrace(outer)

    def _leave(self) -> NoReturn:
        self._has_left = True
        raise _OutOfBounds

    def _of(self, value: Any) -> Any:
        """Return what stands for a value in the replica."""
        if type(value) is int or any(value is each for each in _HARMLESS):
            return value
        if id(value) not in self._made:
            self._made[id(value)] = self._new(value), value  # which keeps its id in use
        return self._made[id(value)][0]

    def _new(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            return _ModuleView(functools.partial(self._read, vars(value), module=value))
        if isinstance(value, type) and issubclass(value, Exception):
            return value if value.__module__ == "builtins" else self._leave()
        if purity.is_immutable(value) and value is not print:
            return value
        if type(value) is CACHE_WRAPPER:
            return self._cached(value)
        if type(value) is FunctionType and not purity.is_library(value.__code__):
            return self._function(Function.of(value), value)
        if type(value) is Function:
            return self._function(value, value)
        try:
            data = self._export.real(value)
        except OpenError:
            self._leave()
        if self._export.arrays or not is_data(data):
            self._leave()
        self._loans.append(Loan(data, self._memo))
        return self._loans[-1].copy

    def _cached(self, wrapper: Any) -> Any:
        """The real cache would hand out one object to be changed by all."""

        def checked(*arguments: Any, **keywords: Any) -> Any:
            result = self._of(wrapper.__wrapped__)(*arguments, **keywords)
            return result if purity.is_immutable(result) else self._leave()

        return functools.lru_cache(**wrapper.cache_parameters())(checked)

    def _function(self, function: Function, original: Any) -> FunctionType:
        if NAMES in function.globals or not _stays_inside(function.code):
            self._leave()
        names = _Names(functools.partial(self._read, function.globals), self._import)
        is_new = [id(cell) not in self._made for cell in function.closure]
        cells = [self._made.setdefault(id(x), (CellType(), x))[0] for x in function.closure]
        replica = FunctionType(function.code, names, closure=tuple(cells))
        self._made[id(original)] = replica, original  # it may refer to itself
        for cell, real, fills in zip(cells, function.closure, is_new, strict=True):
            if fills and (value := self._cell_value(real)) is not MISSING:
                cell.cell_contents = self._of(value)
            self._cells += [(cell, contents_of(cell))] if fills else []
        replica.__defaults__ = tuple(map(self._of, function.defaults))
        replica.__kwdefaults__ = {k: self._of(v) for k, v in function.keyword_defaults.items()}
        return replica

    def _cell_value(self, cell: Any) -> Any:
        if type(cell) is Cell:
            return self._paths.heap.read(cell)[0]
        if type(cell) is not CellType:
            self._leave()
        return self._noted(cell, IN_A_CELL, contents_of(cell))

    def _read(self, names: dict[str, Any], name: str, module: ModuleType | None = None) -> Any:
        value = getattr(module, name, MISSING) if module else real_global(names, name)
        return self._leave() if value is MISSING else self._of(self._noted(names, name, value))

    def _noted(self, owner: object, name: str, value: Any) -> Any:
        if self._paths.outside.has_touched(owner, name):
            self._leave()
        self._reads.append((owner, name, value))
        return value

    def _import(self, name: str, _: Any, __: Any, parts: Any, level: int) -> Any:
        if level or not purity.is_pure_module(name):
            self._leave()
        return self._of(__import__(name, None, None, parts))
