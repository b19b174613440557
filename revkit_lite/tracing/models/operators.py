"""Python's operators and its protocols for containers: each picks the model for its operands."""

from __future__ import annotations

import numbers
import operator
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import numpy as np

from revkit_lite.ir.graph import FALSE
from revkit_lite.tracing.models import integers, purity, sequences, tables, text
from revkit_lite.tracing.models.foreign import call_foreign, has_real_form, is_fixed
from revkit_lite.tracing.models.integers import COMPARISONS, real_operator
from revkit_lite.tracing.models.objects import class_attribute, special_method, stands_for
from revkit_lite.tracing.models.records import (
    MODELS,
    Binding,
    Bound,
    Items,
    Native,
    Slots,
    Stream,
    Table,
    made,
    type_of,
)
from revkit_lite.tracing.models.slots import item_at, length, slots_of
from revkit_lite.tracing.models.streams import MAX_ROUNDS, Walk
from revkit_lite.tracing.paths import Paths, Raised
from revkit_lite.tracing.prelude import arrays, containers, iterators
from revkit_lite.tracing.values import (
    INTEGER_KINDS,
    MISSING,
    Integer,
    Numeral,
    Traced,
    UntraceableError,
    boolean,
    integer,
    is_integer,
    kinds_of,
    number_of,
)
from revkit_lite.tracing.words import one_of

_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}
_NEVER_EQUAL = (type(None), str, bytes, tuple, list, deque, dict, set, frozenset, range)
_WITHOUT_IDENTITY = {str, bytes, float, *INTEGER_KINDS} - {bool, np.bool_}
_SETS = (set, frozenset)


def _foreign(paths: Paths, function: Any, *arguments: Any) -> Any:
    return call_foreign(paths, function, Binding(arguments, {}))


def _as_integer(value: Any, name: str) -> Any:
    """A subclass of int, such as an IntEnum, is an int unless it defines the operator anew."""
    if isinstance(value, int) and not is_integer(value):
        names = f"__{name}__", f"__{_MIRRORED.get(name, 'r' + name)}__"
        if all(class_attribute(type(value), each) is vars(int).get(each) for each in names):
            return int(value)
    return value


