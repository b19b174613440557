"""Python's operators: each picks the model for its operands."""

import numbers
from collections import deque
from collections.abc import Collection
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.ir.graph import FALSE
from revkit_lite.tracing.models import sequences, strings
from revkit_lite.tracing.models.arrays import elementwise, indexing, terms
from revkit_lite.tracing.models.objects import class_attribute, special_method, stands_for
from revkit_lite.tracing.objects import integers, purity, reals
from revkit_lite.tracing.objects.copies import has_real_form, is_fixed
from revkit_lite.tracing.objects.foreign import call_with, unless_refused
from revkit_lite.tracing.objects.integers import COMPARISONS, MIRRORED, is_pythons, real_operator
from revkit_lite.tracing.objects.records import (
    MODELS,
    Array,
    Binding,
    Bound,
    Builtin,
    HashTable,
    Items,
    Stream,
    made,
    type_of,
)
from revkit_lite.tracing.prelude import buffers, formats, special_methods
from revkit_lite.tracing.state.outside import Count
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import (
    INTEGER_KINDS,
    MISSING,
    REALS,
    Integer,
    String,
    UntraceableError,
    boolean,
    is_integer,
    kinds_of,
    number_of,
)
from revkit_lite.tracing.state.words import any_one

_NEVER_EQUAL = (type(None), str, bytes, tuple, list, deque, dict, set, frozenset, range)
_WITHOUT_IDENTITY = {str, bytes, float, *INTEGER_KINDS} - {bool, np.bool_}
_BUILT_IN = (int, float, list, tuple, dict, set)
_SETS = (set, frozenset)
_USES_A_COUNT = "it uses a count that earlier calls have changed"


def as_integer(value: Any, name: str) -> Any:
    """A subclass of int, such as an IntEnum, is an int unless it defines the operator anew."""
    if isinstance(value, int) and not is_integer(value):
        names = f"__{name}__", f"__{MIRRORED.get(name, 'r' + name)}__"
        if all(class_attribute(type(value), each) is vars(int).get(each) for each in names):
            return int(value)
    return value


