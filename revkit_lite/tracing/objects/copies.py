"""Real copies of the trace's values for foreign code, and records for what that gives back."""

import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from io import IOBase
from typing import Any

import numpy as np

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.ownership import own
from revkit_lite.tracing.objects.records import (
    MODELS,
    Array,
    Binding,
    Entries,
    HashTable,
    Items,
    Slots,
    type_of,
)
from revkit_lite.tracing.objects.streams import ForeignStream
from revkit_lite.tracing.state.heap import Record
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import Integer, String, Traced, is_integer, string_of

_MAX_OWNED_ITEMS = 1 << 16  # an owned array is held item by item


class OpenError(Exception):
    """The arguments hold something that has no fixed value yet."""

    def __init__(self, value: Any) -> None:
        self.value = value


class Export:
    """Real copies of some values, with a `chosen` value for each traced one, by its identity."""

    def __init__(self, paths: Paths, chosen: dict[int, Any], tabulates: bool = False) -> None:
        self._paths, self._chosen, self._tabulates = paths, chosen, tabulates
        self.integers: dict[int, Integer] = {}  # that still have no value
        self.copies: dict[Items | HashTable, Any] = {}
        self.arrays: dict[Array, Any] = {}  # whose copies are read-only

    def real(self, value: Any) -> Any:
        """Return the copy of a value, or raise `OpenError`."""
        while id(value) in self._chosen:
            value = self._chosen[id(value)]
        if type(value) is Integer and len(value.kinds) == 1 and self._tabulates:
            self.integers[id(value)] = value
            return type_of(value)(0)
        if isinstance(value, tuple) and not is_fixed(value):
            return tuple.__new__(type(value), map(self.real, value))
        if type(value) is String:
            return string_of(value.kind, list(map(self.real, value.integers)))
        if type(value) is slice:
            return slice(*map(self.real, (value.start, value.stop, value.step)))
        if isinstance(value, Items | HashTable):
            if value not in self.copies:
                self.copies[value] = self._copy(value, self._paths.heap.read(value))
            return self.copies[value]
        if type(value) is Array:
            if value not in self.arrays:
                self.arrays[value] = self._array(value)
            return self.arrays[value]
        if type(value) is Raised and isinstance(value.holder, BaseException):
            return value.holder
        if isinstance(value, (Traced, *MODELS)):
            raise OpenError(value)
        return value

    def _array(self, array: Array) -> Any:
        stored, copy = (
            self._paths.heap.read(array.storage),
            np.empty_like(array.places, array.dtype),
        )
        copy.flat[:] = [self.real(stored[place]) for place in array.places.flat]
        copy.flags.writeable = False
        return copy

    def _copy(self, record: Items | HashTable, content: Slots | Entries) -> Any:
        if isinstance(content, Slots) and isinstance(record, Items):
            if content.present:
                raise OpenError(record)
            items = list(map(self.real, content.items))
            return items if record.kind is list else deque(items, record.most)
        assert isinstance(content, Entries)
        if record.kind is not dict and content.twin is not None:
            return content.twin if record.kind is type(content.twin) else record.kind(content.twin)
        if record.kind is not dict or not set(content.present) <= {FALSE, TRUE}:
            raise OpenError(record)
        entries = zip(content.keys, content.values, content.present, strict=True)
        return {self.real(key): self.real(value) for key, value, there in entries if there}

    def binding(self, given: Binding) -> Binding:
        """Return the copies of some arguments."""
        keywords = {name: self.real(value) for name, value in given.keywords.items()}
        return Binding(list(map(self.real, given.arguments)), keywords)


def is_fixed(value: Any) -> bool:
    """Tell whether a value is Python's own through and through."""
    if isinstance(value, tuple):
        return all(map(is_fixed, value))
    if type(value) is slice:
        return is_fixed((value.start, value.stop, value.step))
    return not isinstance(value, (Traced, *MODELS))


def has_real_form(paths: Paths, given: Binding, plain: bool = False) -> bool:
    """Tell whether arguments are fixed. `plain` ones are also inert, and hold no record."""
    export = Export(paths, {})
    try:
        arguments, keywords = export.binding(given)
    except OpenError:
        return False
    if export.arrays:
        return False
    outer = {id(each) for each in (*given.arguments, *given.keywords.values())}
    flat = all(id(record) in outer for record in export.copies)
    return not plain or (flat and purity.is_inert((*arguments, *keywords.values())))


def _references(holder: Sequence[Any], position: int) -> int:
    return sys.getrefcount(holder[position])


_UNSHARED = _references([[]], 0)


def is_unshared(holder: Any, position: Any) -> bool:
    """Tell whether nothing else refers to an item of a list or a dict."""
    return _references(holder, position) <= _UNSHARED


def adopted(
    paths: Paths, holder: Sequence[Any], position: Any, pure: bool, title: Record | None = None
) -> Any:
    """What nothing else refers to becomes the traced code's own: a record, or under a `title`."""
    if not is_unshared(holder, position):
        return holder[position]
    value = holder[position]
    if isinstance(value, Iterator) and not isinstance(value, IOBase):
        return ForeignStream(paths.heap, value, pure, title)
    if type(value) in (list, deque, tuple):
        items = [adopted(paths, value, k, pure, title) for k in range(len(value))]
        if type(value) is tuple:
            return tuple(items)
        return Items(paths.heap, Slots(items), type(value), getattr(value, "maxlen", None))
    if type(value) is np.ndarray and _can_be_owned(value):
        paths.could_own = True
        if paths.owns:
            array = Array.of(paths.heap, list(value.flat), value.shape, value.dtype)
            array.known_layout = value.flags.c_contiguous
            return array
    if type(value) in (dict, set, frozenset) and purity.is_inert(list(value)):
        table = HashTable(paths.heap, type(value))
        _fill(table.content, value, lambda key: adopted(paths, value, key, pure, title))
        return table
    if type(value) is np.ndarray and value.base is None and not value.dtype.hasobject:
        title = Record(paths.heap, [])  # it shares nothing
    if title:
        own(paths, value, title)
    return value


def _can_be_owned(array: np.ndarray[Any, Any]) -> bool:
    if array.base is not None or array.size > _MAX_OWNED_ITEMS or not array.flags.writeable:
        return False
    return array.dtype.kind in "biu" or (array.dtype.hasobject and all(map(is_integer, array.flat)))


def _fill(entries: Entries, real: Any, value_at: Callable[[Any], Any]) -> None:
    entries.keys, entries.present = list(real), [TRUE] * len(real)
    entries.values = list(map(value_at, real)) if type(real) is dict else [None] * len(real)
    entries.index = {key: k for k, key in enumerate(real)}
    entries.twin = None if type(real) is dict else real


def take_back(paths: Paths, export: Export) -> None:
    """Let each record have what foreign code made of its copy, as `random.shuffle` does."""
    originals = {id(copy): record for record, copy in export.copies.items()}

    def back(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple.__new__(type(value), map(back, value))
        return originals.get(id(value), value)

    for record, copy in export.copies.items():
        if isinstance(record, Items):
            record.changes += 1
            paths.heap.write(record).items = list(map(back, copy))
        else:
            _fill(paths.heap.write(record), copy, partial(lambda d, key: back(d[key]), copy))
