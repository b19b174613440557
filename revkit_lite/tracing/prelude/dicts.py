"""The methods and operators of dicts, their views, and objects that are much like them."""

from collections import defaultdict
from types import SimpleNamespace
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import NOTHING, base, overrides, same

_EMPTY: dict[Any, Any] = {}


def update(table: Any, source: Any = (), /, **named: Any) -> None:
    if isinstance(source, dict) and not overrides(source, "__iter__"):
        source = base(source)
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


def popitem(table: Any, /) -> Any:
    if not table:
        raise KeyError("popitem(): dictionary is empty")
    key = list(table)[-1]
    return key, pop(table, key)


def equal(a: Any, b: Any) -> bool:
    return len(a) == len(b) and all(key in b and same(a[key], b[key]) for key in a)


def merged(a: Any, b: Any) -> Any:
    return {**a, **b}


def add_keywords(table: Any, more: Any) -> None:
    if any(name in table for name in more):
        raise TypeError("a keyword argument is given twice")
    update(table, more)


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


class DefaultDict:
    STANDS_FOR: type = defaultdict

    def __init__(self, factory: Any = None, /, *source: Any, **named: Any) -> None:
        self.default_factory, self._table = factory, (table := dict(*source, **named))
        self.get, self.pop = table.get, table.pop
        self.update: Any = table.update
        self.keys, self.values, self.items = table.keys, table.values, table.items

    def __getitem__(self, key: Any) -> Any:
        if key not in self._table and self.default_factory is not None:
            self._table[key] = self.default_factory()
        return self._table[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._table[key] = value

    def __delitem__(self, key: Any) -> None:
        del self._table[key]

    def __contains__(self, key: Any) -> bool:
        return key in self._table

    def __len__(self) -> int:
        return len(self._table)

    def __iter__(self) -> Any:
        return iter(self._table)


class Namespace:
    STANDS_FOR = SimpleNamespace

    def __init__(self, /, **named: Any) -> None:
        for name in named:
            setattr(self, name, named[name])
