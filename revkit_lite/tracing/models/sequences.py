"""Indexing, slicing and changing lists, deques and tuples."""

import operator
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.limits import MAX_GATES, check_limit
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects.records import Items, Slots, made, new_list, type_of
from revkit_lite.tracing.objects.slots import (
    changing,
    dense,
    item_at,
    position_in,
    slots_of,
    with_all_items,
)
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import Integer, UntraceableError, either, kinds_of, number_of


def index_of(value: Any) -> Number:
    """Return a value as an index."""
    if type(value) is Integer and np.bool_ not in kinds_of(value):
        return number_of(value)
    if isinstance(value, int | np.integer):
        return int(value)
    raise UntraceableError(f"a {type_of(value).__name__} is not modelled as an index")


def items_of(paths: Paths, value: Any, work: Callable[[list[Any]], Any]) -> Any:
    """Apply some work to the items of any iterable, once for each number of them."""
    listed = value if type(value) in (tuple, Items) else paths.call(list, value)
    return paths.cases(
        listed, lambda x: with_all_items(paths, slots_of(paths, x) or Slots([]), work)
    )


def with_fixed_slice(paths: Paths, part: slice, work: Callable[[slice], Any]) -> Any:
    """Apply some work to each slice that one with small traced ends can be."""

    def checked(*ends: Any) -> Any:
        return work(slice(*(None if end is None else index_of(end) for end in ends)))

    return paths.all_fixed((part.start, part.stop, part.step), checked)


def _really(paths: Paths, operation: Callable[..., Any], *arguments: Any) -> Any:
    """Do something that only moves items about, and never looks at one."""
    try:
        return operation(*arguments)
    except (IndexError, ValueError, TypeError, OverflowError) as error:
        paths.throw(Raised(type(error), f"it raises {error!r}"))


def _like(paths: Paths, model: Any, items: list[Any]) -> Any:
    return tuple(items) if isinstance(model, tuple) else new_list(paths, items)


def get(paths: Paths, sequence: Any, slots: Slots, index: Any) -> Any:
    """Return `sequence[index]`, where a slice may be taken of a list or a tuple."""
    if type(index) is not slice:
        return item_at(paths, slots, index_of(index))

    def sliced(part: slice) -> Any:
        if slots.present and part in (slice(None), slice(None, None, -1)):
            return new_list(paths, slots.items[part], slots.present[part])
        cut = partial(_really, paths, operator.getitem)
        return with_all_items(paths, slots, lambda items: _like(paths, sequence, cut(items, part)))

    return with_fixed_slice(paths, index, sliced)


def put(paths: Paths, record: Items, index: Any, value: Any) -> None:
    """Do `record[index] = value`."""

    def store() -> None:
        position = position_in(paths, paths.heap.read(record), index_of(index))
        items, (low, high) = paths.heap.write(record).items, bounds(position)
        for k in range(max(low, 0), min(high + 1, len(items))):
            items[k] = either(
                TRUE if low == high else paths.words.equal(position, k), value, items[k]
            )

    if type(index) is slice:
        items_of(
            paths, value, lambda items: rearrange(operator.setitem, 1, paths, record, index, items)
        )
    else:
        dense(paths, record, store)


def rearrange(
    operation: Callable[..., Any], positions: int, paths: Paths, record: Any, *arguments: Any
) -> Any:
    """Apply a real method that moves items, whose first arguments are so many positions."""

    def move(*fixed: Any) -> Any:
        slots = changing(paths, record)
        real = slots.items if record.kind is list else deque(slots.items, record.most)
        result = _really(paths, operation, real, *fixed, *arguments[positions:])
        slots.items = real if record.kind is list else list(real)
        return result

    def at_each_position() -> Any:
        if positions and arguments and type(arguments[0]) is slice:
            return with_fixed_slice(paths, arguments[0], move)
        return paths.all_fixed(arguments[:positions], lambda *at: move(*map(index_of, at)))

    return dense(paths, made(record), at_each_position)


def append(paths: Paths, record: Any, value: Any) -> None:
    """Do `record.append(value)`, which needs no fixed length."""
    if made(record).most is not None:
        rearrange(deque.append, 0, paths, record, value)
        return
    slots = changing(paths, record)
    slots.items.append(value)
    if slots.present:
        slots.present.append(TRUE)


def joined(paths: Paths, first: Any, second: Any) -> Any:
    """Return `first + second`, of two lists or two tuples."""
    a, b = (slots_of(paths, each) or Slots([]) for each in (first, second))
    if isinstance(first, tuple):
        return (*a.items, *b.items)
    return new_list(paths, [*a.items, *b.items], a.conditions() + b.conditions())


def repeated(paths: Paths, sequence: Any, times: Any) -> Any:
    """Return `sequence * times`, of a list or a tuple."""

    def repeat(count: Any) -> Any:
        slots, count = slots_of(paths, sequence) or Slots([]), index_of(count)
        check_limit("items of a traced list", len(slots.items) * count, MAX_GATES)
        if isinstance(sequence, tuple):
            return tuple(slots.items) * count
        return new_list(paths, slots.items * count, slots.present and slots.present * count)

    return paths.fixed(times, repeat)
