"""Numbers as bytes: `int.to_bytes`, `int.from_bytes` and `struct`."""

import operator
import re
import struct
import sys
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import refuse, string
from revkit_lite.tracing.prelude.texts import buffer, bytes_

_WHOLE_NUMBERS = "bBhHiIlLqQnN"
_ORDERS = {"<": "little", ">": "big", "!": "big"}


def _lowest_first(items: Any, byteorder: Any) -> Any:
    if byteorder not in ("little", "big"):
        raise ValueError("byteorder must be either 'little' or 'big'")
    return items if byteorder == "little" else items[::-1]


def _fits(number: Any, length: Any, signed: Any) -> Any:
    low = -(1 << 8 * length - 1) if signed else 0
    return low <= number < low + (1 << 8 * length)


def to_bytes(
    number: Any, /, length: Any = 1, byteorder: Any = "big", *, signed: Any = False
) -> Any:
    if not isinstance(number, int) or length < 0 or (signed and not length):
        refuse("to_bytes of this")
    items = _lowest_first([number >> 8 * k & 255 for k in range(length)], byteorder)
    if not _fits(number, length, signed):
        raise OverflowError("a number does not fit its bytes")
    return string(bytes, items)


def from_bytes(data: Any, /, byteorder: Any = "big", *, signed: Any = False) -> Any:
    if hasattr(data, "__index__"):
        refuse("from_bytes of a number")
    items, total = _lowest_first(buffer(bytes_(data)), byteorder), 0
    for position, item in enumerate(items):
        total |= item << 8 * position
    top = 1 << 8 * len(items) >> 1
    return (total ^ top) - top if signed else total


def _fields(layout: Any) -> Any:
    """Return the byte order, the whole size, and the letter, start and size of each value."""
    layout = layout.format if type(layout) is struct.Struct else layout
    layout = layout.decode() if type(layout) is bytes else layout
    total, head, fields = struct.calcsize(layout), layout[:1] if layout[:1] in "@=<>!" else "", []
    so_far = head
    for digits, letter in re.findall(r"([0-9]*)([^0-9\s])", layout[len(head) :]):
        if letter not in _WHOLE_NUMBERS + "?csx":
            refuse(f"the format {letter!r} of struct")
        so_far += digits + letter
        count, end = int(digits or 1), struct.calcsize(so_far)
        if letter == "s":
            fields.append((letter, end - count, count))
        elif letter != "x":
            size = struct.calcsize(head + letter)
            fields += [(letter, end - size * k, size) for k in range(count, 0, -1)]
    return _ORDERS.get(head, sys.byteorder), total, fields


def pack(layout: Any, /, *values: Any) -> Any:
    order, total, fields = _fields(layout)
    if len(values) != len(fields):
        raise struct.error("pack is given another number of items than its format has")
    items = [0] * total
    for (letter, start, size), value in zip(fields, values, strict=True):
        own = _packed(letter, size, order, value)
        items[start : start + len(own)] = own
    return string(bytes, items)


def _packed(letter: Any, size: Any, order: Any, value: Any) -> Any:
    if letter == "?":
        return [int(bool(value))]
    if letter in "sc":
        is_taken = type(value) is bytes or (type(value) is bytearray and letter == "s")
        return (
            buffer(value)[:size]
            if is_taken and (letter == "s" or len(value) == 1)
            else refuse("packing this")
        )
    if not hasattr(value, "__index__"):
        refuse("packing this as a number")
    if not _fits(number := operator.index(value), size, letter.islower()):
        raise struct.error("a number does not fit its format")
    return _lowest_first([number >> 8 * k & 255 for k in range(size)], order)


def pack_into(layout: Any, target: Any, offset: Any, /, *values: Any) -> None:
    if offset < 0 or offset + _fields(layout)[1] > len(target) or type(target) is not bytearray:
        refuse("packing into this")
    try:
        data = pack(layout, *values)
    except struct.error:  # Python has changed some bytes by then
        refuse("packing what does not fit into a bytearray")
    target[offset : offset + len(data)] = data


def unpack(layout: Any, data: Any, /) -> Any:
    (order, total, fields), items = _fields(layout), buffer(data)
    if len(items) != total:
        raise struct.error("unpack is given another number of bytes than its format has")
    return tuple(
        _unpacked(x, order, string(bytes, items[at : at + size])) for x, at, size in fields
    )


def _unpacked(letter: Any, order: Any, data: Any) -> Any:
    if letter in "sc?":
        return data[0] != 0 if letter == "?" else data
    return from_bytes(data, order, signed=letter.islower())


def unpack_from(layout: Any, /, buffer: Any, offset: Any = 0) -> Any:
    if offset < 0:
        refuse("unpacking from a negative offset")
    return (
        unpack(layout, buffer[offset : offset + _fields(layout)[1]])
        if offset <= len(buffer)
        else refuse("unpacking from past the end")
    )


def iter_unpack(layout: Any, data: Any, /) -> Any:
    size = _fields(layout)[1]
    if not size or len(data) % size or type(data) is not bytes:
        refuse("unpacking this in turns")
    return (unpack(layout, data[start : start + size]) for start in range(0, len(data), size))
