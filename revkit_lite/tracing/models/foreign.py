"""The one door to code that is not modelled. No traced value goes through it.

A pure function may be called anywhere. If its arguments depend on the inputs but have few values,
it is called on each, and the results form a table. Any other function is called only with fixed
arguments, and only where every row calls it.
"""

from __future__ import annotations

import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.models import purity
from revkit_lite.tracing.models.records import (
    MODELS,
    Binding,
    Entries,
    Items,
    Slots,
    Table,
    type_of,
)
from revkit_lite.tracing.models.slots import dense
from revkit_lite.tracing.models.streams import ForeignStream
from revkit_lite.tracing.paths import MAX_CASES, NEEDS_FIXED, Paths, Raised
from revkit_lite.tracing.values import (
    INTEGER_KINDS,
    Either,
    Integer,
    Numeral,
    Traced,
    UntraceableError,
    picked,
)
from revkit_lite.tracing.words import Number, bounds

MAX_TABLE_ROWS = 1 << 16


class _OpenError(Exception):
    """The arguments hold something that has no fixed value yet."""

    def __init__(self, value: Any) -> None:
        self.value = value


class _Export:
    """Real copies of some values, with a `chosen` value for each traced one, by its identity."""

    def __init__(self, paths: Paths, chosen: dict[int, Any], tabulates: bool = False) -> None:
        self._paths, self._chosen, self._tabulates = paths, chosen, tabulates
        self.integers: dict[int, Integer] = {}  # that still have no value
        self.copies: dict[Items | Table, Any] = {}

    def real(self, value: Any) -> Any:
        while id(value) in self._chosen:
            value = self._chosen[id(value)]
        if type(value) is Integer and len(value.kinds) == 1 and self._tabulates:
            self.integers[id(value)] = value
            return type_of(value)(0)
        if isinstance(value, tuple) and not is_fixed(value):
            return tuple.__new__(type(value), map(self.real, value))
        if type(value) is slice:
            return slice(*map(self.real, (value.start, value.stop, value.step)))
        if isinstance(value, Items | Table):
            if value not in self.copies:
                self.copies[value] = self._copy(value, self._paths.heap.read(value))
            return self.copies[value]
        if isinstance(value, (Traced, *MODELS)):
            raise _OpenError(value)
        return value

    def _copy(self, record: Items | Table, content: Slots | Entries) -> Any:
        if isinstance(content, Slots) and isinstance(record, Items):
            if content.present:
                raise _OpenError(record)
            items = list(map(self.real, content.items))
            return items if record.kind is list else deque(items, record.most)
        assert isinstance(content, Entries)
        if record.kind is not dict and content.twin is not None:
            return content.twin if record.kind is type(content.twin) else record.kind(content.twin)
        if record.kind is not dict or not set(content.present) <= {FALSE, TRUE}:
            raise _OpenError(record)
        entries = zip(content.keys, content.values, content.present, strict=True)
        return {self.real(key): self.real(value) for key, value, there in entries if there}

    def binding(self, given: Binding) -> Binding:
        keywords = {name: self.real(value) for name, value in given.keywords.items()}
        return Binding(list(map(self.real, given.arguments)), keywords)


def is_fixed(value: Any) -> bool:
    """Tell whether a value is Python's own through and through."""
    if isinstance(value, tuple):
        return all(map(is_fixed, value))
    if type(value) is slice:
        return is_fixed((value.start, value.stop, value.step))
    return not isinstance(value, (Traced, *MODELS))


def has_real_form(paths: Paths, given: Binding, plain: bool = False) -> bool:
    """Tell whether arguments are fixed. `plain` ones are also inert, and hold no record."""
    export = _Export(paths, {})
    try:
        arguments, keywords = export.binding(given)
    except _OpenError:
        return False
    outer = {id(each) for each in (*given.arguments, *given.keywords.values())}
    flat = all(id(record) in outer for record in export.copies)
    return not plain or (flat and purity.is_inert((*arguments, *keywords.values())))


