"""Python's protocols for containers: each picks the model for the container at hand."""

import operator
from collections import deque
from collections.abc import Iterator
from functools import partial
from io import IOBase
from typing import Any

import numpy as np

from revkit_lite.tracing.models import numerals, sequences, strings, tables
from revkit_lite.tracing.models.arrays import indexing
from revkit_lite.tracing.models.objects import special_method, stands_for
from revkit_lite.tracing.models.operators import as_integer, family_of
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import has_real_form, is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign, call_with, unless_refused
from revkit_lite.tracing.objects.ownership import title_of
from revkit_lite.tracing.objects.records import (
    Array,
    Binding,
    HashTable,
    Items,
    Slots,
    Stream,
    made,
    type_of,
)
from revkit_lite.tracing.objects.slots import length, slots_of
from revkit_lite.tracing.objects.streams import MAX_ROUNDS, ForeignStream, Walk
from revkit_lite.tracing.prelude import arrays, iterators, lists, ranges, texts
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import (
    MISSING,
    TEXTS,
    Integer,
    Numeral,
    String,
    UntraceableError,
    boolean,
    either,
    integer,
    is_integer,
    number_of,
    string_of,
)
from revkit_lite.tracing.state.words import any_one


def size(paths: Paths, value: Any) -> Any:
    """Return `len(value)`."""
    if method := special_method(value, "len"):
        return paths.call(method, value)
    if isinstance(value, HashTable):
        return integer(length(paths.words, tables.keys_of(paths.heap.read(value))))
    if type(value) is Array:
        return call_with(paths, len, value.places)
    if isinstance(value, Items | tuple | list | String):
        return integer(length(paths.words, slots_of(paths, value) or Slots([])))
    return len(value) if type(value) in tables.TABLES else call_with(paths, len, value)


def _is_table(value: Any) -> bool:
    return type_of(value) in tables.TABLES


def get_item(paths: Paths, owner: Any, index: Any) -> Any:
    """Return `owner[index]`."""
    if type(owner) is Numeral:
        return numerals.sliced(paths, owner, index)
    if method := special_method(owner, "getitem"):
        return paths.call(method, owner, index)
    if type(owner) is String and type(index) is slice:
        return sequences.with_fixed_slice(paths, index, partial(_cut, paths, owner))
    if type(owner) is str and type(index) is Integer and paths.shortcuts.take():
        code = get_item(paths, strings.codes(paths, owner), index)
        return paths.cases(code, lambda case: string_of(str, [number_of(case)]))
    if _is_table(owner) and family_of(owner) is not set:
        return tables.item(paths, owner, index)
    if type_of(owner) is np.ndarray and not is_fixed((owner, index)):
        return unless_refused(indexing.get, operator.getitem, paths, owner, index)
    if type(owner) is range and type(index) is Integer:
        return paths.call(ranges.item, owner, index)
    slots = None if type(owner) is range else slots_of(paths, owner)  # it may be too long for len
    sliced = type(index) is slice and family_of(owner) in (list, tuple)
    if slots and (sliced or is_integer(as_integer(index, "add"))):
        return sequences.get(paths, owner, slots, index)
    return call_with(paths, operator.getitem, owner, index)


def _cut(paths: Paths, text: String, part: slice) -> Any:
    paths.throw_if(part.step == 0, ValueError, "a slice has a step of 0")
    return text[part]


def set_item(paths: Paths, owner: Any, index: Any, value: Any) -> None:
    """Do `owner[index] = value`."""
    if method := special_method(owner, "setitem"):
        paths.call(method, owner, index, value)
    elif type(owner) is Array:
        indexing.put(paths, owner, index, value)
    elif type_of(owner) is dict:
        tables.put(paths, owner, index, value)
    elif is_fixed(owner) and not isinstance(owner, list | deque):
        call_with(paths, operator.setitem, owner, index, value)  # an array, say
    elif isinstance(made(paths.outside.written(owner)), Items):
        paths.cases(index, lambda at: sequences.put(paths, owner, at, value))
    else:
        raise UntraceableError(f"setting an item of a {stands_for(owner).__name__} is not modelled")


def delete_item(paths: Paths, owner: Any, index: Any) -> None:
    """Do `del owner[index]`."""
    if method := special_method(owner, "delitem"):
        paths.call(method, owner, index)
    elif isinstance(made(owner), Items):
        sequences.rearrange(operator.delitem, 1, paths, owner, index)
    elif type_of(owner) is dict:
        tables.item(paths, owner, index)
        tables.discard(paths, owner, index)
    else:
        raise UntraceableError(
            f"deleting an item of a {stands_for(owner).__name__} is not modelled"
        )


