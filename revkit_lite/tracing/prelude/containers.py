"""The methods and operators of lists, tuples, dicts, sets and ranges that look at their items."""

import operator
from collections import deque
from functools import partial
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import NOTHING, members, refuse

_EMPTY: dict[Any, Any] = {}


def holds(items: Any, value: Any) -> bool:
    return any(_same(item, value) for item in items)


def _same(item: Any, value: Any) -> Any:
    if isinstance(item, float) and item != item:
        refuse("nan in a container")
    return item == value


def count(items: Any, value: Any, /) -> Any:
    return sum(1 for item in items if _same(item, value))


def index(items: Any, value: Any, start: Any = 0, stop: Any = NOTHING, /) -> Any:
    if start < 0:
        start = start + len(items)
    if stop is not NOTHING and stop < 0:
        stop = stop + len(items)
    for position, item in enumerate(items):
        if start <= position and (stop is NOTHING or position < stop) and _same(item, value):
            return position
    raise ValueError("the value is not in the list")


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


def _repeat(items: Any, times: Any) -> None:
    items[:] = items * times


def _equal(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(map(_same, a, b))


def _ordered(test: Any, a: Any, b: Any) -> Any:
    """Sequences compare as their first items that differ, or else as their lengths."""
    for x, y in zip(a, b, strict=False):
        if not _same(x, y):
            return test(x, y)
    return test(len(a), len(b))


def update(table: Any, source: Any = (), /, **named: Any) -> None:
    pairs = [(key, source[key]) for key in source] if hasattr(source, "keys") else source
    for key, value in pairs:
        table[key] = value
    for key in named:
        table[key] = named[key]


def setdefault(table: Any, key: Any, default: Any = None, /) -> Any:
    if key not in table:
        table[key] = default
        return default
    return table[key]


def pop(table: Any, key: Any, default: Any = NOTHING, /) -> Any:
    if default is not NOTHING and key not in table:
        return default
    value = table[key]
    del table[key]
    return value


def _equal_dicts(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(key in b and _same(a[key], b[key]) for key in a)


def _merged(a: Any, b: Any) -> Any:
    return {**a, **b}


class Values:
    STANDS_FOR: type = type(_EMPTY.values())

    def __init__(self, table: Any) -> None:
        self._table = table

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Any:
        return (self._table[key] for key in self._table)

    def __reversed__(self) -> Any:
        return iter(list(self)[::-1])


class Keys(Values):
    STANDS_FOR = type(_EMPTY.keys())

    def __iter__(self) -> Any:
        return iter(self._table)


class Pairs(Values):
    STANDS_FOR = type(_EMPTY.items())

    def __iter__(self) -> Any:
        return ((key, self._table[key]) for key in self._table)


def add_all(table: Any, /, *others: Any) -> None:
    for other in others:
        for item in list(members(other)):
            table.add(item)


def discard_all(table: Any, /, *others: Any) -> None:
    for other in others:
        for item in list(members(other)):
            table.discard(item)


def remove_member(table: Any, item: Any, /) -> None:
    if item not in table:
        raise KeyError("the item is not in the set")
    table.discard(item)


def _like(model: Any, items: Any) -> Any:
    return frozenset(items) if isinstance(model, frozenset) else items


def union(a: Any, /, *others: Any) -> Any:
    result: Any = set()
    result.update(a, *others)
    return _like(a, result)


def difference(a: Any, /, *others: Any) -> Any:
    result = set(a)
    result.difference_update(*others)
    return _like(a, result)


def intersection(a: Any, b: Any, /) -> Any:
    return difference(a, difference(a, b))


def symmetric_difference(a: Any, b: Any, /) -> Any:
    b = set(b)
    return union(difference(a, b), difference(b, a))


def issubset(a: Any, b: Any, /) -> bool:
    b = set(b)
    return all(item in b for item in list(members(a)))


def issuperset(a: Any, b: Any, /) -> bool:
    return issubset(b, a)


def isdisjoint(a: Any, b: Any, /) -> bool:
    return not intersection(a, b)


def _become(operation: Any, table: Any, other: Any) -> None:
    result = operation(table, other)
    table.difference_update(table)
    table.update(result)


def _negated(test: Any, a: Any, b: Any) -> bool:
    return not test(a, b)


def _equal_sets(a: Any, b: Any) -> bool:
    return issubset(a, b) and issubset(b, a)


def in_range(start: Any, stop: Any, step: Any, value: Any) -> Any:
    inside = start <= value < stop if step > 0 else stop < value <= start
    return bool(inside and (int(value) - start) % step == 0)


def _range_length(start: Any, stop: Any, step: Any) -> Any:
    return max(-((start - stop) // step), 0)


def range_item(items: Any, position: Any) -> Any:
    size, position = _range_length(items.start, items.stop, items.step), operator.index(position)
    if not -size <= position < size:
        raise IndexError("an index is outside a range")
    return items.start + items.step * (position + size if position < 0 else position)


class Range:
    """A range with an end that depends on the inputs, and at most `most` items."""

    STANDS_FOR = range

    def __init__(self, start: Any, stop: Any, step: Any, most: int) -> None:
        if step == 0:
            raise ValueError("a range's step is zero")
        self.start, self.stop, self.step, self._most = start, stop, step, most

    def __len__(self) -> Any:
        return _range_length(self.start, self.stop, self.step)

    def __iter__(self) -> Any:
        items = (self.start + k * self.step for k in range(self._most))
        return (x for x in items if (x < self.stop if self.step > 0 else x > self.stop))

    def __getitem__(self, position: Any) -> Any:
        return range_item(self, position)

    def __contains__(self, value: Any) -> Any:
        return holds(self, value)


def deepcopy(value: Any, /) -> Any:
    """Copy nested lists, tuples and dicts. A list that stands twice is copied once."""
    copies: Any = []

    def copied(item: Any) -> Any:
        if type(item) is tuple:
            return tuple(map(copied, item))
        if type(item) not in (list, dict):
            return item if item is None or isinstance(item, int | str) else refuse("this deep copy")
        for old, new in copies:
            if old is item:
                return new
        copies.append((item, new := type(item)()))
        if type(item) is list:
            new.extend(map(copied, item))
        else:
            new.update((copied(key), copied(item[key])) for key in item)
        return new

    return copied(value)


def add_keywords(table: Any, more: Any) -> None:
    if any(name in table for name in more):
        raise TypeError("a keyword argument is given twice")
    update(table, more)


def matched_values(table: Any, keys: Any) -> Any:
    """Return what a mapping pattern takes from a mapping, or None."""
    return tuple([table[key] for key in keys]) if all(key in table for key in keys) else None


def matched_attributes(value: Any, kind: Any, names: Any, positional: int) -> Any:
    """Return what a class pattern takes from a value, or None."""
    if not isinstance(value, kind):
        return None
    whole = (value,) if positional == 1 and not hasattr(kind, "__match_args__") else ()
    names = kind.__match_args__[:positional] + names if positional and not whole else names
    if not all(hasattr(value, name) for name in names):
        return None
    return whole + tuple([getattr(value, name) for name in names])


_EQUALITIES = {
    list: _equal,
    tuple: _equal,
    deque: _equal,
    dict: _equal_dicts,
    set: _equal_sets,
}.items()
_ORDERS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
OPERATORS: dict[tuple[type, str], Any] = {
    **{
        (kind, name): partial(_ordered, test)
        for kind in (list, tuple)
        for name, test in _ORDERS.items()
    },
    **{(kind, "eq"): test for kind, test in _EQUALITIES},
    **{(kind, "ne"): partial(_negated, test) for kind, test in _EQUALITIES},
    (dict, "or"): _merged,
    (set, "or"): union,
    (set, "and"): intersection,
    (set, "sub"): difference,
    (set, "xor"): symmetric_difference,
    (set, "le"): issubset,
    (set, "ge"): issuperset,
    (set, "lt"): lambda a, b: issubset(a, b) and not issubset(b, a),
    (set, "gt"): lambda a, b: issubset(b, a) and not issubset(a, b),
}
IN_PLACE: dict[tuple[type | None, str], Any] = {
    (list, "add"): extend,
    (deque, "add"): extend,
    (list, "mul"): _repeat,
    (dict, "or"): update,
    (set, "or"): partial(_become, operator.or_),
    (set, "and"): partial(_become, operator.and_),
    (set, "sub"): partial(_become, operator.sub),
    (set, "xor"): partial(_become, operator.xor),
}
