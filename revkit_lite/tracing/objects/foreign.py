"""The one door to code that is not modelled. No traced value goes through it.

A pure function may be called anywhere. If its arguments depend on the inputs but have few values,
it is called on each, and the results form a table. Any other function is called only with fixed
arguments. Under a condition on the inputs it must be contained, and change only what no other
state can see.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import compress, product
from typing import Any, NoReturn

import numpy as np

from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import Export, OpenError, adopted, take_back
from revkit_lite.tracing.objects.ownership import (
    Loan,
    is_changeable,
    is_data,
    mutable_parts,
    title_after,
)
from revkit_lite.tracing.objects.records import Array, Binding, HashTable, Items, type_of
from revkit_lite.tracing.objects.slots import dense
from revkit_lite.tracing.state.paths import MAX_CASES, NEEDS_FIXED, Paths, Raised, check_cases
from revkit_lite.tracing.state.values import (
    INTEGER_KINDS,
    Either,
    Integer,
    Numeral,
    Traced,
    UntraceableError,
    picked,
)

MAX_TABLE_ROWS = 1 << 16  # each is one call of the real code
_IN_PYTHON = "write that step in Python, on integers or bytes"


def call_foreign(paths: Paths, function: Any, given: Binding, pure: bool | None = None) -> Any:
    """Call real code, or refuse.

    >>> import math
    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda x: math.isqrt(x) == 1, [2])
    >>> graph_of(traced).planes([0b1010, 0b1100], 15)
    [14]
    """
    return _call(paths, function, given, purity.is_pure(function) if pure is None else pure, {}, 1)


def call_with(paths: Paths, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """The same, for a function whose purity is looked up."""
    return call_foreign(paths, function, Binding(arguments, keywords))


def unless_refused(model: Any, real: Any, paths: Paths, /, *arguments: Any, **keywords: Any) -> Any:
    """Apply a model, or else tabulate the real function. If both fail, the model says why."""
    for k, value in enumerate(arguments):
        if type(value) is Integer and len(value.kinds) > 1:
            again = partial(unless_refused, model, real, paths, *arguments[:k], **keywords)
            return paths.kinds(value, lambda case: again(case, *arguments[k + 1 :]))  # noqa: B023
    try:
        return by_model(model, paths, *arguments, **keywords)
    except UntraceableError:
        with suppress(UntraceableError):
            return call_with(paths, real, *arguments, **keywords)
        raise


def by_model(model: Any, paths: Paths, /, *arguments: Any, **keywords: Any) -> Any:
    """Apply a model, which may take fewer kinds of arguments than the real function."""
    try:
        return model(paths, *arguments, **keywords)
    except TypeError as error:
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise UntraceableError("a call with these arguments is not modelled") from None


def _name(function: Any) -> str:
    return str(getattr(function, "__qualname__", type(function).__name__))


def _call(
    paths: Paths, function: Any, given: Binding, pure: bool, chosen: dict[int, Any], cases: int
) -> Any:
    export = Export(paths, chosen, tabulates=pure)
    try:
        real = export.binding(given)
    except OpenError as error:
        return _split(paths, function, given, pure, chosen, cases, error.value)
    pure = pure and purity.is_inert((*real.arguments, *real.keywords.values()))
    if export.arrays and (not pure or _asks_for_layout(real)):
        raise _not_modelled(function)
    if export.integers and pure:
        for array in export.arrays:
            array.storage.sealed = f"{_name(function)} may have given a view of it"
        return _tabulated(paths, function, given, chosen, list(export.integers.values()))
    if export.integers:
        raise _not_modelled(function)
    return _called_once(paths, function, real, export, pure)


def _called_once(paths: Paths, function: Any, real: Binding, export: Export, pure: bool) -> Any:
    """Call a function on real arguments, and take in its result and what it has changed."""
    lent: dict[Any, Any] = {**export.copies, **export.arrays}
    name = _name(function)
    parts = _mutable_parts(function, real, export)
    contained = pure or purity.is_contained(function)
    title = title_after(paths, parts, pure) if contained else None
    real, loans = _shielded(paths, function, real, parts, pure)
    reaches = paths.foreign_objects if parts else ()  # all that a call with a title can read
    if not pure and any(not title or place.owner in reaches for place in paths.outside.changed):
        raise UntraceableError(f"{name} could read what the trace has changed outside")
    copies = [*lent.values(), *(loan.copy for loan in loans)]
    before = list(map(sys.getrefcount, copies))
    paths.heap.changes += bool(parts or not pure)
    outcome = _outcome(function, real)
    kept = [old < new for old, new in zip(before, map(sys.getrefcount, copies), strict=True)]
    is_reader = contained and isinstance(outcome[0], Iterator)  # it only reads what it keeps
    keeps_a_loan = any(kept[len(lent) :]) and not is_reader
    if keeps_a_loan or not all(loan.is_intact() for loan in loans):
        raise UntraceableError(f"it calls {name} under a condition, on data that others can see")
    if not (pure or is_reader):
        if record := next(compress(lent, kept), None):
            raise UntraceableError(f"{name} keeps a {record.kind.__name__} of the trace")
        take_back(paths, export)
    for record in compress(lent, kept):
        (record.storage if isinstance(record, Array) else record).sealed = f"{name} still holds it"
    if isinstance(outcome[0], Raised):
        paths.throw(outcome[0])
    return adopted(paths, outcome, 0, pure or (is_reader and not parts), title)


def _shielded(
    paths: Paths, function: Any, real: Binding, parts: list[Any], pure: bool
) -> tuple[Binding, list[Loan]]:
    """Return arguments through which a call cannot change what other states see, or refuse."""
    if paths.heap.is_unconditional():
        return real, []
    shared = [part for part in parts if not is_changeable(paths, part)]
    if pure:
        return _replaced(real, {id(part): _read_only(part) for part in shared}), []
    if not (purity.is_contained(function) and _can_be_lent(real, shared)):
        raise UntraceableError(
            f"it calls {_name(function)} under a condition on the inputs, where code that is not "
            "modelled may change only what was made there"
        )
    loans = {id(part): Loan(part) for part in shared}
    return _replaced(real, {key: loan.copy for key, loan in loans.items()}), list(loans.values())


def is_safe_here(paths: Paths, function: Any, given: Binding) -> bool:
    """Tell whether a function is contained, and could be called on these arguments here."""
    export = Export(paths, {})
    try:
        real = export.binding(given)
    except OpenError:
        return False
    parts = _mutable_parts(function, real, export)
    shared = [part for part in parts if not is_changeable(paths, part)]
    return purity.is_contained(function) and not export.arrays and _can_be_lent(real, shared)


def _mutable_parts(function: Any, real: Binding, export: Export) -> list[Any]:
    lent = [*export.copies.values(), *export.arrays.values()]
    return list(mutable_parts([function, *real.arguments, *real.keywords.values()], lent))


def _can_be_lent(real: Binding, parts: list[Any]) -> bool:
    """Tell whether some parts are data, and arguments by themselves, so that copies will do."""
    arguments = set(map(id, (*real.arguments, *real.keywords.values())))
    return all(id(part) in arguments and is_data(part) for part in parts)


def _replaced(real: Binding, others: dict[int, Any]) -> Binding:
    def other(value: Any) -> Any:
        return tuple(map(other, value)) if type(value) is tuple else others.get(id(value), value)

    keywords = {name: other(value) for name, value in real.keywords.items()}
    return Binding(list(map(other, real.arguments)), keywords) if others else real


def _asks_for_layout(given: Binding) -> bool:
    """numpy's orders A and K follow an array's layout in memory, which a copy may not have."""
    values = (*given.arguments, *given.keywords.values())
    return any(type(value) is str and value.upper() in ("A", "K") for value in values)


def _not_modelled(function: Any) -> UntraceableError:
    return UntraceableError(
        f"{_name(function)} is not modelled for values that depend on the inputs; {_IN_PYTHON}"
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
    elif isinstance(value, Numeral):
        low, high = bounds(value.integer.number)
        cases *= min(high - low + 1, MAX_CASES)  # its text says so, if it alone has too many
    elif isinstance(value, Items):
        cases *= len(paths.heap.read(value).items)

    def again(case: Any = value) -> Any:
        known = chosen if case is value else chosen | {id(value): case}
        return _call(paths, function, given, pure, known, cases)

    check_cases(cases)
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
    if isinstance(value, Traced | Items | HashTable):
        raise _not_modelled(function)
    kind = getattr(type_of(value), "STANDS_FOR", type_of(value)).__name__
    problem = f"{_name(function)} is not modelled, and may not be given this {kind}"
    raise UntraceableError(f"{problem}; {_IN_PYTHON}")


def _outcome(function: Any, real: Binding) -> list[Any]:
    """Return the result or the exception, as the only item of a list that alone refers to it."""
    try:
        with np.errstate(all="ignore"):
            return [function(*real.arguments, **real.keywords)]
    except Exception as error:
        if "read-only" in str(error):
            raise UntraceableError(
                "it changes an array or a dict under a condition on the inputs, or in a way that "
                "is not modelled"
            ) from None
        error.__context__ = error.__cause__ = error.__traceback__ = None  # they hold the arguments
        plain = all(map(purity.is_immutable, error.args))
        return [Raised(type(error), f"it raises {error!r}", holder=error if plain else None)]


def _read_only(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    return defaultdict(_refuse_a_key, value) if type(value) is defaultdict else value


def _refuse_a_key() -> NoReturn:
    raise ValueError("this dict is read-only")


def _tabulated(
    paths: Paths, function: Any, given: Binding, chosen: dict[int, Any], integers: list[Integer]
) -> Any:
    words, ranges = paths.words, [bounds(each.number) for each in integers]
    widths = [(high - low).bit_length() for low, high in ranges]
    if 1 << sum(widths) > MAX_TABLE_ROWS:
        kinds = ", ".join(
            type_of(each).__name__ for each in given.arguments if type(each) is not Either
        )
        advice = f"give it at most {MAX_TABLE_ROWS:,} values, or {_IN_PYTHON}"
        raise UntraceableError(f"{_name(function)}({kinds}) {NEEDS_FIXED}; {advice}")
    index: Number = 0
    axes = []
    for each, (low, high), width in zip(integers, ranges, widths, strict=True):
        offset = words.and_(words.subtract(each.number, low), (1 << width) - 1)
        index = words.or_(words.shift_left(index, width), offset)
        axes.append([type_of(each)(min(low + k, high)) for k in range(1 << width)])
    rows: list[Any] = []
    parts = mutable_parts((*given.arguments, *given.keywords.values()))
    views = {id(part): _read_only(part) for part in parts}
    for values in product(*axes):
        export = Export(paths, chosen | dict(zip(map(id, integers), values, strict=True)))
        real = export.binding(given)
        rows += _outcome(function, _replaced(real, views))
    failures = {row.kind: row for row in reversed(rows) if isinstance(row, Raised)}
    for kind, raised in failures.items():
        fails = [isinstance(row, Raised) and row.kind is kind for row in rows]
        paths.throw_if(paths.truth(picked(words, fails, index)), kind, raised.problem)
    results = [adopted(paths, rows, k, True) for k in range(len(rows))]
    filler = next((row for row in results if not isinstance(row, Raised)), None)
    results = [filler if isinstance(row, Raised) else row for row in results]
    if len(rows) > MAX_CASES and not set(map(type, results)) <= INTEGER_KINDS:
        kind_name = type_of(filler).__name__
        raise UntraceableError(f"it makes a {kind_name} of a number that has too many values")
    return picked(words, results, index)
