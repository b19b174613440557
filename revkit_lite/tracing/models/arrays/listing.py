"""The list of numpy's functions that are modelled on arrays."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.tracing.models.arrays import elementwise, indexing, making, terms
from revkit_lite.tracing.objects.records import Array
from revkit_lite.tracing.prelude import arrays
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import MISSING

_VIEWS = (
    "transpose swapaxes moveaxis flip fliplr flipud rot90 squeeze expand_dims diagonal "
    "atleast_1d atleast_2d broadcast_to split array_split hsplit vsplit"
)
_ALONG: dict[str, Any] = {
    "any": any,
    "all": all,
    "min": min,
    "max": max,
    "amin": min,
    "amax": max,
    "argmin": arrays.argmin,
    "argmax": arrays.argmax,
    "count_nonzero": arrays.count_nonzero,
}
_FACTS = ("shape", "size", "ndim")


def _fact(name: str, paths: Paths, value: Any, /) -> Any:
    return getattr(making.as_array(paths, value).places, name)


def _both_forms(name: str) -> list[Any]:
    """Return numpy's function of a name, and the method if there is one."""
    return [getattr(owner, name) for owner in (np, np.ndarray) if hasattr(owner, name)]


_READING: dict[Any, Callable[..., Any]] = {
    **{function: partial(elementwise.apply, function) for function in elementwise.ON_ITEMS},
    **{function: partial(terms.through, function) for function in terms.OPERANDS},
    **{
        form: partial(elementwise.along, getattr(np, name), on_lane)
        for name, on_lane in _ALONG.items()
        for form in _both_forms(name)
    },
    np.ufunc.outer: elementwise.by_outer,
    np.ufunc.reduce: elementwise.by_reduce,
    np.array: making.array,
    np.ndarray.astype: making.array,
    np.ndarray.tolist: indexing.to_list,
    np.ndarray.item: indexing.item,
    np.full: making.full,
    np.full_like: making.full_like,
    np.zeros_like: lambda paths, model, dtype=None: making.full_like(paths, model, 0, dtype),
    np.ones_like: lambda paths, model, dtype=None: making.full_like(paths, model, 1, dtype),
    **{getattr(np, name): partial(_fact, name) for name in _FACTS},
}
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    **_READING,
    **{form: partial(indexing.view, form) for name in _VIEWS.split() for form in _both_forms(name)},
    **{
        form: partial(indexing.reshaped, form)
        for name in ("reshape", "ravel")
        for form in _both_forms(name)
    },
    np.asarray: making.as_array,
    np.asanyarray: making.as_array,
}
# These neither change an operand nor give a view of it.
ONLY_READING = _READING.keys() - terms.MAY_GIVE_VIEWS
# These are traced, unless the real function can take the arguments.
PRELUDE: dict[Any, Any] = {
    np.array_equal: arrays.array_equal,
    np.ufunc.accumulate: arrays.accumulate,
    np.sort: arrays.sort,
    np.fromiter: arrays.from_iterable,
    np.apply_along_axis: arrays.apply_along_axis,
    np.vectorize: arrays.vectorize,
    np.frompyfunc: arrays.from_function,
    np.ndarray.fill: arrays.fill,
}


def attribute(paths: Paths, array: Array, name: str) -> Any:
    """Return an attribute that is no method, or `MISSING`."""
    if name in _FACTS:
        return getattr(array.places, name)
    if name == "T":
        return indexing.view(np.transpose, paths, array)
    if name == "flat":  # which can be walked, but not indexed
        return paths.call(iter, indexing.in_order(array))
    return array.dtype if name == "dtype" else MISSING
