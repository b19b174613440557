"""The methods of `str` and `bytes`, on their codes. What is rare is left to Python itself."""

from typing import Any

from revkit_lite.ir.limits import MAX_DECIMALS
from revkit_lite.tracing.prelude.intrinsics import (
    NOTHING,
    codes,
    is_plain,
    joined,
    mapped,
    really,
    refuse,
    string,
)

_HEX, _ASCII = b"0123456789abcdef", 128
_ONE_BYTE_EACH = {"utf-8": _ASCII, "ascii": _ASCII, "iso8859-1": 256}  # for codes below these
_ENCODINGS = {"utf8": "utf-8", **dict.fromkeys(["latin-1", "latin1", "iso-8859-1"], "iso8859-1")}
_PREFIXES = {2: b"bB", 8: b"oO", 16: b"xX"}


def buffer(value: Any) -> Any:
    """Return the items of what Python takes for bytes."""
    if type(value) is bytes:
        return codes(value)
    is_bytes = type(value) is bytearray or (type(value) is memoryview and value.format == "B")
    return tuple(value) if is_bytes else refuse(f"a {type(value).__name__} in the place of bytes")


def _like(text: Any, other: Any) -> Any:
    if type(text) is not str:
        return string(bytes, buffer(other))
    return other if type(other) is str else refuse(f"a {type(other).__name__} in the place of text")


def bytes_(source: Any, /, *encoding: Any, **named: Any) -> Any:
    if hasattr(source, "__next__") and not (encoding or named or hasattr(source, "__bytes__")):
        return string(bytes, list(source))
    if type(source) is str and (encoding or named):
        return encode(source, *encoding, **named)
    if encoding or named or hasattr(source, "__index__") or isinstance(source, str):
        return really(bytes, source, *encoding, **named)
    if type(source) in (bytes, bytearray, memoryview):
        return string(bytes, buffer(source))
    return string(bytes, source) if type(source) in (list, tuple) else refuse("bytes of this")


def chr_(code: Any, /) -> Any:
    return string(str, [code]) if -(2**31) <= code < 2**31 else really(chr, code)


def ord_(text: Any, /) -> Any:
    return codes(text)[0] if len(codes(text)) == 1 else really(ord, text)


def join(separator: Any, parts: Any, /) -> Any:
    pieces = [separator[:0]]
    for part in list(parts):
        pieces += [_like(separator, part), separator]
    return joined(pieces[:-1] or pieces)


def _limit(encoding: Any) -> Any:
    name = encoding.lower().replace("_", "-")
    return _ONE_BYTE_EACH.get(_ENCODINGS.get(name, name), 0)


def encode(text: Any, /, encoding: Any = "utf-8", errors: Any = "strict") -> Any:
    limit = _limit(encoding)
    if all(code < limit for code in codes(text)):
        return string(bytes, codes(text))
    return really(str.encode, text, encoding, errors)


def decode(data: Any, /, encoding: Any = "utf-8", errors: Any = "strict") -> Any:
    limit = _limit(encoding)
    if all(code < limit for code in codes(data)):
        return string(str, codes(data))
    return really(bytes.decode, data, encoding, errors)


def hexlify(data: Any, /) -> Any:
    return string(bytes, [_HEX[x] for byte in buffer(data) for x in (byte >> 4, byte & 15)])


def hex_(data: Any, /) -> Any:
    return string(str, codes(hexlify(data)))


def _value(code: int, base: int) -> int:
    """A digit's value, or -1."""
    digits = "0123456789abcdefghijklmnopqrstuvwxyz"[:base]
    return digits.find(chr(code).lower()) if code < _ASCII else -1


def _is_no_digit(code: int, base: int) -> int:
    return _value(code, base) < 0


def _digit(code: int, base: int) -> int:
    return max(_value(code, base), 0)


def _are_digits(items: Any, base: Any) -> Any:
    return not any(mapped(code, _is_no_digit, base) for code in items)


def from_hex(real: Any, text: Any, /) -> Any:
    items = codes(text) if type(text) is str else buffer(text)
    is_taken = type(text) is str or real.__name__ != "fromhex"
    if len(items) % 2 or not is_taken or not _are_digits(items, 16):
        return really(real, text)
    digits = [mapped(code, _digit, 16) for code in items]
    return string(bytes, [a << 4 | b for a, b in zip(digits[::2], digits[1::2], strict=True)])


def _is_among(code: int, known: Any) -> int:
    return code in known


