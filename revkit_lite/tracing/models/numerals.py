"""Numbers as text. The digits are made only when they are read, since padding fixes their count."""

import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from revkit_lite.ir.limits import MAX_DECIMALS
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.models.strings import table_at
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign, call_with
from revkit_lite.tracing.objects.integers import is_pythons
from revkit_lite.tracing.objects.records import Binding
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import (
    Integer,
    Notation,
    Numeral,
    String,
    UntraceableError,
    either,
    integer,
)

_DIGITS = {
    "b": "01",
    "o": "01234567",
    **dict.fromkeys(["", "d"], "0123456789"),
    "x": "0123456789abcdef",
    "X": "0123456789ABCDEF",
}
_SPEC = re.compile(
    r"(?P<fill>0>)?(?P<prefixed>#?)(?P<zero>0?)(?P<width>[0-9]*)(?P<letter>[bodxX]?)"
)
_MAX_LENGTHS = 300  # that a text may have, each of which is a case for all that reads it


def _written(paths: Paths, notation: Notation, sign: str, size: Number) -> Any:
    words, base = paths.words, len(notation.digits)
    head = list(map(ord, sign + notation.prefix))
    fewest, codes, rest = max(notation.width - len(head), 1), list[Number](), size
    while len(codes) < fewest or bounds(rest).high > 0:
        digit, rest = words.remainder(rest, base), words.quotient(rest, base)
        codes.append(table_at(words, notation.digits.encode()[: bounds(digit).high + 1], digit))
        if len(codes) > fewest + _MAX_LENGTHS or (base == 10 and len(codes) > MAX_DECIMALS):
            raise UntraceableError("the text of this number has too many lengths; pad it with 0")
    text = String(str, [*head, *codes[::-1]])
    for count in reversed(range(fewest, len(codes))):
        shorter = String(str, [*head, *codes[count - 1 :: -1]])
        text = either(words.less(size, base**count), shorter, text)
    return text


def _numeral(paths: Paths, value: Integer, notation: Notation, real: Callable[[], Any]) -> Numeral:
    """`real` gives the text by way of Python itself."""
    words, number, write = paths.words, value.number, partial(_written, paths, notation)

    def text() -> Any:
        if not paths.shortcuts.take():
            return real()
        size = words.absolute(number)
        is_negative = words.less(number, 0)
        return paths.branch(is_negative, partial(write, "-", size), partial(write, "", size))

    return Numeral(value, len(notation.digits) == 2, notation, text)


def _changed(paths: Paths, old: Numeral, notation: Notation | None, *call: Any) -> Numeral:
    """Return what a call makes of a numeral, which keeps all its ones."""
    function, *rest = call

    def real() -> Any:
        return paths.cases(old, lambda text: paths.call(function, text, *rest))

    if notation:
        return _numeral(paths, old.integer, notation, real)
    return Numeral(old.integer, old.is_binary, None, real)


def by_function(function: Any, spec: str, paths: Paths, /, *arguments: Any, **named: Any) -> Any:
    """Return `bin(value)`, `str(value)` or their like: for an int, `format(value, spec)`."""
    if len(arguments) == 1 and not named:
        if notation := _notation(value := arguments[0], spec):
            return _numeral(paths, value, notation, partial(call_with, paths, function, value))
        if function is str and type(value) is String and value.kind is str:
            return value
    if function is str and len(arguments) > 1 and not is_fixed(arguments[0]):
        return paths.call(paths.call(getattr, arguments[0], "decode"), *arguments[1:], **named)
    return call_foreign(paths, function, Binding(arguments, named))


def format_(paths: Paths, value: Any, spec: Any = "", /) -> Any:
    """Return `format(value, spec)`."""
    if type(spec) is str and (notation := _notation(value, spec)):
        return _numeral(paths, value, notation, partial(call_with, paths, format, value, spec))
    if type(value) is String and value.kind is str and type(spec) is str and not spec:
        return value
    padded = type(spec) is str and re.fullmatch("([1-9][0-9]*)([bodxX])", spec)
    if padded and _notation(value, padded[2]):
        return _changed(paths, format_(paths, value, padded[2]), None, str.rjust, int(padded[1]))
    return call_with(paths, format, value, spec)


def _notation(value: Any, spec: str) -> Notation | None:
    if type(value) is not Integer or not is_pythons(value) or not (parts := _SPEC.fullmatch(spec)):
        return None
    letter, is_prefixed = parts["letter"], bool(parts["prefixed"])
    is_filled = parts["fill"] and not is_prefixed and bounds(value.number).low >= 0
    if (bool in value.kinds and not spec) or (
        (parts["width"] or parts["fill"])
        and not (is_filled or (parts["zero"] and not parts["fill"]))
    ):
        return None
    prefix = f"0{letter}" if is_prefixed and letter not in ("", "d") else ""
    return Notation(_DIGITS[letter], prefix, int(parts["width"] or 0))


def _unsigned(numeral: Numeral) -> Notation | None:
    return numeral.notation if bounds(numeral.integer.number).low >= 0 else None


def sliced(paths: Paths, numeral: Numeral, part: Any) -> Any:
    """Return `numeral[part]`, which is still a numeral if no digit can be lost."""
    if type(part) is slice and is_fixed(part):
        if part == slice(None, None, -1):
            return _changed(paths, numeral, None, operator.getitem, part)
        if part == slice(2, None) and numeral.notation and numeral.notation.prefix:
            old = _unsigned(numeral)
            bare = old and Notation(old.digits, "", old.width - len(old.prefix))
            return _changed(paths, numeral, bare, operator.getitem, part)
    return paths.cases(numeral, lambda text: paths.call(operator.getitem, text, part))


def method(name: str, paths: Paths, numeral: Numeral, /, *arguments: Any, **named: Any) -> Any:
    """Call a method of `str`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda x: bin(x)[2:].count("1"), [64])
    >>> graph_of(traced).ands
    63
    """
    real, old = getattr(str, name), _unsigned(numeral)
    match (name, *arguments) if is_fixed(arguments) and not named else ():
        case "count", "1" if numeral.is_binary:
            return integer(paths.words.bit_count(numeral.integer.number))
        case ("zfill", int(width)) | ("rjust", int(width), "0"):
            wider = old and old._replace(width=max(old.width, width))
            return _changed(paths, numeral, None if old and old.prefix else wider, real, *arguments)
        case "replace", str(prefix), "" if old and prefix and prefix == old.prefix:
            return sliced(paths, numeral, slice(2, None))
    return paths.cases(numeral, lambda text: paths.call(real, text, *arguments, **named))
