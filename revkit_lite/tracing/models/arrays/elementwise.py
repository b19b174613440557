"""Operators and universal functions on arrays, item by item and along an axis."""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np

from revkit_lite.tracing.models.arrays import indexing
from revkit_lite.tracing.models.arrays.making import (
    as_array,
    as_pythons,
    asked,
    converted,
    dtype_of,
    items_in,
    like,
)
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.integers import COMPARISONS, is_pythons, real_operator
from revkit_lite.tracing.objects.records import Array
from revkit_lite.tracing.prelude import arrays
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import UntraceableError, is_integer

_UFUNC_NAMES = (
    "add:add sub:subtract mul:multiply floordiv:floor_divide mod:remainder pow:power "
    "lshift:left_shift rshift:right_shift and:bitwise_and or:bitwise_or xor:bitwise_xor "
    "neg:negative pos:positive invert:invert abs:absolute "
    "eq:equal ne:not_equal lt:less le:less_equal gt:greater ge:greater_equal"
)
_UFUNCS = {
    name: getattr(np, ufunc) for name, ufunc in (pair.split(":") for pair in _UFUNC_NAMES.split())
}
OPERATORS = frozenset(_UFUNCS)
# What each function does to single items.
ON_ITEMS: dict[Any, Any] = {
    **{ufunc: real_operator(name) for name, ufunc in _UFUNCS.items()},
    np.maximum: max,
    np.minimum: min,
    np.square: arrays.square,
    np.logical_and: arrays.both,
    np.logical_or: arrays.either,
    np.logical_xor: arrays.unlike,
    np.logical_not: operator.not_,
    np.where: arrays.where,
}
# These take their operands as they are. All others first convert them to the result's type.
_EXACT = {
    *map(real_operator, COMPARISONS),
    *(arrays.both, arrays.either, arrays.unlike, operator.not_),
}


def _mapped(real: Any, on_items: Any, paths: Paths, operands: tuple[Any, ...]) -> Any:
    sample = asked(paths, real, *operands)
    dtype, shape, columns = dtype_of(sample), np.shape(sample), []
    for position, operand in enumerate(operands):
        if is_integer(operand):
            items, of_objects = [operand], is_pythons(operand)
        else:
            whole = indexing.view(np.broadcast_to, paths, as_array(paths, operand), shape)
            items, of_objects = items_in(paths, whole), whole.dtype.hasobject
        if on_items in _EXACT or dtype.hasobject or (real is np.where and not position):
            items = items if of_objects else list(map(as_pythons, items))
        else:
            items = [converted(paths, item, dtype) for item in items]
        columns.append(items * np.size(sample) if is_integer(operand) else items)
    return like(paths, sample, [paths.call(on_items, *row) for row in zip(*columns, strict=True)])


def apply(function: Any, paths: Paths, /, *operands: Any) -> Any:
    """Apply one of `ON_ITEMS`, with numpy's broadcasting and types.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> bytes_ = np.array([100, 200], np.uint8)
    >>> traced = BooleanFunction.from_python(lambda x: np.add(bytes_, x * 100)[1], [1])
    >>> graph_of(traced).planes([0b10], 0b11)[5:]
    [2, 1, 1]
    """
    if len(operands) != getattr(function, "nin", 3):
        raise UntraceableError("a call with these arguments is not modelled")
    return _mapped(function, ON_ITEMS[function], paths, operands)


def by_operator(name: str, paths: Paths, *operands: Any) -> Any:
    """Apply one of `OPERATORS`."""
    if name not in OPERATORS:
        raise UntraceableError("a division of arrays that gives floats is not modelled")
    return _mapped(real_operator(name), real_operator(name), paths, operands)


def in_place(name: str, paths: Paths, target: Array, other: Any) -> Array:
    """Apply an operator such as `^=`, if numpy would convert its result to the target's type."""
    asked(paths, real_operator(f"i{name}"), target, other)
    indexing.put(paths, target, ..., by_operator(name, paths, target, other))
    return target


def _lanes(paths: Paths, source: Array, axis: Any) -> list[tuple[Any, ...]]:
    """Return the items along an axis, for each position on the other axes."""
    if not is_fixed(axis) or isinstance(axis, tuple) or not source.places.size:
        raise UntraceableError("this reduction of an array is not modelled")
    moved = source if axis is None else indexing.view(np.moveaxis, paths, source, axis, -1)
    items = items_in(paths, moved)
    size = len(items) if axis is None else moved.places.shape[-1]
    return [tuple(items[start : start + size]) for start in range(0, len(items), size)]


def along(
    real: Any, on_lane: Callable[..., Any], paths: Paths, value: Any, /, axis: Any = None
) -> Any:
    """Apply a reduction such as `np.max`, which `on_lane` spells for a tuple of items."""
    source = as_array(paths, value)
    sample = asked(paths, real, source, axis)
    return like(paths, sample, [paths.call(on_lane, x) for x in _lanes(paths, source, axis)])


def by_outer(paths: Paths, ufunc: Any, a: Any, b: Any, /) -> Any:
    """Return `ufunc.outer(a, b)`."""
    a, b = as_array(paths, a), as_array(paths, b)
    column = indexing.view(operator.getitem, paths, a, (..., *[None] * b.places.ndim))
    return paths.call(ufunc, column, b)


def by_reduce(paths: Paths, ufunc: Any, value: Any, /, axis: Any = 0) -> Any:
    """Return `ufunc.reduce(value, axis)`, where the order of the items does not matter."""
    source = as_array(paths, value)
    if ufunc not in ON_ITEMS or (ufunc.identity is None and ON_ITEMS[ufunc] not in (min, max)):
        raise UntraceableError(f"{ufunc.__name__}.reduce is not modelled")
    sample = asked(paths, ufunc.reduce, source, axis)
    if (dtype := dtype_of(sample)).hasobject and ON_ITEMS[ufunc] in _EXACT:
        raise UntraceableError(f"{ufunc.__name__}.reduce is not modelled on objects")
    lanes = ([converted(paths, x, dtype) for x in lane] for lane in _lanes(paths, source, axis))
    join = partial(paths.call, ON_ITEMS[ufunc])
    return like(paths, sample, [reduce(join, lane) for lane in lanes])