def int_(text: Any, /, base: Any = 10) -> Any:
    items, sign = codes(text), 1
    if len(items) > 1 and mapped(items[0], _is_among, b"-"):
        items, sign = items[1:], -1
    is_marked = (
        len(items) > 2 and base in _PREFIXES and mapped(items[1], _is_among, _PREFIXES[base])
    )
    if is_marked and mapped(items[0], _is_among, b"0"):
        items = items[2:]
    is_a_shift = base & base - 1 == 0
    is_usual = 2 <= base <= 36 and items and (is_a_shift or len(items) <= MAX_DECIMALS)
    if not is_usual or not _are_digits(items, base):
        return really(int, text, base)
    total = 0
    for code in items:
        digit = mapped(code, _digit, base)
        total = total * base | digit if is_a_shift else total * base + digit
    return sign * total


def _changed(code: int, method: Any) -> int:
    """The code of what a method makes of one character, or -1."""
    found = method(chr(code)) if method.__objclass__ is str else method(bytes([code]))
    return ord(found) if len(found) == 1 and (code < _ASCII or type(found) is bytes) else -1


def in_case(method: Any, text: Any, /) -> Any:
    items = [mapped(code, _changed, method) for code in codes(text)]
    return really(method, text) if any(code < 0 for code in items) else string(type(text), items)


def _is_so(code: int, method: Any) -> int:
    return int(method(chr(code)) if method.__objclass__ is str else method(bytes([code])))


def is_all(method: Any, text: Any, /) -> Any:
    return len(text) > 0 and all(mapped(code, _is_so, method) for code in codes(text))


def translate(data: Any, table: Any, /) -> Any:
    entries = buffer(table)
    return (
        string(bytes, [entries[x] for x in data]) if len(entries) == 256 else refuse("this table")
    )


def _fill(text: Any, width: Any, fill: Any) -> Any:
    fill = string(type(text), [32]) if fill is NOTHING else _like(text, fill)
    return fill * (width - len(text)) if len(fill) == 1 else refuse("a fill of this length")


def rjust(text: Any, width: Any, fill: Any = NOTHING, /) -> Any:
    return _fill(text, width, fill) + text


def ljust(text: Any, width: Any, fill: Any = NOTHING, /) -> Any:
    return text + _fill(text, width, fill)


def zfill(text: Any, width: Any, /) -> Any:
    zeros = string(type(text), [48]) * (width - len(text))
    if zeros and text and mapped(codes(text)[0], _is_among, b"+-"):
        return text[:1] + zeros + text[1:]
    return zeros + text


def startswith(text: Any, prefix: Any, /) -> Any:
    options = prefix if type(prefix) is tuple else [prefix]
    return any(text[: len(each)] == _like(text, each) for each in options)


def endswith(text: Any, suffix: Any, /) -> Any:
    options = suffix if type(suffix) is tuple else [suffix]
    return any(text[max(len(text) - len(each), 0) :] == _like(text, each) for each in options)


def _part(text: Any, part: Any) -> Any:
    return (
        string(bytes, [part])
        if type(text) is bytes and isinstance(part, int)
        else _like(text, part)
    )


def _place_in(code: int, known: Any) -> int:
    return int(known.index(code)) if code in known else -1


def find(text: Any, part: Any, /) -> Any:
    part = _part(text, part)
    if len(part) == 1 and is_plain(text):
        return mapped(codes(part)[0], _place_in, codes(text))
    for start in range(len(text) - len(part) + 1):
        if text[start : start + len(part)] == part:
            return start
    return -1


def index(text: Any, part: Any, /) -> Any:
    if (start := find(text, part)) < 0:
        raise ValueError("the part is not found")
    return start


def holds(text: Any, part: Any) -> Any:
    part = _part(text, part)
    if len(part) == 1 and is_plain(text):
        return bool(mapped(codes(part)[0], _is_among, codes(text)))
    return any(text[k : k + len(part)] == part for k in range(len(text) - len(part) + 1))


def count(text: Any, part: Any, /) -> Any:
    if len(wanted := _part(text, part)) != 1:
        return really(type(text).count, text, part)
    return sum(text[k : k + 1] == wanted for k in range(len(text)))


def replace(text: Any, old: Any, new: Any, /) -> Any:
    if len(_like(text, old)) != 1:
        return really(type(text).replace, text, old, new)
    pieces = (text[k : k + 1] for k in range(len(text)))
    return joined([text[:0], *(_like(text, new) if x == old else x for x in pieces)])


def _is_stripped(piece: Any, characters: Any) -> Any:
    return piece.isspace() if characters is None else holds(_like(piece, characters), piece)


def lstrip(text: Any, characters: Any = None, /) -> Any:
    for start in range(len(text)):
        if not _is_stripped(text[start : start + 1], characters):
            return text[start:]
    return text[:0]


def rstrip(text: Any, characters: Any = None, /) -> Any:
    return lstrip(text[::-1], characters)[::-1]


def strip(text: Any, characters: Any = None, /) -> Any:
    return rstrip(lstrip(text, characters), characters)
