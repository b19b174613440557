"""numpy's functions that only move, add and multiply items, such as `np.roll` and `np.kron`.

numpy runs on placeholders that write down what is done to them, and that is then traced. It
computes modulo a power of two, so the exact result needs to wrap around only once, at the end.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial, partialmethod
from typing import Any, NoReturn

import numpy as np

from revkit_lite.tracing.models.arrays.making import (
    as_pythons,
    asked,
    dtype_of,
    items_in,
    like,
    listed,
    sample_of,
)
from revkit_lite.tracing.objects import integers
from revkit_lite.tracing.objects.copies import has_real_form, is_fixed
from revkit_lite.tracing.objects.foreign import call_with
from revkit_lite.tracing.objects.records import Array, Binding
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import UntraceableError, is_integer, number_of

_OF_ONE = (
    "roll tile repeat take take_along_axis delete pad copy resize diag triu tril "
    "sum prod cumsum cumprod diff ediff1d trace"
)
_OF_TWO = (
    "append dot matmul inner outer kron tensordot convolve correlate cross vdot polyval polyadd"
)
_METHODS = "repeat take copy flatten sum prod cumsum cumprod trace"
# The positions of the arguments that hold items. All others must be fixed.
OPERANDS: dict[Any, slice] = {
    **{getattr(np, name): slice(1) for name in _OF_ONE.split()},
    **{getattr(np, name): slice(2) for name in _OF_TWO.split()},
    **{getattr(np.ndarray, name): slice(1) for name in _METHODS.split()},
    **dict.fromkeys([np.concatenate, np.stack, np.hstack, np.vstack, np.dstack], slice(1)),
    **dict.fromkeys([np.column_stack, np.block, np.linalg.multi_dot], slice(1)),
    **dict.fromkeys([np.choose, np.compress], slice(1, 2)),
    np.ndarray.dot: slice(2),
    np.linalg.matrix_power: slice(1),
    np.insert: slice(0, 3, 2),
    np.einsum: slice(1, None),
}
MAY_GIVE_VIEWS = (np.einsum, np.linalg.matrix_power, np.diff, np.diag)
_IN_STEPS = (np.linalg.multi_dot, np.polyval)  # a step could wrap around in a narrower type
_OPTIONS = set("axis axes keepdims shift reps repeats n k offset pad_width mode".split())
_MODES = ("full", "same", "valid", "constant", "wrap", "edge")


class _ItemTerm:
    """An item, or an operator on two earlier terms. Nothing can be learnt from it."""

    def __init__(self, log: list[_ItemTerm], function: Any = None, *operands: Any) -> None:
        self.function, self.operands, self._log = function, operands, log
        log.append(self)

    def _apply(self, function: Any, mirrored: bool, other: Any) -> _ItemTerm:
        if isinstance(other, np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        return _ItemTerm(self._log, function, *((other, self) if mirrored else (self, other)))

    def _refuse(self, *_: object) -> NoReturn:
        raise UntraceableError("numpy would look at an item of this array")

    def conjugate(self) -> _ItemTerm:
        return self

    __add__, __radd__ = partialmethod(_apply, "add", False), partialmethod(_apply, "add", True)
    __sub__, __rsub__ = partialmethod(_apply, "sub", False), partialmethod(_apply, "sub", True)
    __mul__, __rmul__ = partialmethod(_apply, "mul", False), partialmethod(_apply, "mul", True)
    __bool__ = __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = _refuse


class _Replay:
    """Hands out placeholders, and works out what numpy has made of them."""

    def __init__(self, paths: Paths, dtype: np.dtype[Any]) -> None:
        self._paths, self._dtype = paths, dtype
        self._log: list[_ItemTerm] = []
        self._values: dict[int, Any] = {}

    def _term(self, value: Any) -> _ItemTerm:
        self._values[id(term := _ItemTerm(self._log))] = value
        return term

    def placeholders(self, value: Any) -> Any:
        """Return an operand with a term for each of its items."""
        paths = self._paths
        if (parts := listed(paths, value)) is not None:
            return list(map(self.placeholders, parts))
        if type(value) in (Array, np.ndarray):
            items = items_in(paths, value) if type(value) is Array else list(value.flat)
            shape = value.places.shape if type(value) is Array else value.shape
            if all(map(is_integer, items)):
                items = items if value.dtype.hasobject else list(map(as_pythons, items))
                return np.fromiter(map(self._term, items), object).reshape(shape)
        if not is_integer(value) or (self._dtype.hasobject and not integers.is_pythons(value)):
            raise UntraceableError("this operand of numpy is not modelled")
        kind = np.int64 if self._dtype.hasobject else self._dtype.type
        if not (self._dtype.hasobject and is_fixed(value) and abs(value) >> 64):
            integers.forbid_outside(paths, number_of(value), kind)
        return self._term(as_pythons(value))

    def values(self, result: Any) -> list[Any]:
        """Return the items of numpy's result."""

        def value(term: Any) -> Any:
            return self._values[id(term)] if type(term) is _ItemTerm else term

        for term in self._log:
            if term.function:
                real = integers.real_operator(term.function)
                self._values[id(term)] = self._paths.call(real, *map(value, term.operands))
        return list(map(value, result.flat if type(result) is np.ndarray else [result]))


