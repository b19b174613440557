"""The built-in functions that would otherwise branch on a symbolic value."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import partial, reduce
from typing import Any

import attrs
import numpy as np

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.tracing.arithmetic import flag, lookup, power, select, truth
from revkit_lite.ir.tracing.logic import Logic, UntraceableError
from revkit_lite.ir.tracing.words import Word


@attrs.frozen
class Filtered:
    """A comprehension whose filter depends on the inputs: each item, with its condition."""

    items: list[tuple[int, Any]]

    def __iter__(self) -> Any:
        raise UntraceableError("its filter depends on the inputs; only sum, all and any take that")


def _guarded(items: Iterable[Any]) -> list[tuple[int, Any]]:
    return items.items if isinstance(items, Filtered) else [(TRUE, item) for item in items]


def _sum(logic: Logic, items: Iterable[Any], start: Any = 0) -> Any:
    return sum((select(logic, there, item, 0) for there, item in _guarded(items)), start)


def _quantified(negate: bool, logic: Logic, items: Iterable[Any]) -> Any:
    found = (logic.and_(there, truth(logic, item) ^ negate) for there, item in _guarded(items))
    return flag(logic, logic.any_of(found) ^ negate)


def _extreme(beats: Callable[[Any, Any], Any], logic: Logic, *items: Any) -> Any:
    def better(best: Any, item: Any) -> Any:
        return select(logic, truth(logic, beats(item, best)), item, best)

    return reduce(better, items[0] if len(items) == 1 else items)


def _integer(logic: Logic, value: Any = 0, *base: int) -> Any:
    return value if isinstance(value, Word) else int(value, *base)


def _power(logic: Logic, *operands: Any) -> Any:
    symbolic = any(isinstance(operand, Word) for operand in operands)
    return power(logic, *operands) if symbolic else pow(*operands)


BUILTINS: dict[Any, Callable[..., Any]] = {
    sum: _sum,
    any: partial(_quantified, False),
    all: partial(_quantified, True),
    min: partial(_extreme, operator.lt),
    max: partial(_extreme, operator.gt),
    int: _integer,
    bool: lambda logic, value=False: flag(logic, truth(logic, value)),
    pow: _power,
    isinstance: lambda _, value, kind: isinstance(0 if isinstance(value, Word) else value, kind),
    int.bit_count: lambda _, value: value.bit_count(),
    int.bit_length: lambda _, value: value.bit_length(),
}


def equal(logic: Logic, a: Any, b: Any) -> int:
    """Return the literal of `a == b`, item by item for sequences."""
    if type(a) is type(b) and isinstance(a, tuple | list):
        return logic.all_of(map(partial(equal, logic), a, b)) if len(a) == len(b) else FALSE
    return truth(logic, a == b)


def contains(logic: Logic, items: Any, value: Any) -> int:
    """Return the literal of `value in items`."""
    if isinstance(value, Word) and isinstance(items, range) and items.step == 1:
        number: Any = value
        return logic.and_(truth(logic, number >= items.start), truth(logic, number < items.stop))
    if isinstance(value, Word | tuple) or isinstance(items, tuple | list):
        return logic.any_of(equal(logic, value, item) for item in items)
    return int(value in items)


def subscript(logic: Logic, table: Any, index: Any) -> Any:
    """Return `table[index]`."""
    if isinstance(table, np.ndarray) and isinstance(index, tuple):
        return reduce(partial(subscript, logic), index, table)
    if not isinstance(index, Word):
        item = table[index]
        return int(item) if isinstance(item, np.integer) else item
    if not isinstance(table, Mapping):
        return lookup(logic, table, index)
    if table.keys() == set(range(len(table))):
        logic.forbid(index.bits[-1], "a key is missing")
        return lookup(logic, [table[key] for key in range(len(table))], index)
    logic.forbid(contains(logic, table, index) ^ 1, "a key is missing")
    return get(logic, table, index, next(iter(table.values()), 0))


def get(logic: Logic, table: Mapping[Any, Any], index: Any, default: Any = None) -> Any:
    """Return `table.get(index, default)`."""
    for key, value in table.items():
        default = select(logic, equal(logic, index, key), value, default)
    return default