def contains(paths: Paths, owner: Any, value: Any) -> Any:
    """Return `value in owner`."""
    words, slots = paths.words, slots_of(paths, owner)
    if method := special_method(owner, "contains"):
        return boolean(words, paths.truth(paths.call(method, owner, value)))
    if _is_table(owner):
        return boolean(words, tables.find(paths, owner, value)[0])
    if String in (type(owner), type(value)) and type_of(owner) in TEXTS:
        return paths.call(texts.holds, owner, value)
    if has_real_form(paths, Binding((owner, value), {}), plain=True) or type(owner) is str:
        return call_with(paths, operator.contains, owner, value)
    if type(owner) is range and is_integer(value):
        return paths.call(ranges.holds, owner.start, owner.stop, owner.step, value)
    if isinstance(owner, bytes | bytearray):
        return call_with(paths, operator.contains, owner, value)
    if slots and is_integer(value) and all(map(is_integer, slots.items)):
        hits = map(
            words.both, slots.conditions(), (tables.same(paths, x, value) for x in slots.items)
        )
        return boolean(words, any_one(words, hits))
    if type_of(owner) is np.ndarray:
        return boolean(words, paths.truth(paths.call(arrays.holds, owner, value)))
    return paths.call(lists.holds, owner, value)


def iterate(paths: Paths, value: Any, sentinel: Any = MISSING, /) -> Any:
    """Return `iter(value)`, or `iter(value, sentinel)`."""
    if sentinel is not MISSING:
        return paths.call(iterators.until, value, sentinel)
    if isinstance(value, Stream):
        return value
    if method := special_method(value, "iter"):
        return paths.call(method, value)
    if special_method(value, "getitem") and not hasattr(type_of(value), "__iter__"):
        return paths.call(iterators.by_index, value)
    if isinstance(value, HashTable):
        return tables.walk(paths, value)
    if isinstance(value, Items):
        return Walk(
            paths.heap, partial(_items_now, paths, value, value.changes), lambda: value.changes
        )
    if type(value) is range:
        return Walk(paths.heap, partial(Slots, value[: MAX_ROUNDS + 1]))
    if type(value) is Array and value.places.ndim:
        return Walk(paths.heap, partial(Slots, indexing.Rows(paths, value)))
    if slots := slots_of(paths, value):
        return Walk(paths.heap, lambda: slots)
    if type(value) is np.ndarray and value.ndim:
        return Walk(paths.heap, partial(Slots, value))
    if _is_table(value) or type(value) in purity.VIEWS:
        return Walk(paths.heap, partial(Slots, list(value)))
    if type(value) is Integer:
        paths.throw(Raised(TypeError, "it iterates over an int"))
    if isinstance(value, IOBase):
        return ForeignStream(paths.heap, value, False, title_of(paths, value))
    if isinstance(value, Iterator):
        raise UntraceableError("it advances an iterator from outside, which the trace would use up")
    return call_foreign(paths, iter, Binding((value,), {}))


def fused_rows(paths: Paths, value: Any) -> Any:
    """Return one walk over a choice of rows of one length, so that a loop is traced just once."""
    options = paths.options(value)
    rows = [row for _, row in options]
    if len(rows) == 1 or not all(type_of(row) in (list, tuple) for row in rows):
        return strings.fused(paths, value)
    contents = [slots_of(paths, row) or Slots([]) for row in rows]
    is_alike = all(not x.present and len(x.items) == len(contents[0].items) for x in contents)
    if not is_alike or not paths.shortcuts.take():
        return value
    items = list(contents[-1].items)
    for (where, _), content in zip(options[-2::-1], contents[-2::-1], strict=True):
        items = list(map(partial(either, where), content.items, items))
    versions = {row: row.version for row in rows if isinstance(row, Items)}

    def look() -> Slots:
        if any(row.version != before for row, before in versions.items()):
            raise UntraceableError("a list changes while it is walked")
        return Slots(items)

    return Walk(paths.heap, look)


def _items_now(paths: Paths, record: Items, changes_at_start: int) -> Slots:
    if record.kind is deque and record.changes != changes_at_start:
        raise UntraceableError("a deque changes while it is walked")
    return slots_of(paths, record) or Slots([])


def stream_of(paths: Paths, iterator: Any) -> Stream:
    """Return the stream for a result of `iter`, which may be an object with `__next__`."""
    if not isinstance(iterator, Stream) and special_method(iterator, "next"):
        iterator = paths.call(iterators.by_next, iterator)
    if not isinstance(iterator, Stream):
        raise UntraceableError(f"a {type_of(iterator).__name__} is not modelled as an iterator")
    return iterator