def _is_option(value: Any) -> bool:
    """A type would change a sum, and a name the method."""
    if isinstance(value, tuple | list):
        return all(map(_is_option, value))
    if type(value) is np.ndarray:
        return value.dtype.kind in "biu"
    if type(value) is str:
        return value in _MODES
    return value is None or (is_integer(value) and is_fixed(value))


def through(function: Callable[..., Any], paths: Paths, /, *arguments: Any, **keywords: Any) -> Any:
    """Apply one of `OPERANDS`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda a, b: np.convolve([a, 1], [1, b])[1], [1, 1])
    >>> graph_of(traced).planes([10, 12], 15)
    [7, 8]
    """
    operands = range(len(arguments))[OPERANDS[function]]
    if has_real_form(paths, Binding([arguments[k] for k in operands], {})):
        return call_with(paths, function, *arguments, **keywords)
    others = [k for k in range(len(arguments)) if k not in operands]

    def with_options(*options: Any) -> Any:
        fixed = dict(zip(others, map(partial(_option, paths), options), strict=True))
        named = {name: _option(paths, value) for name, value in keywords.items()}
        subscripts = function is np.einsum and type(arguments[0]) is str
        unknown = [*named.values(), *(() if subscripts else fixed.values())]
        if not (named.keys() <= _OPTIONS and _is_option(unknown)):
            raise UntraceableError(f"these options of {function.__name__} are not modelled")
        given = [fixed.get(k, each) for k, each in enumerate(arguments)]
        return _replayed(function, paths, Binding(given, named), operands)

    return paths.all_fixed([arguments[k] for k in others], with_options)


def _replayed(function: Any, paths: Paths, binding: Binding, operands: range) -> Any:
    given, named = binding
    sample = asked(paths, function, *given, **named)
    if function in (np.diff, np.ediff1d) and sample.dtype == bool:
        raise UntraceableError("differences of bools are not modelled")
    if function in _IN_STEPS:
        parts = given if function is np.polyval else listed(paths, given[0]) or []
        if any(np.asarray(sample_of(paths, part)).dtype != dtype_of(sample) for part in parts):
            raise UntraceableError(f"{function.__name__} is modelled on arrays of one type only")
    replay = _Replay(paths, dtype_of(sample))
    terms = [replay.placeholders(x) if k in operands else x for k, x in enumerate(given)]
    try:
        result = function(*terms, **named)
    except (TypeError, ValueError, AttributeError):
        raise UntraceableError(f"this use of {function.__name__} is not modelled") from None
    value = like(paths, sample, replay.values(result))
    if function in MAY_GIVE_VIEWS:
        for each in (value, *given):
            if type(each) is Array:
                each.storage.sealed = f"{function.__name__} may have given a view of it"
    return value


def _option(paths: Paths, value: Any) -> Any:
    """Return an option as a real value. numpy must not take an array as one to write into."""
    if type(value) is np.ndarray:
        return np.broadcast_to(value, value.shape)
    if type(value) is tuple or (parts := listed(paths, value)) is None:
        return value
    return [_option(paths, part) for part in parts]
