"""Checks on the arguments of public functions, so that all of them fail in the same words."""

import importlib
import math
import numbers
import operator
import reprlib
from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from typing import Any, TypeVar

from revkit_lite.ir.errors import LimitError, MissingExtraError, RevkitError
from revkit_lite.ir.limits import MAX_PERMUTATION_LINES

T = TypeVar("T")
_MAX_ITEMS = 1 << MAX_PERMUTATION_LINES  # no argument has more


def check_choice(what: str, value: object, choices: Collection[object]) -> None:
    """Raise unless `value` is one of `choices`, which the error lists."""
    if not (isinstance(value, str | numbers.Integral) and value in choices):
        listed = ", ".join(map(repr, choices))
        raise RevkitError(f"unknown {what} {reprlib.repr(value)}; choose one of {listed}")


def check_type(what: str, value: object, expected: type) -> None:
    """Raise unless `value` is an instance of `expected`."""
    if not isinstance(value, expected):
        raise RevkitError(
            f"{what} must be a {expected.__name__}, not {type(value).__name__} "
            f"{reprlib.repr(value)}"
        )


def as_integer(what: str, value: Any) -> int:
    """Return `value` as an `int`. Numpy integers pass; floats and strings do not."""
    try:
        return int(operator.index(value))
    except TypeError:
        raise RevkitError(f"{what} must be an integer, not {reprlib.repr(value)}") from None


def as_count(what: str, value: object) -> int:
    """Return `value` as an `int` that is not negative."""
    count = as_integer(what, value)
    if count < 0:
        raise RevkitError(f"{what} must not be negative, but is {number_repr(count)}")
    return count


def as_items(what: str, values: Iterable[T], most: int = _MAX_ITEMS) -> tuple[T, ...]:
    """Return the items of `values`, whose order does not matter. Too many are not even listed."""
    try:
        items = iter(values)
    except TypeError:
        raise RevkitError(f"{what} must be a sequence, not {reprlib.repr(values)}") from None
    is_too_long = isinstance(values, range) and bool(values[most:])
    if is_too_long or len(found := tuple(islice(items, most + 1))) > most:
        raise LimitError(f"{what} has more items than the limit of {most:,}")
    return found


def as_tuple(what: str, values: Iterable[T]) -> tuple[T, ...]:
    """Return the items of `values` in order. A set has no order, and a mapping is not its keys."""
    if isinstance(values, Mapping):
        raise RevkitError(f"{what} must be a sequence, not a mapping; give its keys or its values")
    if isinstance(values, set | frozenset) and len(values) > 1:
        raise RevkitError(f"{what} must be a sequence, not a set, which has no order")
    return as_items(what, values)


def by_position(what: str, values: Mapping[Any, T], defaults: Iterable[T]) -> tuple[T, ...]:
    """Return `defaults`, with the entries that a mapping from positions replaces."""
    items = list(defaults)
    for key, value in values.items():
        position = as_count(f"a key of {what}", key)
        if position >= len(items):
            raise RevkitError(
                f"{what} has the key {number_repr(position)}, but only {len(items)} entries"
            )
        items[position] = value
    return tuple(items)


def number_repr(value: object) -> str:
    """Return `repr`, but in hexadecimal for an integer too long for Python to print otherwise."""
    return hex(value) if isinstance(value, int) and value.bit_length() > 4096 else repr(value)


def check_seconds(what: str, value: object) -> None:
    """Raise unless `value` is None or a duration."""
    if value is None:
        return
    if not isinstance(value, numbers.Real) or math.isnan(value) or value < 0:
        raise RevkitError(f"{what} must be a number of seconds or None, not {value!r}")


def import_extra(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which the {extra!r} extra installs: "
            f"revkit-lite[{extra}]"
        ) from error
