"""Bytes that depend on the inputs: they can be made, joined, compared, and read as a sequence."""

import operator
from functools import partial, reduce
from typing import Any

import numpy as np

from revkit_lite.ir.graph import TRUE
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import (
    ByteString,
    UntraceableError,
    boolean,
    integer,
    is_integer,
    kinds_of,
    number_of,
)
from revkit_lite.tracing.state.words import one_of


def byte_items(value: Any) -> tuple[Any, ...] | None:
    """Return the items of real or traced bytes, or None for anything else."""
    return (
        value.items if type(value) is ByteString else tuple(value) if type(value) is bytes else None
    )


def binary(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """Join or compare.

    >>> from revkit_lite import Bytes, compile_function
    >>> compile_function(lambda key: key[1:] + b"!" == b"ok!", [Bytes(3)], [1])(b"?ok")
    1
    """
    first, second, words = byte_items(a), byte_items(b), paths.words
    if first is None or second is None or name not in ("add", "eq", "ne"):
        raise UntraceableError(
            f"__{name}__ is not modelled here for bytes that depend on the inputs"
        )
    if name == "add":
        return ByteString(first + second)
    if len(first) != len(second):
        return name == "ne"
    equal = (
        paths.truth(paths.call(operator.eq, *pair)) for pair in zip(first, second, strict=True)
    )
    return boolean(words, reduce(words.both, equal, TRUE) ^ (name == "ne"))


def as_byte(paths: Paths, value: Any) -> Any:
    """Return an integer as an item of bytes, or raise where Python does."""
    if not is_integer(value) or np.bool_ in kinds_of(value):
        raise UntraceableError("an item of bytes must be an integer")
    words, number = paths.words, number_of(value)
    outside = one_of(words, words.less(number, 0), words.less(255, number))
    paths.throw_if(outside, ValueError, "a byte is outside the range 0 to 255")
    return integer(words.and_(number, 255))


def bytes_of(paths: Paths, items: Any) -> Any:
    """Return `bytes(items)`, for a list or a tuple with too many values for real bytes."""
    if type(items) is ByteString:
        return items
    if type_of(items) not in (list, tuple):
        raise UntraceableError(f"bytes of a {type_of(items).__name__} are not modelled")
    convert = partial(paths.cases, work=partial(as_byte, paths))
    return items_of(paths, items, lambda listed: ByteString(list(map(convert, listed))))
