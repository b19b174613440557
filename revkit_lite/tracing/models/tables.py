"""Dicts and sets whose keys, or whose values, depend on the inputs."""

import operator
from collections import Counter
from collections.abc import Mapping
from functools import partial, reduce
from typing import Any

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.records import (
    Entries,
    HashTable,
    Slots,
    made,
    slots_where,
    type_of,
)
from revkit_lite.tracing.objects.streams import Walk
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import (
    MISSING,
    Either,
    Numeral,
    UntraceableError,
    either,
    is_integer,
    number_of,
    picked,
)
from revkit_lite.tracing.state.words import Condition, any_one

TABLES = (*purity.MAPPINGS, set, frozenset)


def entries_of(paths: Paths, table: Any) -> Entries:
    """Return the content of a record or of a real dict or set, which must not be changed."""
    if isinstance(table, HashTable):
        entries: Entries = paths.heap.read(table)
        return entries
    values = list(table.values()) if isinstance(table, Mapping) else [None] * len(table)
    return Entries(list(table), values, [TRUE] * len(table), None)


def _is_plain_key(paths: Paths, key: Any) -> bool:
    """Tell whether Python's own hashing will do. Raise for what has no hash."""
    if isinstance(key, tuple):
        return all([_is_plain_key(paths, part) for part in key])  # noqa: C419
    if type(key) in (Either, Numeral):
        paths.cases(key, partial(_is_plain_key, paths))
    elif not is_integer(key) and type_of(key).__hash__ is None:
        paths.throw(Raised(TypeError, f"it uses a {type_of(key).__name__} as a key"))
    return is_fixed(key) and (purity.is_inert(key) or _has_no_equality(type(key)))


def _has_no_equality(kind: type) -> bool:
    return not any("__eq__" in vars(base) for base in kind.__mro__[:-1])


def same(paths: Paths, a: Any, b: Any) -> Condition:
    """Return where two items count as the same in a container."""
    if a is b:
        return TRUE
    if is_integer(a) and is_integer(b):
        return paths.words.equal(number_of(a), number_of(b))
    if type(a) is type(b) is tuple and len(a) == len(b) and all(map(is_integer, (*a, *b))):
        return reduce(paths.words.both, map(partial(same, paths), a, b), TRUE)
    return paths.truth(
        paths.all_cases(
            (a, b), lambda x, y: x is y or paths.call(bool, paths.call(operator.eq, x, y))
        )
    )


def _hits(paths: Paths, entries: Entries, key: Any) -> dict[int, Condition]:
    """Return the entries that can have a key, each with where it does."""
    if _is_plain_key(paths, key) and entries.index is not None:
        return {k: entries.present[k] for k in [entries.index.get(key)] if k is not None}
    found = {}
    for k, (other, there) in enumerate(zip(entries.keys, entries.present, strict=True)):
        if there != FALSE and (hit := paths.words.both(there, same(paths, other, key))) != FALSE:
            found[k] = hit
    return found


def find(paths: Paths, table: Any, key: Any) -> tuple[Condition, Any]:
    """Return where a key is in a table, and its value there.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda a, b: {a: 1, 0: 2}.get(b, 0), [1, 1])
    >>> graph_of(traced).planes([10, 12], 15)
    [8, 3]
    """
    if not isinstance(table, HashTable) and _is_plain_key(paths, key):
        value = table.get(key, MISSING) if isinstance(table, Mapping) else None
        return int(key in table), value
    entries, words = entries_of(paths, table), paths.words
    if is_integer(key) and not is_fixed(key) and (rows := _as_rows(entries)):
        number = number_of(key)
        inside = words.both(words.less(number, 0) ^ 1, words.less(number, len(rows)))
        return inside, picked(words, rows, number)
    hits, value = _hits(paths, entries, key), MISSING
    for k, hit in hits.items():
        value = entries.values[k] if value is MISSING else either(hit, entries.values[k], value)
    return any_one(words, hits.values()), value