def binary(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Apply the operator whose special method has this name."""
    if type(a) is Integer or type(b) is Integer:
        a, b = _as_integer(a, name), _as_integer(b, name)
        if is_integer(a) and is_integer(b) and name in integers.OPERATORS:
            return integers.binary(paths, name, a, b)
    mirrored = _MIRRORED.get(name, f"r{name}")
    tries = [(special_method(a, name), a, b), (special_method(b, mirrored), b, a)]
    if type_of(a) is type_of(b) and name not in COMPARISONS:
        del tries[1]
    elif type_of(a) is not type_of(b) and issubclass(type_of(b), type_of(a)):
        overrides = tries[1][0] is not special_method(a, mirrored)
        tries = tries[::-1] if overrides or name in COMPARISONS else tries
    if not any(method for method, _, _ in tries):
        if name == "ne" and (special_method(a, "eq") or special_method(b, "eq")):
            return negation(paths, binary("eq", paths, a, b))
        return _built_in(name, paths, a, b)
    if (
        tries[0][0] is None
        and isinstance(tries[0][1], np.ndarray | np.generic)
        and stands_for(b) is not np.ndarray
    ):
        raise UntraceableError(f"numpy's operators are not modelled on a {type_of(b).__name__}")
    return _first_answer(
        paths, [each for each in tries if each[0]], partial(_declined, name, paths, a, b)
    )


def _first_answer(paths: Paths, tries: list[Any], otherwise: Any) -> Any:
    if not tries:
        return otherwise()

    def unless_declined(answer: Any) -> Any:
        return _first_answer(paths, tries[1:], otherwise) if answer is NotImplemented else answer

    return paths.cases(paths.call(*tries[0]), unless_declined, numerals=True)


def _declined(name: str, paths: Paths, a: Any, b: Any) -> Any:
    if name in ("eq", "ne") and not any(
        isinstance(x, tuple | int) and not is_integer(x) and type(x) is not tuple for x in (a, b)
    ):
        return (a is b) == (name == "eq")
    raise UntraceableError(
        f"no __{name}__ takes a {type_of(a).__name__} and a {type_of(b).__name__}"
    )


def _family(value: Any) -> type | None:
    """Return the built-in kind of container whose operators a value has."""
    kind = type_of(value)
    if kind in _SETS:
        return set
    return tuple if issubclass(kind, tuple) else kind if kind in (list, deque, dict) else None


def _built_in(name: str, paths: Paths, a: Any, b: Any) -> Any:
    first, second = _family(a), _family(b)
    if name == "add" and first is second and first in (list, tuple):
        return sequences.joined(paths, a, b)
    for sequence, family, times in ((a, first, b), (b, second, a)):
        if name == "mul" and family in (list, tuple) and is_integer(times):
            return sequences.repeated(paths, sequence, times)
    if has_real_form(paths, Binding((a, b), {}), plain=True):
        return _foreign(paths, real_operator(name), a, b)
    if first and first is second and (model := containers.OPERATORS.get((first, name))):
        return paths.call(model, a, b)
    if np.ndarray in (type(a), type(b)) and name in arrays.OPERATORS:
        return paths.call(arrays.OPERATORS[name], a, b)
    if name in COMPARISONS and (answer := _unlike_comparison(name, paths, a, b)) is not MISSING:
        return answer
    return _foreign(paths, real_operator(name), a, b)


def _unlike_comparison(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Compare values of different families, or return `MISSING` if that is not modelled."""
    for own, other, how in ((a, b, name), (b, a, _MIRRORED[name])):
        if type(own) is Integer and integers.is_pythons(own):
            rational = isinstance(other, numbers.Rational) and purity.is_pure_class(type(other))
            sympys = rational and type(other).__module__.startswith("sympy") and how in ("eq", "ne")
            if type(other) in (float, Fraction) or sympys:
                return integers.against_real(paths, how, own, other)
    if name in ("eq", "ne") and all(map(_compares_by_identity, (a, b), (b, a))):
        return (a is b) == (name == "eq")
    return MISSING


def _compares_by_identity(value: Any, other: Any) -> bool:
    if is_integer(value):
        return integers.is_pythons(value) or other is None
    if isinstance(value, Stream | Bound | Native) or stands_for(value) is not type_of(value):
        return other is None
    kind = type_of(value)
    plain = kind in _NEVER_EQUAL or class_attribute(kind, "__eq__") is vars(object)["__eq__"]
    return plain or _family(value) is tuple


def in_place(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Apply an operator such as `+=`."""
    if method := special_method(a, f"i{name}"):
        return _first_answer(paths, [(method, a, b)], partial(binary, name, paths, a, b))
    if is_integer(a) or class_attribute(stands_for(a), f"__i{name}__") is MISSING:
        return binary(name, paths, a, b)
    if model := containers.IN_PLACE.get((_family(a), name)):
        paths.call(model, made(a), b)
        return a
    return _foreign(paths, real_operator(f"i{name}"), a, b)


def unary(name: str, paths: Paths, value: Any) -> Any:
    """Apply neg, pos, invert or abs."""
    if type(value) is Integer:
        return integers.unary(paths, name, value)
    method = special_method(value, name)
    return paths.call(method, value) if method else _foreign(paths, real_operator(name), value)


def truth(paths: Paths, value: Any = False) -> Any:
    """Return `bool(value)`."""
    if type(value) is Integer:
        return boolean(paths.words, paths.truth(value))
    if method := special_method(value, "bool") or special_method(value, "len"):
        return boolean(paths.words, paths.truth(paths.call(method, value)))
    if isinstance(value, Items | Table):
        content = paths.heap.read(value)
        present = content.conditions() if isinstance(value, Items) else content.present
        return boolean(paths.words, reduce(partial(one_of, paths.words), present, FALSE))
    if isinstance(value, (tuple, *MODELS)):
        return not isinstance(value, tuple) or len(value) > 0
    return _foreign(paths, bool, value) if isinstance(value, np.ndarray) else bool(value)


def negation(paths: Paths, value: Any) -> Any:
    """Return `not value`."""
    return boolean(paths.words, paths.truth(value) ^ 1)


def identical(paths: Paths, a: Any, b: Any) -> Any:
    """Return `a is b`. Among numbers and tuples, only True and False have an identity."""
    if type(a) is Integer or type(b) is Integer:
        if not (is_integer(a) and is_integer(b)):
            return False
        if kinds_of(a).keys() & kinds_of(b).keys() <= {bool}:
            bools = paths.words.both(*(kinds_of(x).get(bool, FALSE) for x in (a, b)))
            equal = paths.words.equal(number_of(a), number_of(b))
            return boolean(paths.words, paths.words.both(bools, equal))
    elif type(a) is not type(b) or not (isinstance(a, tuple) or type(a) in _WITHOUT_IDENTITY):
        return a is b
    elif is_fixed((a, b)) and a != b:
        return False
    raise UntraceableError(f'"is" is not modelled on a {type_of(a).__name__}; use ==')


def size(paths: Paths, value: Any) -> Any:
    """Return `len(value)`."""
    if method := special_method(value, "len"):
        return paths.call(method, value)
    if isinstance(value, Table):
        return integer(length(paths.words, tables.keys_of(paths.heap.read(value))))
    if isinstance(value, Items | tuple | list):
        return integer(length(paths.words, slots_of(paths, value) or Slots([])))
    return len(value) if type(value) in tables.TABLES else _foreign(paths, len, value)


def _is_table(value: Any) -> bool:
    return type_of(value) in tables.TABLES


def get_item(paths: Paths, owner: Any, index: Any) -> Any:
    """Return `owner[index]`."""
    if type(owner) is Numeral:
        return text.sliced(paths, owner, index)
    if method := special_method(owner, "getitem"):
        return paths.call(method, owner, index)
    if _is_table(owner) and type_of(owner) not in _SETS:
        return tables.item(paths, owner, index)
    if type(owner) is np.ndarray and not is_fixed(index):
        return _array_item(paths, owner, index)
    if type(owner) is range:  # which may be too long for `len`
        traced = type(index) is Integer
        return (
            paths.call(containers.range_item, owner, index)
            if traced
            else _foreign(paths, operator.getitem, owner, index)
        )
    slots, sliced = slots_of(paths, owner), type(index) is slice
    if slots and (
        _family(owner) in (list, tuple) if sliced else is_integer(_as_integer(index, "add"))
    ):
        return sequences.get(paths, owner, slots, index)
    return _foreign(paths, operator.getitem, owner, index)


def _array_item(paths: Paths, array: Any, index: Any) -> Any:
    """Whole numbers pick along one axis after another. A bool or a slice is left to numpy."""

    def picked(*parts: Any) -> Any:
        plain = all(
            is_integer(x) and kinds_of(x).keys().isdisjoint((bool, np.bool_)) for x in parts
        )
        if not plain or len(parts) > array.ndim:
            return _foreign(paths, operator.getitem, array, index)
        row = item_at(paths, Slots(array), number_of(parts[0]))
        return paths.call(operator.getitem, row, parts[1:]) if parts[1:] else row

    return paths.all_cases(index if type(index) is tuple else (index,), picked)


def set_item(paths: Paths, owner: Any, index: Any, value: Any) -> None:
    """Do `owner[index] = value`."""
    if method := special_method(owner, "setitem"):
        paths.call(method, owner, index, value)
    elif isinstance(made(owner), Items):
        paths.cases(index, lambda at: sequences.put(paths, owner, at, value))
    elif type_of(owner) is dict:
        tables.put(paths, owner, index, value)
    else:
        raise UntraceableError(f"setting an item of a {stands_for(owner).__name__} is not modelled")


def delete_item(paths: Paths, owner: Any, index: Any) -> None:
    """Do `del owner[index]`."""
    if isinstance(made(owner), Items):
        sequences.rearrange(operator.delitem, 1, paths, owner, index)
    elif type_of(owner) is dict:
        tables.item(paths, owner, index)
        tables.discard(paths, owner, index)
    else:
        raise UntraceableError(
            f"deleting an item of a {stands_for(owner).__name__} is not modelled"
        )


def contains(paths: Paths, owner: Any, value: Any) -> Any:
    """Return `value in owner`."""
    words, slots = paths.words, slots_of(paths, owner)
    if method := special_method(owner, "contains"):
        return boolean(words, paths.truth(paths.call(method, owner, value)))
    if _is_table(owner):
        return boolean(words, tables.find(paths, owner, value)[0])
    if has_real_form(paths, Binding((owner, value), {}), plain=True) or type(owner) is str:
        return _foreign(paths, operator.contains, owner, value)
    if type(owner) is range and is_integer(value):
        return paths.call(containers.in_range, owner.start, owner.stop, owner.step, value)
    if isinstance(owner, bytes | bytearray):
        return _foreign(paths, operator.contains, owner, value)
    if slots and is_integer(value) and all(map(is_integer, slots.items)):
        hits = map(
            words.both, slots.conditions(), (tables.same(paths, x, value) for x in slots.items)
        )
        return boolean(words, reduce(partial(one_of, words), hits, FALSE))
    return paths.call(
        containers.holds, owner.ravel() if type(owner) is np.ndarray else owner, value
    )


def iterate(paths: Paths, value: Any) -> Any:
    """Return `iter(value)`."""
    if isinstance(value, Stream):
        return value
    if method := special_method(value, "iter"):
        return paths.call(method, value)
    if isinstance(value, Table):
        return tables.walk(paths, value)
    if isinstance(value, Items):
        return Walk(paths.heap, partial(paths.heap.read, value), lambda: value.changes)
    if type(value) is range:
        return Walk(paths.heap, partial(Slots, value[: MAX_ROUNDS + 1]))
    if slots_of(paths, value) or (type(value) is np.ndarray and value.ndim):
        return Walk(paths.heap, partial(Slots, value))
    if _is_table(value) or type(value) in purity.VIEWS:
        return Walk(paths.heap, partial(Slots, list(value)))
    if isinstance(value, Traced):
        paths.throw(Raised(TypeError, "it iterates over an int"))
    if isinstance(value, Iterator):
        raise UntraceableError("it advances an iterator from outside, which the trace would use up")
    return call_foreign(paths, iter, Binding((value,), {}))


def stream_of(paths: Paths, iterator: Any) -> Stream:
    """Return the stream for a result of `iter`, which may be an object with `__next__`."""
    if not isinstance(iterator, Stream) and special_method(iterator, "next"):
        iterator = paths.call(iterators.by_next, iterator)
    if not isinstance(iterator, Stream):
        raise UntraceableError(f"a {type_of(iterator).__name__} is not modelled as an iterator")
    return iterator
