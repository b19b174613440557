"""numpy arrays of one axis whose items depend on the inputs. They cannot be changed."""

import operator
from typing import Any

import numpy as np

from revkit_lite.tracing.prelude.intrinsics import refuse

_NAMES = "add sub mul floordiv mod pow lshift rshift and or xor eq ne lt le gt ge".split()
_COMPARISONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)
_SCALARS = (int, np.integer, np.bool_)


class Vector:
    """Its items are numpy's integers of one type, or Python's if its dtype is object."""

    STANDS_FOR = np.ndarray

    def __init__(self, items: Any) -> None:
        self._items = tuple(items)

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Any:
        return iter(self._items)

    def __bool__(self) -> bool:
        return refuse("the truth of an array")

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return Vector(self._items[index])
        return refuse("a bool as an index") if isinstance(index, bool) else self._items[index]

    def __invert__(self) -> Any:
        return Vector(~item for item in self._items)

    def __neg__(self) -> Any:
        return Vector(-item for item in self._items)

    def __matmul__(self, other: Any) -> Any:
        return dot(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return dot(other, self)

    def dot(self, other: Any) -> Any:
        return dot(self, other)

    def sum(self) -> Any:
        return sum_(self)

    def any(self) -> Any:
        return any_(self)

    def all(self) -> Any:
        return all_(self)

    def min(self) -> Any:
        return min(self._items)

    def max(self) -> Any:
        return max(self._items)

    def tolist(self) -> Any:
        return [item.item() if isinstance(item, np.generic) else item for item in self._items]


def array(items: Any, /, dtype: Any = None) -> Any:
    """Python's integers become 64 bits wide, as in numpy."""
    if not isinstance(items, list | tuple | np.ndarray) or len(items) == 0:
        refuse("an array that is not made of a list of integers")
    if not all(isinstance(item, _SCALARS) for item in items):
        refuse("an array of more than one axis, or of other things than integers")
    if dtype is object or (dtype is None and isinstance(items, np.ndarray)):
        return Vector(
            item.item() if dtype and isinstance(items, np.ndarray) else item for item in items
        )
    if dtype is None and not all(-(2**63) <= item < 2**63 for item in items):
        refuse("an array of integers that may not fit in 64 bits")
    kind = np.dtype(np.result_type(*{type(x): 0 for x in items}) if dtype is None else dtype).type
    return Vector(kind(item) for item in items)


def _scalars(items: Any) -> Any:
    return (
        items
        if isinstance(items, np.ndarray) and len(items) and isinstance(items[0], _SCALARS)
        else array(items)
    )


def elementwise(function: Any, a: Any, b: Any) -> Any:
    """Apply an operator to each item, or to each pair.

    >>> elementwise(operator.add, np.array([100, 200], np.uint8), 1).tolist()
    [101, 201]
    """
    if isinstance(a, _SCALARS):
        results = [function(a, item) for item in _scalars(b)]
    elif isinstance(b, _SCALARS):
        results = [function(item, b) for item in _scalars(a)]
    elif len(a) == len(b):
        results = list(map(function, _scalars(a), _scalars(b)))
    else:
        refuse("broadcasting")
    return Vector(map(np.bool_, results) if function in _COMPARISONS else results)


def dot(a: Any, b: Any, /) -> Any:
    if not isinstance(a[0], _SCALARS):
        return Vector(dot(row, b) for row in a)
    if not isinstance(b[0], _SCALARS):
        return dot(b.T, a)
    first, *others = elementwise(operator.mul, a, b)
    return sum(others, first)


def _widened(items: Any) -> Any:
    """numpy adds and multiplies in 64 bits."""
    first = (items := _scalars(items))[0]
    kind = np.uint64 if isinstance(first, np.unsignedinteger) else np.int64
    return [kind(item) for item in items] if isinstance(first, np.generic) else items


def sum_(items: Any, /) -> Any:
    return sum(_widened(items))


def any_(items: Any, /) -> Any:
    return np.bool_(any(_scalars(items)))


def all_(items: Any, /) -> Any:
    return np.bool_(all(_scalars(items)))


def min_(items: Any, /) -> Any:
    return min(_scalars(items))


def max_(items: Any, /) -> Any:
    return max(_scalars(items))


def _operator(function: Any, mirrored: bool) -> Any:
    return lambda a, b: elementwise(function, b, a) if mirrored else elementwise(function, a, b)


OPERATORS = {name: _operator(getattr(operator, f"__{name}__"), False) for name in _NAMES}
for _name in _NAMES:
    setattr(Vector, f"__{_name}__", OPERATORS[_name])
    setattr(Vector, f"__r{_name}__", _operator(getattr(operator, f"__{_name}__"), True))
