"""Checks on the arguments of public functions, so that all of them fail in the same words."""

import importlib
import math
import numbers
import operator
import reprlib
from collections.abc import Collection, Iterable
from typing import Any, TypeVar

from revkit_lite.ir.errors import MissingExtraError, RevkitError

T = TypeVar("T")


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
        raise RevkitError(f"{what} must not be negative, but is {count}")
    return count


def as_tuple(what: str, values: Iterable[T]) -> tuple[T, ...]:
    """Return the items of `values`, which must be iterable."""
    try:
        items = iter(values)
    except TypeError:
        raise RevkitError(f"{what} must be a sequence, not {reprlib.repr(values)}") from None
    return tuple(items)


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
