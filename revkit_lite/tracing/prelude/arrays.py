"""What some of numpy's functions do to single items, or to the items along an axis."""

from typing import Any

import numpy as np

from revkit_lite.tracing.prelude.intrinsics import refuse


def square(a: Any) -> Any:
    return a * a


def both(a: Any, b: Any) -> Any:
    return a and b


def either(a: Any, b: Any) -> Any:
    return a or b


def unlike(a: Any, b: Any) -> bool:
    return bool(a) != bool(b)


def where(condition: Any, one: Any, zero: Any) -> Any:
    return one if condition else zero


def count_nonzero(items: Any) -> Any:
    return sum(1 for item in items if item)


def argmax(items: Any) -> Any:
    return items.index(max(items))


def argmin(items: Any) -> Any:
    return items.index(min(items))


def array_equal(a: Any, b: Any, /) -> bool:
    a, b = np.asarray(a), np.asarray(b)
    return a.shape == b.shape and bool((a == b).all())


def holds(a: Any, value: Any) -> Any:
    return np.any(a == value)


def fill(a: Any, value: Any, /) -> None:
    a[...] = value


def sort(a: Any, /) -> Any:
    if (a := np.asarray(a)).ndim != 1:
        refuse("sorting along one of several axes")
    return np.array(sorted(a), a.dtype)


def accumulate(ufunc: Any, a: Any, /) -> Any:
    if (a := np.asarray(a)).ndim != 1:
        refuse("accumulate along one of several axes")
    a = a.astype(ufunc.reduce(a[:1, None]).dtype)
    for k in range(1, len(a)):
        a[k : k + 1] = ufunc(a[k - 1 : k], a[k : k + 1])
    return a


def from_iterable(items: Any, /, dtype: Any, count: int = -1) -> Any:
    if count != -1:
        refuse("fromiter with a count")
    return np.array(list(items), dtype)


def apply_along_axis(function: Any, axis: int, a: Any, /) -> Any:
    if (a := np.asarray(a)).ndim != 2:
        refuse("apply_along_axis on other than two axes")
    rows = [np.asarray(function(lane)) for lane in (a if axis % 2 else a.T)]
    result = np.array(rows, rows[0].dtype)
    return result if axis % 2 or result.ndim == 1 else np.moveaxis(result, 0, -1)


def vectorize(pyfunc: Any, otypes: Any = None) -> Any:
    """Without `otypes`, numpy tries the first item, and that result sets the type of all."""
    if otypes is not None and len(otypes) != 1:
        refuse("vectorize with several otypes")

    def vectorized(a: Any) -> Any:
        a = np.asarray(a)
        kind = np.asarray(pyfunc(a.flatten()[0])).dtype if otypes is None else otypes[0]
        return np.array([pyfunc(item) for item in a.flatten().tolist()], kind).reshape(a.shape)

    return vectorized


def from_function(function: Any, nin: int, nout: int, /) -> Any:
    if (nin, nout) != (1, 1):
        refuse("frompyfunc of other than one operand and one result")
    return lambda a: vectorize(function, [object])(a)[()]


def with_out(function: Any, out: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Call a ufunc, and store its result."""
    result = np.asarray(function(*arguments, **keywords))
    if not np.can_cast(result.dtype, out.dtype, "same_kind") or result.shape != out.shape:
        refuse("out= of another kind or shape")
    out[...] = result.astype(out.dtype)
    return out
