"""The methods and operators of sets, none of which depends on their order."""

from typing import Any

from revkit_lite.tracing.prelude.intrinsics import members


def add_all(table: Any, /, *others: Any) -> None:
    for other in others:
        for item in list(members(other)):
            table.add(item)


def discard_all(table: Any, /, *others: Any) -> None:
    for other in others:
        for item in list(members(other)):
            table.discard(item)


def remove(table: Any, item: Any, /) -> None:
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


def become(operation: Any, table: Any, other: Any) -> None:
    result = operation(table, other)
    table.difference_update(table)
    table.update(result)


def equal(a: Any, b: Any) -> bool:
    return issubset(a, b) and issubset(b, a)
