"""Numbers as text. Binary digits are kept as their number, so that ones can be counted."""

import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_foreign, call_with
from revkit_lite.tracing.objects.integers import is_pythons
from revkit_lite.tracing.objects.records import Binding
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import Integer, Numeral, integer


def _numeral(paths: Paths, value: Integer, render: Callable[[Any], str]) -> Numeral:
    def binary_text(number: Any) -> str:
        return render(number)

    binary_text.__qualname__ = "binary text"
    return Numeral(
        value, render, partial(call_foreign, paths, binary_text, Binding([value], {}), True)
    )


def bin_(paths: Paths, value: Any, /) -> Any:
    """Return `bin(value)`."""
    if type(value) is Integer and is_pythons(value):
        return _numeral(paths, value, bin)
    return call_with(paths, bin, value)


def format_(paths: Paths, value: Any, spec: Any = "", /) -> Any:
    """Return `format(value, spec)`."""
    binary = type(spec) is str and re.fullmatch("#?[0-9]*b", spec)
    if type(value) is Integer and is_pythons(value) and binary:
        return _numeral(paths, value, lambda number: format(number, spec))
    return call_with(paths, format, value, spec)


def sliced(paths: Paths, numeral: Numeral, part: Any) -> Any:
    """Return `numeral[part]`, which is still a numeral if no digit can be lost."""
    keeps = [slice(None, None, -1), *([slice(2, None)] if numeral.render is bin else [])]
    if type(part) is slice and is_fixed(part) and part in keeps:
        return _numeral(paths, numeral.integer, lambda number: numeral.render(number)[part])
    return paths.cases(numeral, lambda text: paths.call(operator.getitem, text, part))


def zfill(paths: Paths, text: Any, width: Any, /) -> Any:
    """Return `text.zfill(width)`."""
    if type(text) is Numeral and type(width) is int:
        return _numeral(paths, text.integer, lambda number: text.render(number).zfill(width))
    return call_with(paths, str.zfill, text, width)


def count(paths: Paths, text: Any, /, *arguments: Any) -> Any:
    """Return `text.count(...)`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda x: bin(x)[2:].count("1"), [64])
    >>> graph_of(traced).ands
    63
    """
    if type(text) is Numeral and is_fixed(arguments) and arguments == ("1",):
        return integer(paths.words.bit_count(text.integer.number))
    return call_with(paths, str.count, text, *arguments)
