"""Make arrays, convert their items, and ask numpy what a call on them would give."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from revkit_lite.tracing.objects import integers
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.records import Array, Items, type_of
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import (
    Either,
    Integer,
    UntraceableError,
    boolean,
    cast_to,
    either,
    integer,
    is_integer,
    kinds_of,
    number_of,
)


def items_in(paths: Paths, array: Array) -> list[Any]:
    """Return an array's items, the last axis running fastest."""
    stored = paths.heap.read(array.storage)
    return [paths.options(stored[place])[0].value for place in array.places.flat]


def as_pythons(value: Any) -> Any:
    """Return an integer as numpy hands it to an array of objects."""
    if integers.is_pythons(value):
        return value
    return integer(number_of(value), bool if type_of(value) is np.bool_ else int)


def converted(paths: Paths, value: Any, dtype: np.dtype[Any], wraps: bool = False) -> Any:
    """Return an integer as an item. One that does not fit `wraps`, or else is an error."""
    kind = dtype.type
    if not is_integer(value) or dtype.kind not in "biuO":
        raise UntraceableError("an array of other things than integers is not modelled")
    if dtype.hasobject or kinds_of(value).keys() == {kind}:
        return value
    if kind is np.bool_:
        return boolean(paths.words, paths.words.equal(number_of(value), 0) ^ 1, kind)
    if not wraps:
        integers.forbid_outside(paths, number_of(value), kind)
    return cast_to(paths.words, number_of(value), kind)


def listed(paths: Paths, value: Any) -> list[Any] | None:
    """Return the parts of a list or a tuple, each of which must be of one kind on all rows."""
    if isinstance(value, Items) and paths.heap.read(value).present is None:
        value = paths.heap.read(value).items
    if not isinstance(value, list | tuple):
        return None
    parts = [fused(paths, part) for part in value]
    return [options[0].value if len(options := paths.options(x)) == 1 else x for x in parts]


def fused(paths: Paths, value: Any) -> Any:
    """Return a choice of like arrays as one that is only read, so that choices do not multiply."""
    if type(value) is not Either or len(options := paths.options(value)) == 1:
        return value
    if not all(type(option.value) is Array for option in options):
        return value
    *others, last = options
    like = last.value.dtype, last.value.places.shape
    if any((each.dtype, each.places.shape) != like for _, each in others):
        return value
    items = items_in(paths, last.value)
    for where, other in others:
        items = [either(where, *pair) for pair in zip(items_in(paths, other), items, strict=True)]
    return Array.of(paths.heap, items, last.value.places.shape, last.value.dtype)


def sample_of(paths: Paths, value: Any) -> Any:
    """Return a real value of the same shape and types."""
    if type(value) is Array:
        return np.ones(value.places.shape, value.dtype)
    if type(value) is Integer and len(value.kinds) == 1:
        return type_of(value)(1)
    if type(value) is Integer and integers.is_pythons(value):
        raise UntraceableError("an item that is a bool on some rows only is not modelled; use int")
    if is_fixed(value):
        return value
    if (parts := listed(paths, value)) is None:
        raise UntraceableError("this operand of numpy is not modelled")
    if any(is_integer(x) and kinds_of(x).keys() == {int} for x in parts):  # bools then do no harm
        parts = [1 if type(x) is Integer and integers.is_pythons(x) else x for x in parts]
    return (tuple if isinstance(value, tuple) else list)(sample_of(paths, x) for x in parts)


def asked(paths: Paths, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Return what numpy makes of samples. An error may be due to them, so it is not passed on."""
    if not keywords.keys().isdisjoint(("out", "order", "where", "casting", "like")):
        raise UntraceableError("this option of numpy is not modelled")
    samples = [sample_of(paths, each) for each in arguments]
    named = {name: sample_of(paths, each) for name, each in keywords.items()}
    try:
        with np.errstate(all="ignore"):
            return function(*samples, **named)
    except (AttributeError, ValueError, TypeError, IndexError, OverflowError) as error:
        raise UntraceableError(f"numpy refuses such operands ({error})") from None


def dtype_of(sample: Any) -> np.dtype[Any]:
    """Return the type of a result's items. An array of objects gives Python's own integers."""
    return sample.dtype if isinstance(sample, np.ndarray | np.generic) else np.dtype(object)


def like(paths: Paths, sample: Any, items: Sequence[Any]) -> Any:
    """Return items, wrapped around, as the array or the scalar that numpy made of samples."""
    dtype = dtype_of(sample)
    items = [converted(paths, paths.options(x)[0].value, dtype, wraps=True) for x in items]
    if type(sample) is not np.ndarray:
        return items[0]
    return Array.of(paths.heap, items, sample.shape, dtype)


def _leaves(paths: Paths, value: Any, dtype: np.dtype[Any]) -> list[Any]:
    """The items of an array wrap around in another type, but a lone number must fit."""
    if (parts := listed(paths, value)) is not None:
        return [leaf for part in parts for leaf in _leaves(paths, part, dtype)]
    if type(value) not in (Array, np.ndarray):
        return [converted(paths, value, dtype)]
    items = items_in(paths, value) if type(value) is Array else list(value.flat)
    if dtype.hasobject and value.dtype.kind in "biu":
        return list(map(as_pythons, items))
    return [converted(paths, item, dtype, wraps=not value.dtype.hasobject) for item in items]


def array(
    paths: Paths, value: Any, /, dtype: Any = None, *, copy: Any = True, ndmin: Any = 0
) -> Array:
    """Return `np.array(value, dtype)`. Python's integers must fit 64 bits, unless they are objects.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda x: np.array([[x]]).astype(np.uint8)[0, 0], [9])
    >>> graph_of(traced).outputs[-1]
    16
    """
    if copy is not True:
        raise UntraceableError("an array that may not be a copy is not modelled")
    value = list(value) if type(value) is range else value
    sample = asked(paths, np.array, value, dtype, ndmin=ndmin)
    result = Array.of(paths.heap, _leaves(paths, value, sample.dtype), sample.shape, sample.dtype)
    result.known_layout |= type(value) not in (Array, np.ndarray)
    return result


def as_array(paths: Paths, value: Any, /, dtype: Any = None) -> Array:
    """Return `np.asarray(value, dtype)`, for a value that is not a real array."""
    same = type(value) is Array and (dtype is None or np.dtype(dtype) == value.dtype)
    return value if same else array(paths, value, dtype)


def full(paths: Paths, shape: Any, fill_value: Any, dtype: Any = None) -> Any:
    """Return `np.full(shape, fill_value, dtype)`."""
    if not is_fixed((shape, dtype)):
        raise UntraceableError("the shape of an array must be fixed")
    sample = asked(paths, np.full, shape, fill_value, dtype)
    return like(paths, sample, [converted(paths, fill_value, sample.dtype)] * sample.size)


def full_like(paths: Paths, model: Any, /, fill_value: Any, dtype: Any = None) -> Any:
    """Return `np.full_like(model, fill_value, dtype)`."""
    sample = asked(paths, np.zeros_like, model, dtype)
    return like(paths, sample, [converted(paths, fill_value, sample.dtype)] * sample.size)