def call_foreign(paths: Paths, function: Any, given: Binding, pure: bool | None = None) -> Any:
    """Call real code, or refuse.

    >>> import math
    >>> from revkit_lite.tracing.trace import trace
    >>> trace(lambda x: math.isqrt(x) == 1, [2], None).graph.planes([0b1010, 0b1100], 15)
    [14]
    """
    return _call(paths, function, given, purity.is_pure(function) if pure is None else pure, {}, 1)


def _name(function: Any) -> str:
    return str(getattr(function, "__qualname__", type(function).__name__))


def _call(
    paths: Paths, function: Any, given: Binding, pure: bool, chosen: dict[int, Any], cases: int
) -> Any:
    export = _Export(paths, chosen, tabulates=pure)
    try:
        real = export.binding(given)
    except _OpenError as error:
        return _split(paths, function, given, pure, chosen, cases, error.value)
    pure = pure and purity.is_inert((*real.arguments, *real.keywords.values()))
    if export.integers and pure:
        return _tabulated(paths, function, given, chosen, list(export.integers.values()))
    if export.integers:
        raise _not_modelled(function)
    unconditional = paths.heap.is_unconditional()
    if not (pure or unconditional):
        raise UntraceableError(
            f"it calls {_name(function)} under a condition on the inputs, where code that is not "
            "modelled must be known to have no side effect"
        )
    counts = [sys.getrefcount(copy) for copy in export.copies.values()]
    outcome = _outcome(function, real, read_only=not unconditional)
    kept = [sys.getrefcount(copy) for copy in export.copies.values()]
    for record, before, after in zip(export.copies, counts, kept, strict=True):
        if after > before and not pure:
            raise UntraceableError(f"{_name(function)} keeps a {record.kind.__name__} of the trace")
        if after > before:
            record.sealed = f"{_name(function)} still holds it"
    if not pure:
        _take_back(paths, export)
    if isinstance(outcome[0], Raised):
        paths.throw(outcome[0])
    return _adopted(paths, outcome, 0, pure)


def _not_modelled(function: Any) -> UntraceableError:
    return UntraceableError(
        f"{_name(function)} is not modelled for values that depend on the inputs"
    )


def _split(
    paths: Paths,
    function: Any,
    given: Binding,
    pure: bool,
    chosen: dict[int, Any],
    cases: int,
    value: Any,
) -> Any:
    """Call again for each thing that one part of the arguments can be."""
    if isinstance(value, Either):
        cases *= len(paths.options(value))
    elif isinstance(value, Items):
        cases *= len(paths.heap.read(value).items)

    def again(case: Any = value) -> Any:
        known = chosen if case is value else chosen | {id(value): case}
        return _call(paths, function, given, pure, known, cases)

    if cases > MAX_CASES:
        raise UntraceableError(
            f"{_name(function)} needs fixed values, and these have too many cases"
        )
    if isinstance(value, Either | Numeral):
        return paths.cases(value, again)
    if pure and isinstance(value, Integer):
        return paths.kinds(value, again)
    if pure and isinstance(value, Items):
        return dense(paths, value, again)
    if isinstance(value, Traced | Items | Table):
        raise _not_modelled(function)
    kind = type_of(value).__name__
    raise UntraceableError(f"{_name(function)} is not modelled, and may not be given this {kind}")


def _outcome(function: Any, real: Binding, read_only: bool) -> list[Any]:
    """Return the result or the exception, as the only item of a list that alone refers to it."""
    arguments, keywords = real
    if read_only:
        arguments = list(map(_read_only, arguments))
        keywords = {name: _read_only(value) for name, value in keywords.items()}
    try:
        with warnings.catch_warnings(action="ignore") if read_only else np.errstate(all="ignore"):
            return [function(*arguments, **keywords)]
    except Exception as error:
        if read_only and "read-only" in str(error):
            raise UntraceableError("it changes an array under a condition on the inputs") from None
        return [Raised(type(error), f"it raises {error!r}")]


