"""`bytearray`, `memoryview` and `io.BytesIO`, spelt with lists."""

import io
from typing import Any

from revkit_lite.tracing.prelude import texts
from revkit_lite.tracing.prelude.intrinsics import refuse, string


def _byte(value: Any) -> Any:
    if not isinstance(value, int):
        refuse("a byte that is no int")
    if not 0 <= value < 256:
        raise ValueError("a byte must be in range(0, 256)")
    return value & 255


def _items(source: Any) -> Any:
    if isinstance(source, bytes | bytearray | memoryview):
        return list(texts.buffer(source))
    if not isinstance(source, list | tuple | range) and not hasattr(source, "__next__"):
        refuse("a bytearray of this")
    return list(map(_byte, source))


class _Bytelike:
    def __iter__(self) -> Any:
        raise NotImplementedError

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, bytes | bytearray | memoryview):
            return other is not None and refuse("comparing bytes with this")
        return string(bytes, list(self)) == string(bytes, texts.buffer(other))

    def __ne__(self, other: object) -> Any:
        return not self == other

    def hex(self) -> Any:
        return texts.hex_(self)


class Bytes(_Bytelike):
    STANDS_FOR = bytearray

    def __init__(self, source: Any = (), /, *encoding: Any) -> None:
        if encoding:
            source = texts.bytes_(source, *encoding)
        if isinstance(source, int) and source < 0:
            raise ValueError("a negative count")
        self._items = [0] * source if isinstance(source, int) else _items(source)
        self._is_viewed = False

    def _resized(self) -> Any:
        """Whether Python allows that depends on when it frees a view."""
        return refuse("resizing a bytearray that had a view") if self._is_viewed else self._items

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Any:
        return iter(self._items)

    def __contains__(self, value: Any) -> Any:
        return texts.holds(string(bytes, self._items), value)

    def __getitem__(self, index: Any) -> Any:
        return Bytes(self._items[index]) if isinstance(index, slice) else self._items[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        if not isinstance(index, slice):
            self._items[index] = _byte(value)
        elif len(items := _items(value)) == len(self._items[index]):
            self._items[index] = items
        elif items:
            self._resized()[index] = items
        else:
            del self[index]

    def __delitem__(self, index: Any) -> None:
        del self._resized()[index]

    def __add__(self, other: Any) -> Any:
        return Bytes([*self._items, *texts.buffer(other)])

    def __radd__(self, other: Any) -> Any:
        return other + string(bytes, self._items) if type(other) is bytes else NotImplemented

    def __iadd__(self, other: Any) -> Any:
        if other is self:
            refuse("adding a bytearray to itself")
        self._resized().extend(texts.buffer(other))
        return self

    def __mul__(self, times: Any) -> Any:
        return Bytes(self._items * times)

    __rmul__ = __mul__

    def __imul__(self, times: Any) -> Any:
        self._resized()[:] = self._items * times
        return self

    def append(self, value: Any, /) -> None:
        self._resized().append(_byte(value))

    def extend(self, values: Any, /) -> None:
        self._resized().extend(_items(values))

    def insert(self, index: Any, value: Any, /) -> None:
        self._resized().insert(index, _byte(value))

    def pop(self, index: Any = -1, /) -> Any:
        return self._resized().pop(index)

    def clear(self) -> None:
        self._resized().clear()

    def reverse(self) -> None:
        self._items.reverse()

    def copy(self) -> Any:
        return Bytes(self._items)

    def decode(self, /, *arguments: Any, **named: Any) -> Any:
        return string(bytes, self._items).decode(*arguments, **named)


def from_hex(text: Any, /) -> Any:
    return Bytes(texts.from_hex(bytes.fromhex, text))


class View(_Bytelike):
    STANDS_FOR = memoryview
    format, itemsize = "B", 1

    def __init__(self, source: Any, /, _places: Any = None) -> None:
        kind = type(source)  # which for the tracer is the class that a stand-in stands for
        if kind is memoryview:
            source, _places = source._source, source._places
        elif kind is bytearray:
            source._is_viewed = True
        elif kind is not bytes:
            refuse("a view of this")
        self._source, self._places = source, range(len(source)) if _places is None else _places

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Any:
        return (self._source[place] for place in self._places)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self._source[self._places[index]]
        if index.step not in (None, 1):
            refuse("a view with a step")
        return View(self._source, self._places[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        if type(self._source) is bytes:
            raise TypeError("a view of bytes is read-only")
        if not isinstance(index, slice):
            self._source[self._places[index]] = _byte(value)
            return
        if len(items := texts.buffer(value)) != len(places := self._places[index]):
            raise ValueError("a view is given another number of bytes than it has")
        for place, item in zip(places, items, strict=True):
            self._source[place] = item

    def tobytes(self) -> Any:
        return string(bytes, list(self))

    def tolist(self) -> Any:
        return list(self)


class File:
    STANDS_FOR = io.BytesIO

    def __init__(self, initial_bytes: Any = b"") -> None:
        self._items = [] if initial_bytes is None else list(texts.buffer(initial_bytes))
        self._position, self.closed = 0, False

    def _open(self) -> Any:
        if self.closed:
            raise ValueError("I/O operation on closed file.")
        return self._items

    def read(self, size: Any = -1, /) -> Any:
        stop = None if size is None or size < 0 else self._position + size
        items = self._open()[self._position : stop]
        self._position += len(items)
        return string(bytes, items)

    def write(self, data: Any, /) -> Any:
        items, new = self._open(), texts.buffer(data)
        if new:
            items.extend([0] * (self._position - len(items)))
            items[self._position : self._position + len(new)] = new
        self._position += len(new)
        return len(new)

    def seek(self, offset: Any, whence: Any = 0, /) -> Any:
        starts = {0: 0, 1: self._position, 2: len(self._open())}
        if whence not in starts or (whence == 0 and offset < 0):
            raise ValueError("a file has no such place")
        self._position = max(starts[whence] + offset, 0)
        return self._position

    def tell(self) -> Any:
        self._open()
        return self._position

    def getvalue(self) -> Any:
        return string(bytes, self._open())

    def close(self) -> None:
        self.closed = True

    def __enter__(self) -> Any:
        self._open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
