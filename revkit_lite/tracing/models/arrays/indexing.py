"""Read and write parts of arrays. A view shares its storage, as in numpy."""

import operator
from functools import partial
from typing import Any

import attrs
import numpy as np

from revkit_lite.tracing.models.arrays.making import array, as_array, as_pythons, items_in, like
from revkit_lite.tracing.objects.copies import Export, OpenError, is_fixed
from revkit_lite.tracing.objects.foreign import call_with
from revkit_lite.tracing.objects.records import Array, Binding, Items, Slots, new_list
from revkit_lite.tracing.objects.slots import item_at
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import UntraceableError, is_integer, kinds_of, number_of


def at_places(paths: Paths, source: Array, places: Any) -> Any:
    """Return what numpy has picked from an array's places: an item, a view or a copy."""
    stored = paths.heap.read(source.storage)
    if isinstance(places, list):
        return new_list(paths, [at_places(paths, source, part) for part in places])
    if isinstance(places, tuple):
        raise UntraceableError("a view of several arrays at once is not modelled")
    if type(places) is not np.ndarray:
        return stored[places]
    if np.may_share_memory(places, source.places):
        return attrs.evolve(source, places=places)
    return Array.of(paths.heap, [stored[k] for k in places.flat], places.shape, source.dtype)


def on_places(paths: Paths, function: Any, source: Array, given: Binding) -> Any:
    """Call numpy on an array's places, with further arguments that are fixed."""
    try:
        arguments, keywords = Export(paths, {}).binding(given)
        return function(source.places, *arguments, **keywords)
    except OpenError:
        raise UntraceableError("this index, shape or axis of an array must be fixed") from None
    except (IndexError, ValueError, TypeError) as error:
        paths.throw(Raised(type(error), f"it raises {error!r}"))


def view(function: Any, paths: Paths, source: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Apply a function that gives another view of an array, such as `np.transpose`."""
    if type(source) is np.ndarray:
        return call_with(paths, function, source, *arguments, **keywords)
    source = as_array(paths, source)
    return at_places(
        paths, source, on_places(paths, function, source, Binding(arguments, keywords))
    )


def reshaped(function: Any, paths: Paths, source: Any, /, *shape: Any) -> Any:
    """Whether this is a view or a copy depends on how the items lie in memory."""
    if any(type(part) is str for part in shape):
        raise UntraceableError("another order of an array is not modelled")
    result = view(function, paths, source, *shape)
    if type(source) is Array and not source.known_layout:
        for each in (source, result):
            each.storage.sealed = "numpy may or may not have copied it for another shape"
    return result


def in_order(source: Array) -> Array:
    """Return the same items on one axis, to be read only."""
    return attrs.evolve(source, places=source.places.flatten())


def _is_position(index: Any) -> bool:
    return is_integer(index) and kinds_of(index).keys().isdisjoint((bool, np.bool_))


class Rows:
    """An array as a sequence along its first axis, as it is at each moment."""

    def __init__(self, paths: Paths, source: Array) -> None:
        self._paths, self._source = paths, source

    def __len__(self) -> int:
        return len(self._source.places)

    def __getitem__(self, index: int) -> Any:
        return at_places(self._paths, self._source, self._source.places[index])


def _rows(paths: Paths, source: Any) -> Slots:
    return Slots(source if type(source) is np.ndarray else Rows(paths, source))


def get(paths: Paths, source: Any, index: Any) -> Any:
    """Return `source[index]`, of a real array too. Whole numbers pick along one axis after another.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> table = np.array([3, 0, 1, 2])
    >>> traced = BooleanFunction.from_python(lambda a, b: table[np.array([a, b])].min(), [1, 1])
    >>> graph = graph_of(traced)
    >>> graph.planes([0b1010, 0b1100], 15)
    [1, 1]
    """
    axes = source.ndim if type(source) is np.ndarray else source.places.ndim

    def picked(*parts: Any) -> Any:
        first, *others = parts or [None]
        if len(parts) <= axes and not is_fixed(parts) and all(map(_is_position, parts)):
            row = item_at(paths, _rows(paths, source), number_of(first))
            return paths.call(operator.getitem, row, tuple(others)) if others else row
        if axes == 1 and not others and type(first) in (Array, Items):
            positions = as_array(paths, first)
            if positions.dtype.kind in "iu":
                return _gathered(paths, source, positions)
        if type(source) is np.ndarray:
            return call_with(paths, operator.getitem, source, index)
        return paths.all_fixed(parts, lambda *at: view(operator.getitem, paths, source, at))

    return paths.all_cases(index if type(index) is tuple else (index,), picked)


def _gathered(paths: Paths, source: Any, positions: Array) -> Any:
    table = _rows(paths, source)
    items = [item_at(paths, table, number_of(k)) for k in items_in(paths, positions)]
    return like(paths, np.empty(positions.places.shape, source.dtype), items)


def put(paths: Paths, target: Array, index: Any, value: Any) -> None:
    """Do `target[index] = value`, once for each value of an index that depends on the inputs."""

    def store(value: Any, *parts: Any) -> None:
        places = np.asarray(on_places(paths, operator.getitem, target, Binding([parts], {})))
        new = array(paths, value, target.dtype)
        if not target.places.flags.writeable or new.places.ndim > places.ndim:
            raise UntraceableError("this assignment to an array is not modelled")
        if len(set(places.flat)) < places.size:
            raise UntraceableError("numpy does not say which of two assignments to an item holds")
        spread = items_in(paths, view(np.broadcast_to, paths, new, places.shape))
        stored = paths.heap.write(target.storage)
        for place, item in zip(places.flat, spread, strict=True):
            stored[place] = item

    parts = index if type(index) is tuple else (index,)
    paths.cases(value, lambda case: paths.all_fixed(parts, partial(store, case)))


def to_list(paths: Paths, source: Array, /) -> Any:
    """Return `source.tolist()`."""
    if source.places.ndim:
        rows = (
            attrs.evolve(source, places=source.places[k, ...]) for k in range(len(source.places))
        )
        return new_list(paths, [to_list(paths, row) for row in rows])
    (item,) = items_in(paths, source)
    return item if source.dtype.hasobject else as_pythons(item)


def item(paths: Paths, source: Array, /, *index: Any) -> Any:
    """Return `source.item(...)`."""
    place = on_places(paths, np.ndarray.item, source, Binding(index, {}))
    return to_list(paths, attrs.evolve(source, places=np.array(place)))