def _read_only(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_read_only, value))
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return value


def _tabulated(
    paths: Paths, function: Any, given: Binding, chosen: dict[int, Any], integers: list[Integer]
) -> Any:
    words, ranges = paths.words, [bounds(each.number) for each in integers]
    widths = [(high - low).bit_length() for low, high in ranges]
    if 1 << sum(widths) > MAX_TABLE_ROWS:
        kinds = ", ".join(
            type_of(each).__name__ for each in given.arguments if type(each) is not Either
        )
        raise UntraceableError(f"{_name(function)}({kinds}) {NEEDS_FIXED}")
    index: Number = 0
    axes = []
    for each, (low, high), width in zip(integers, ranges, widths, strict=True):
        offset = words.and_(words.subtract(each.number, low), (1 << width) - 1)
        index = words.or_(words.shift_left(index, width), offset)
        axes.append([type_of(each)(min(low + k, high)) for k in range(1 << width)])
    rows: list[Any] = []
    for values in product(*axes):
        export = _Export(paths, chosen | dict(zip(map(id, integers), values, strict=True)))
        rows += _outcome(function, export.binding(given), read_only=True)
    failures = {row.kind: row for row in reversed(rows) if isinstance(row, Raised)}
    for kind, raised in failures.items():
        fails = [isinstance(row, Raised) and row.kind is kind for row in rows]
        paths.throw_if(paths.truth(picked(words, fails, index)), kind, raised.problem)
    results = [_adopted(paths, rows, k, True) for k in range(len(rows))]
    filler = next((row for row in results if not isinstance(row, Raised)), None)
    results = [filler if isinstance(row, Raised) else row for row in results]
    if len(rows) > MAX_CASES and not set(map(type, results)) <= INTEGER_KINDS:
        kind_name = type_of(filler).__name__
        raise UntraceableError(f"it makes a {kind_name} of a number that has too many values")
    return picked(words, results, index)


def _references(holder: Sequence[Any], position: int) -> int:
    return sys.getrefcount(holder[position])


_UNSHARED = _references([[]], 0)


def _adopted(paths: Paths, holder: Sequence[Any], position: int, pure: bool) -> Any:
    """A container or an iterator that nothing else refers to becomes the traced code's own."""
    if _references(holder, position) > _UNSHARED:
        return holder[position]
    value = holder[position]
    if isinstance(value, Iterator):
        return ForeignStream(paths.heap, value, pure)
    if type(value) in (list, deque, tuple):
        items = [_adopted(paths, value, k, pure) for k in range(len(value))]
        if type(value) is tuple:
            return tuple(items)
        return Items(paths.heap, Slots(items), type(value), getattr(value, "maxlen", None))
    if type(value) in (dict, set, frozenset) and purity.is_inert(list(value)):
        table = Table(paths.heap, type(value))
        _fill(table.content, value, lambda key: _adopted(paths, value, key, pure))
        return table
    return value


def _fill(entries: Entries, real: Any, value_at: Callable[[Any], Any]) -> None:
    entries.keys, entries.present = list(real), [TRUE] * len(real)
    entries.values = list(map(value_at, real)) if type(real) is dict else [None] * len(real)
    entries.index = {key: k for k, key in enumerate(real)}
    entries.twin = None if type(real) is dict else real


def _take_back(paths: Paths, export: _Export) -> None:
    """Let each record have what foreign code made of its copy, as `random.shuffle` does."""
    originals = {id(copy): record for record, copy in export.copies.items()}

    def back(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple.__new__(type(value), map(back, value))
        return originals.get(id(value), value)

    for record, copy in export.copies.items():
        if isinstance(record, Items):
            record.changes += 1
            paths.heap.write(record).items = list(map(back, copy))
        else:
            _fill(paths.heap.write(record), copy, partial(lambda d, key: back(d[key]), copy))