def _as_rows(entries: Entries) -> list[Any] | None:
    """Return the values by key, if the keys are just 0, 1, 2 and so on."""
    if set(map(type, entries.keys)) != {int} or set(entries.present) != {TRUE}:
        return None
    by_key = dict(zip(entries.keys, entries.values, strict=True))
    count = len(entries.keys)
    return [by_key[k] for k in range(count)] if by_key.keys() == set(range(count)) else None


def get(paths: Paths, table: Any, key: Any, default: Any = None) -> Any:
    """Return `table.get(key, default)`."""
    found, value = find(paths, table, key)
    return either(paths.heap.settled(found), value, default)


def item(paths: Paths, table: Any, key: Any) -> Any:
    """Return `table[key]`."""
    found, value = find(paths, table, key)
    if hasattr(type_of(table), "__missing__"):
        if type_of(table) is Counter:
            return either(found, value, 0)
        paths.forbid(found ^ 1, "a key is missing, and the dict would add it")
    paths.throw_if(found ^ 1, KeyError, "a key is missing")
    return value


def put(paths: Paths, table: Any, key: Any, value: Any = None) -> None:
    """Do `table[key] = value`, or add a key to a set."""
    paths.outside.fills_a_dict |= type(table) is dict
    hits = _hits(paths, entries_of(paths, made(table)), key)
    absent = paths.heap.settled(any_one(paths.words, hits.values()) ^ 1)
    plain = _is_plain_key(paths, key)
    entries = paths.heap.write(table)
    for k, hit in hits.items():
        entries.values[k] = either(paths.heap.settled(hit), value, entries.values[k])
    if absent == FALSE:
        return
    if plain and not hits and entries.index is not None:
        entries.index[key] = len(entries.keys)
        if entries.twin is not None:
            entries.twin.add(key)
    else:
        entries.index = entries.twin = None
    entries.keys.append(key)
    entries.values.append(value)
    entries.present.append(absent)
    entries.shape = object()


def discard(paths: Paths, table: Any, key: Any) -> None:
    """Remove a key if it is there."""
    hits = _hits(paths, entries_of(paths, made(table)), key)
    entries = paths.heap.write(table)
    for k, hit in hits.items():
        entries.present[k] = paths.words.both(entries.present[k], hit ^ 1)
        entries.shape, entries.twin = object(), None
        if entries.index is not None and entries.present[k] == FALSE:
            del entries.index[entries.keys[k]]


def keys_of(entries: Entries) -> Slots:
    """Return the keys in the order in which they came."""
    live = [k for k, there in enumerate(entries.present) if there != FALSE]
    return slots_where([entries.keys[k] for k in live], [entries.present[k] for k in live])


def walk(paths: Paths, table: HashTable) -> Walk:
    """Return `iter(table)`."""
    entries = entries_of(paths, table)
    if table.kind is not dict and entries.twin is None and len(entries.keys) > 1:
        raise UntraceableError("the order of this set is not modelled; walk sorted(...) of it")
    slots = keys_of(entries) if entries.twin is None else Slots(list(entries.twin))
    shape = entries.shape

    def look() -> Slots:
        if entries_of(paths, table).shape is not shape:
            raise UntraceableError(f"the keys of a {table.kind.__name__} change while it is walked")
        return slots

    return Walk(paths.heap, look)


def snapshot(paths: Paths, values: Mapping[str, Any]) -> HashTable:
    """Return a dict of those values that are not `MISSING`, which may not change."""
    table = HashTable(paths.heap, dict)
    for name, value in values.items():
        paths.cases(value, partial(_put_if_set, paths, table, name), numerals=True)
    table.sealed = "it only shows what stands elsewhere"
    return table


def _put_if_set(paths: Paths, table: HashTable, name: str, value: Any) -> None:
    if value is not MISSING:
        put(paths, table, name, value)
