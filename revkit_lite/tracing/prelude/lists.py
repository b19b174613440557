"""The methods and operators of lists, tuples and deques that look at their items."""

from copy import copy
from typing import Any

import numpy as np

from revkit_lite.tracing.prelude.intrinsics import NOTHING, attribute_names, refuse, same


def holds(items: Any, value: Any) -> bool:
    return any(same(item, value) for item in items)


def count(items: Any, value: Any, /) -> Any:
    return sum(1 for item in items if same(item, value))


def index(items: Any, value: Any, start: Any = 0, stop: Any = NOTHING, /) -> Any:
    if start < 0:
        start = start + len(items)
    if stop is not NOTHING and stop < 0:
        stop = stop + len(items)
    for position, item in enumerate(items):
        if start <= position and (stop is NOTHING or position < stop) and same(item, value):
            return position
    raise ValueError("the value is not in the list")


def concat(a: Any, b: Any, /) -> Any:
    return a + b if isinstance(a, list | tuple | str) else refuse("concat of this")


def remove(items: Any, value: Any, /) -> None:
    del items[index(items, value)]


def extend(items: Any, more: Any, /) -> None:
    for item in list(more) if type(items) is list and items is more else more:
        items.append(item)


def extendleft(items: Any, more: Any, /) -> None:
    for item in more:
        items.appendleft(item)


def sort(items: Any, /, *, key: Any = None, reverse: Any = False) -> None:
    items[:] = sorted(items, key=key, reverse=reverse)


def repeat(items: Any, times: Any) -> None:
    items[:] = items * times


def equal(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(map(same, a, b))


def ordered(test: Any, a: Any, b: Any) -> Any:
    """Sequences compare as their first items that differ, or else as their lengths."""
    for x, y in zip(a, b, strict=False):
        if not same(x, y):
            return test(x, y)
    return test(len(a), len(b))


def deepcopy(value: Any, /) -> Any:
    """Copy nested lists, tuples, dicts and plain objects. One that stands twice is copied once."""
    copies: Any = []

    def copied(item: Any) -> Any:
        if type(item) is tuple:
            return tuple(map(copied, item))
        if item is None or isinstance(item, int | str | np.integer):
            return item
        for old, new in copies:
            if old is item:
                return new
        copies.append((item, new := type(item)() if type(item) in (list, dict) else copy(item)))
        if type(item) is list:
            new.extend(map(copied, item))
        elif type(item) is dict:
            new.update((copied(key), copied(item[key])) for key in item)
        elif type(item) is not np.ndarray:
            for name in attribute_names(item):
                object.__setattr__(new, name, copied(getattr(item, name)))
        return new

    return copied(value)