def binary(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Apply the operator whose special method has this name."""
    if type(a) is Count or type(b) is Count:
        if name in ("add", "sub") and all(type(x) is Count or is_pythons(x) for x in (a, b)):
            return Count()
        raise UntraceableError(_USES_A_COUNT)
    if type(a) is Integer or type(b) is Integer:
        a, b = as_integer(a, name), as_integer(b, name)
        is_whole = is_integer(a) and is_integer(b) and name in integers.OPERATORS
        if is_whole and not (name == "pow" and reals.takes(paths, name, a, b)):
            return integers.binary(paths, name, a, b)
    if name == "mod" and type(a) is str and not is_fixed(b) and paths.shortcuts.take():
        return paths.call(formats.percent, a, b)
    if type(a) is bytearray and stands_for(b) in (bytes, bytearray) and not is_fixed(b):
        return binary(name, paths, paths.call(buffers.Bytes, a), b)
    if tries := _methods_to_try(name, a, b):
        return _first_answer(paths, tries, partial(_declined, name, a, b))
    if reals.takes(paths, name, a, b):
        return reals.binary(paths, name, a, b)
    if String in (type(a), type(b)):
        return strings.binary(paths, name, a, b)
    if name == "ne" and _methods_to_try("eq", a, b):
        return negation(paths, binary("eq", paths, a, b))
    return _built_in(name, paths, a, b)


def _methods_to_try(name: str, a: Any, b: Any) -> list[tuple[Any, Any, Any]]:
    """Return the calls of special methods written in Python, in the order that Python has."""
    mirrored, left, right = MIRRORED.get(name, f"r{name}"), type_of(a), type_of(b)
    own, other = special_method(a, name), special_method(b, mirrored)
    if left is right and name not in COMPARISONS:
        other = None
    tries = ([(own, a, b)] if own else []) + ([(other, b, a)] if other else [])
    if other and left is not right and issubclass(right, left) and len(_types_of(a)) == 1:
        overrides = other is not special_method(a, mirrored) or name in COMPARISONS
        return tries[::-1] if overrides else tries
    if other and not own and not _leaves_it_to(a, b, name):
        raise UntraceableError(
            f"__{name}__ of a {left.__name__} is not modelled on a {right.__name__}"
        )
    return tries


def _types_of(value: Any) -> Collection[type]:
    return kinds_of(value) if type(value) is Integer else [type_of(value)]


def _leaves_it_to(a: Any, b: Any, name: str) -> bool:
    """Tell whether a's own operator, which is not in Python, is sure to decline b."""
    method = class_attribute(type_of(a), f"__{name}__")
    modest = method is MISSING or method is vars(object).get(f"__{name}__")
    built_in = set(_types_of(a)) <= {int, bool, float, list, tuple, dict, set, type(None)}
    if type_of(a) is bytes and type_of(b) is buffers.Bytes:  # which answers as bytes would
        return True
    return modest or (built_in and not issubclass(type_of(b), _BUILT_IN))


def _first_answer(paths: Paths, tries: list[Any], otherwise: Any) -> Any:
    if not tries:
        return otherwise()

    def unless_declined(answer: Any) -> Any:
        return _first_answer(paths, tries[1:], otherwise) if answer is NotImplemented else answer

    return paths.cases(paths.call(*tries[0]), unless_declined, numerals=True)


def _declined(name: str, a: Any, b: Any) -> Any:
    """No method had an answer, so objects are equal only to themselves."""
    settled = all(
        _compares_by_identity(x, y) or (special_method(x, name) and not isinstance(x, _BUILT_IN))
        for x, y in ((a, b), (b, a))
    )
    if name in ("eq", "ne") and settled and not (family_of(a) and family_of(a) is family_of(b)):
        return (a is b) == (name == "eq")
    kinds = f"a {type_of(a).__name__} and a {type_of(b).__name__}"
    raise UntraceableError(f"no __{name}__ that is modelled takes {kinds}")


def family_of(value: Any) -> type | None:
    """Return the built-in kind of container whose operators a value has."""
    kind = type_of(value)
    if kind in _SETS:
        return set
    return tuple if issubclass(kind, tuple) else kind if kind in (list, deque, dict) else None


def _built_in(name: str, paths: Paths, a: Any, b: Any) -> Any:
    first, second = family_of(a), family_of(b)
    if name == "add" and first is second and first in (list, tuple):
        return sequences.joined(paths, a, b)
    for sequence, family, times in ((a, first, b), (b, second, a)):
        if name == "mul" and family in (list, tuple) and is_integer(times):
            return sequences.repeated(paths, sequence, times)
    if has_real_form(paths, Binding((a, b), {}), plain=True):
        return call_with(paths, real_operator(name), a, b)
    if first and first is second and (model := special_methods.OPERATORS.get((first, name))):
        return paths.call(model, a, b)
    if np.ndarray in (type_of(a), type_of(b)):
        return _on_arrays(name, paths, a, b)
    if name in COMPARISONS and (answer := _unlike_comparison(name, paths, a, b)) is not MISSING:
        return answer
    return call_with(paths, real_operator(name), a, b)


def _on_arrays(name: str, paths: Paths, *operands: Any) -> Any:
    model = partial(elementwise.by_operator, name)
    if name == "matmul":
        model = partial(terms.through, np.matmul)
    return unless_refused(model, real_operator(name), paths, *operands)


def _unlike_comparison(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Compare values of different families, or return `MISSING` if that is not modelled."""
    for own, other, how in ((a, b, name), (b, a, MIRRORED[name])):
        if type(own) is Integer and is_pythons(own):
            rational = isinstance(other, numbers.Rational) and purity.is_pure_class(type(other))
            sympys = rational and type(other).__module__.startswith("sympy") and how in ("eq", "ne")
            if type(other) in (float, Fraction) or sympys:
                return integers.against_real(paths, how, own, other)
    if name in ("eq", "ne") and all(map(_compares_by_identity, (a, b), (b, a))):
        return (a is b) == (name == "eq")
    return MISSING


def _compares_by_identity(value: Any, other: Any) -> bool:
    if is_integer(value):
        return is_pythons(value) or other is None
    if isinstance(value, Stream | Bound | Builtin) or stands_for(value) is not type_of(value):
        return other is None
    kind = type_of(value)
    plain = kind in _NEVER_EQUAL or class_attribute(kind, "__eq__") is vars(object)["__eq__"]
    return plain or family_of(value) is tuple


def in_place(name: str, paths: Paths, a: Any, b: Any) -> Any:
    """Apply an operator such as `+=`."""
    if method := special_method(a, f"i{name}"):
        return _first_answer(paths, [(method, a, b)], partial(binary, name, paths, a, b))
    if is_integer(a) or class_attribute(stands_for(a), f"__i{name}__") is MISSING:
        return binary(name, paths, a, b)
    if type(a) is Array and name in elementwise.OPERATORS:
        return elementwise.in_place(name, paths, a, b)
    if model := special_methods.IN_PLACE.get((family_of(a), name)):
        paths.call(model, made(a), b)
        return a
    return call_with(paths, real_operator(f"i{name}"), a, b)


def unary(name: str, paths: Paths, value: Any) -> Any:
    """Apply neg, pos, invert or abs."""
    if type(value) is Integer:
        return integers.unary(paths, name, value)
    if type(value) in REALS:
        return reals.unary(paths, name, value)
    if type(value) is Array:
        return _on_arrays(name, paths, value)
    method = special_method(value, name)
    return paths.call(method, value) if method else call_with(paths, real_operator(name), value)


def truth(paths: Paths, value: Any = False) -> Any:
    """Return `bool(value)`."""
    if type(value) is Integer:
        return boolean(paths.words, paths.truth(value))
    if type(value) in REALS:
        return reals.binary(paths, "ne", value, 0)
    if type(value) is String:
        return len(value) > 0
    if method := special_method(value, "bool") or special_method(value, "len"):
        return boolean(paths.words, paths.truth(paths.call(method, value)))
    if type(value) is Array:
        return boolean(paths.words, paths.truth(indexing.item(paths, value)))
    if isinstance(value, Items | HashTable):
        content = paths.heap.read(value)
        present = content.conditions() if isinstance(value, Items) else content.present
        return boolean(paths.words, any_one(paths.words, present))
    if isinstance(value, (tuple, *MODELS)):
        return not isinstance(value, tuple) or len(value) > 0
    computed = type(value).__module__ != "builtins" and hasattr(value, "__bool__")
    return call_with(paths, bool, value) if computed else bool(value)


def negation(paths: Paths, value: Any) -> Any:
    """Return `not value`."""
    return boolean(paths.words, paths.truth(value) ^ 1)


def identical(paths: Paths, a: Any, b: Any) -> Any:
    """Return `a is b`. Among numbers and tuples, only True and False have an identity."""
    if type(a) is Count or type(b) is Count:
        raise UntraceableError(_USES_A_COUNT)
    if type(a) is Integer or type(b) is Integer:
        if not (is_integer(a) and is_integer(b)):
            return False
        if kinds_of(a).keys() & kinds_of(b).keys() <= {bool}:
            bools = paths.words.both(*(kinds_of(x).get(bool, FALSE) for x in (a, b)))
            equal = paths.words.equal(number_of(a), number_of(b))
            return boolean(paths.words, paths.words.both(bools, equal))
    elif type_of(a) is not type_of(b) or not (
        isinstance(a, tuple) or type_of(a) in _WITHOUT_IDENTITY
    ):
        return a is b
    elif is_fixed((a, b)) and a != b:
        return False
    raise UntraceableError(f'"is" is not modelled on a {type_of(a).__name__}; use ==')
