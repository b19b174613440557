"""Built-in functions and methods that the prelude cannot spell."""

import functools
import operator
from collections import deque
from collections.abc import Callable
from copy import copy as shallow_copy
from functools import partial, reduce
from types import MemberDescriptorType, ModuleType, SimpleNamespace
from typing import Any, cast

import numpy as np

from revkit_lite.ir.word_builder import bounds
from revkit_lite.tracing.models import attributes, objects, operators, tables
from revkit_lite.tracing.models.sequences import index_of, items_of
from revkit_lite.tracing.objects import integers, reals
from revkit_lite.tracing.objects.copies import has_real_form, is_fixed
from revkit_lite.tracing.objects.foreign import MAX_TABLE_ROWS, call_foreign, call_with
from revkit_lite.tracing.objects.records import (
    Array,
    Binding,
    Builtin,
    Function,
    HashTable,
    Instance,
    Items,
    Slots,
    Stream,
    made,
    new_list,
    type_of,
)
from revkit_lite.tracing.prelude import lists, ranges, reductions, texts
from revkit_lite.tracing.state.paths import MAX_CASES, NEEDS_FIXED, Paths, Raised
from revkit_lite.tracing.state.values import (
    MISSING,
    REALS,
    Integer,
    String,
    UntraceableError,
    boolean,
    integer,
    is_integer,
    number_of,
)

_PLACEHOLDER = getattr(functools, "Placeholder", MISSING)  # from Python 3.14 on


def as_int(function: Any, method: str, paths: Paths, /, *arguments: Any, **keywords: Any) -> Any:
    """Apply a function that leaves an int as it is, such as `int` or `math.floor`."""
    if len(arguments) == 1 and not keywords:
        (value,) = arguments
        if type(value) is Integer and (
            integers.is_pythons(value)
            or function is int
            or (function is operator.index and np.bool_ not in value.kinds)
        ):
            return integer(value.number)
        if type(value) in REALS and function is not operator.index:
            return integer(reals.whole(paths, function, value))
        if special := objects.special_method(value, method):
            return paths.call(special, value)
    if function is int and arguments and type(arguments[0]) is String:
        return paths.call(texts.int_, *arguments, **keywords)
    return call_with(paths, function, *arguments, **keywords)


def of_number(name: str, paths: Paths, value: Any, /) -> Any:
    """Apply `bit_count` or `bit_length`."""
    if not is_integer(value):
        return call_with(paths, getattr(int, name), value)
    return integer(getattr(paths.words, name)(number_of(value)))


def int_method(name: str, paths: Paths, a: Any, b: Any, /) -> Any:
    """Return `a.__add__(b)` and its like, which decline all but Python's integers."""
    if integers.is_pythons(a) and integers.is_pythons(b):
        return operators.binary(name, paths, integer(number_of(a)), integer(number_of(b)))
    return call_with(paths, getattr(int, f"__{name}__"), a, b)


def own_item(kind: Any, paths: Paths, owner: Any, index: Any, /) -> Any:
    """Return `list.__getitem__(owner, index)` or its like, which a subclass cannot override."""
    if type_of(owner) is kind:
        return paths.call(operator.getitem, owner, index)
    return call_with(paths, kind.__getitem__, owner, index)


def harmless(function: Any, paths: Paths, /, *arguments: Any) -> Any:
    """Call a function that is not pure, but changes nothing that a result could depend on."""
    return call_foreign(paths, function, Binding(arguments, {}), pure=True)


def filter_warnings(paths: Paths, action: Any, /, *arguments: Any, **keywords: Any) -> None:
    """A filter matters only if it turns warnings into exceptions."""
    if type(action) is not str or action == "error":
        raise UntraceableError("warnings that raise are not modelled")


def numpy_item(paths: Paths, value: Any, /) -> Any:
    """Return `value.item()`."""
    if type(value) is not Integer:
        return call_with(paths, np.generic.item, value)
    return integer(value.number, bool if type_of(value) is np.bool_ else int)


def numpy_cast(kind: type, paths: Paths, /, *arguments: Any) -> Any:
    """Return `np.uint8(value)` and its like."""
    if len(arguments) == 1 and type(arguments[0]) is Integer:
        return integers.numpy_cast(kind, paths, arguments[0])
    return call_with(paths, kind, *arguments)


def divmod_(paths: Paths, a: Any, b: Any, /) -> Any:
    """Return `divmod(a, b)`."""
    if (is_integer(a) and is_integer(b)) or type(a) in REALS or type(b) in REALS:
        return tuple(operators.binary(name, paths, a, b) for name in ("floordiv", "mod"))
    special = objects.special_method(a, "divmod")
    return paths.call(special, a, b) if special else call_with(paths, divmod, a, b)


def pow_(paths: Paths, base: Any, exp: Any, mod: Any = None) -> Any:
    """Return `pow(base, exp, mod)`."""
    operands = base, exp, mod
    if mod is None:
        return operators.binary("pow", paths, base, exp)
    if special := objects.special_method(base, "pow"):
        return paths.call(special, *operands)
    plain = all(map(integers.is_pythons, operands))
    if plain and is_fixed((exp, mod)) and exp < 0 and mod > 1 and _is_no_table(base, exp, mod):
        power = number_of(base) if exp == -1 else paths.words.power(number_of(base), -exp, mod)
        return integer(integers.inverse(paths, power, mod))
    if not plain or is_fixed(operands) or bounds(number_of(exp)).high < 0:
        return call_with(paths, pow, *operands)
    return integer(integers.power(paths, *map(number_of, operands)))


def _is_no_table(base: Any, exponent: int, modulus: int) -> bool:
    """Tell whether an inverse has too many values for a table, or is as good a table itself."""
    low, high = bounds(number_of(base))
    is_as_good = exponent == -1 and modulus <= MAX_TABLE_ROWS
    return high - low >= (MAX_CASES if is_as_good else MAX_TABLE_ROWS)


def range_(paths: Paths, /, *ends: Any) -> Any:
    """Return `range(...)`, whose length must have a small bound."""
    if is_fixed(ends) or not 1 <= len(ends) <= 3:
        return call_with(paths, range, *ends)
    start, stop, step = map(index_of, (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3])
    (first, last), (least, most), (low, high) = bounds(start), bounds(stop), bounds(step)
    upward = -((first - most) // max(low, 1)) if high > 0 else 0
    downward = -((least - last) // max(-high, 1)) if low < 0 else 0
    if (count := max(upward, downward)) > MAX_CASES:
        raise UntraceableError(f"range {NEEDS_FIXED}")
    return paths.call(ranges.RangeModel, *map(integer, (start, stop, step)), count)


def slice_(paths: Paths, /, *ends: Any) -> slice:
    """Return `slice(...)`."""
    return slice(*ends)


def tuple_(paths: Paths, items: Any = (), /) -> Any:
    """Return `tuple(items)`."""
    return items_of(paths, items, tuple)


def new_tuple(paths: Paths, kind: Any, items: Any = (), /) -> Any:
    """Return `tuple.__new__(kind, items)`, as a named tuple calls it."""
    if kind is not tuple and not hasattr(kind, "_fields"):
        raise UntraceableError("among the subclasses of tuple, only named tuples are modelled")
    return items_of(paths, items, partial(tuple.__new__, kind))


def new_object(paths: Paths, kind: Any, /) -> Any:
    """Return `object.__new__(kind)`."""
    if not objects.is_modelled_class(kind):
        raise UntraceableError(f"the class {kind.__name__} is not modelled")
    return Instance(paths.heap, kind)


def deque_(paths: Paths, iterable: Any = (), maxlen: Any = None) -> Any:
    """Return `deque(iterable, maxlen)`."""
    if maxlen is not None and (type(maxlen) is not int or maxlen < 0):
        raise UntraceableError("a deque's maxlen must be a fixed count")
    result = Items(paths.heap, Slots([]), deque, maxlen)
    paths.call(lists.extend, result, iterable)
    return result


def frozenset_(paths: Paths, items: Any = (), /) -> Any:
    """Return `frozenset(items)`."""
    if has_real_form(paths, Binding([items], {}), plain=True):
        return call_with(paths, frozenset, items)
    result = paths.call(reductions.set_, items)
    result.kind, paths.heap.write(result).twin = frozenset, None
    return result


def copy(paths: Paths, value: Any, /) -> Any:
    """Return a shallow copy."""
    kind = type_of(value)
    if kind is deque:
        return deque_(paths, value, value.most if isinstance(value, Items) else value.maxlen)
    if type(value) is Array:
        return paths.call(np.array, value)
    if _is_copied_plainly(value):
        twin = Instance(paths.heap, kind)
        twin.content.update(paths.heap.read(value))
        return twin
    if kind in (list, dict, set):
        return paths.call(kind, value)
    if is_integer(value) or kind in (tuple, frozenset) or type(value) in REALS:
        return value
    return call_foreign(paths, shallow_copy, Binding([value], {}), pure=True)


def _is_copied_plainly(value: Any) -> bool:
    """Tell whether a value is an object whose class leaves copying to Python."""
    hooks = "copy deepcopy reduce reduce_ex getstate setstate getnewargs getnewargs_ex new getattr"
    return (
        isinstance(value, Instance)
        and objects.stands_for(value) in (value.kind, SimpleNamespace)
        and all(
            objects.class_attribute(value.kind, name) is vars(object).get(name, MISSING)
            for name in (f"__{hook}__" for hook in hooks.split())
        )
    )


def attribute_names(paths: Paths, value: Any) -> tuple[str, ...]:
    """The model of the prelude's `attribute_names`."""
    if not _is_copied_plainly(value):
        raise UntraceableError(f"a deep copy of a {type_of(value).__name__} is not modelled")
    return tuple(paths.heap.read(value))


def change_set(
    model: Any, real: Callable[..., None], paths: Paths, table: Any, /, *others: Any
) -> None:
    """Apply `update` or its like. The set's order stays known only if its twin can do the same."""
    entries = paths.heap.write(made(table))
    twin, entries.twin = entries.twin, None
    paths.call(model, table, *others)
    if twin is not None and all(
        type(other) in (frozenset, set, tuple, range) and is_fixed(other) for other in others
    ):
        real(twin, *others)
        paths.heap.write(table).twin = twin


def members(paths: Paths, items: Any) -> Any:
    """The model of the prelude's `members`."""
    if isinstance(items, HashTable) and items.kind is not dict:
        keys = tables.keys_of(paths.heap.read(items))
        return new_list(paths, keys.items, keys.present)
    return items


def same(paths: Paths, a: Any, b: Any) -> Any:
    """The model of the prelude's `same`."""
    return boolean(paths.words, tables.same(paths, a, b))


def is_plain(paths: Paths, value: Any) -> bool:
    """The model of the prelude's `is_plain`."""
    return has_real_form(paths, Binding([value], {}), plain=True)


def refuse(paths: Paths, construct: str) -> None:
    """The model of the prelude's `refuse`."""
    raise UntraceableError(f"{construct} is not modelled")


def returned(paths: Paths, iterator: Any) -> Any:
    """The model of the prelude's `returned`."""
    return iterator.returned(paths) if isinstance(iterator, Stream) else None


def has_attribute(paths: Paths, owner: Any, name: str, /) -> Any:
    """Return `hasattr(owner, name)`."""
    if objects.special_method(owner, "getattr") or type(name) is not str:
        raise UntraceableError("hasattr is not modelled for this object")
    if type(owner) is Function and not name.startswith("__"):
        owner = attributes.attributes_of(paths, owner)
    if type(owner) is Raised and owner.holder is not None:
        owner = owner.holder
    if is_fixed(owner):
        paths.outside.note(vars(owner) if isinstance(owner, ModuleType) else owner, name)
        return hasattr(owner, name)
    if isinstance(owner, Instance) and objects.stands_for(owner) in (owner.kind, SimpleNamespace):
        own = paths.heap.read(owner).get(name, MISSING)
        found = objects.class_attribute(owner.kind, name)
        shared = found is not MISSING and type(found) is not MemberDescriptorType
        return paths.cases(own, lambda value: value is not MISSING or shared, numerals=True)
    return paths.kinds(owner, lambda case: hasattr(objects.stands_for(case), name))


def get_attribute(paths: Paths, owner: Any, name: Any, /, *default: Any) -> Any:
    """Return `getattr(owner, name, default)`."""
    present = paths.truth(has_attribute(paths, owner, name)) if default else True
    return paths.branch(
        int(present), partial(attributes.get_attribute, paths, owner, name), lambda: default[0]
    )


def partial_(paths: Paths, function: Any, /, *first: Any, **named: Any) -> Any:
    """Return `functools.partial(...)`."""

    def call(*rest: Any, **more: Any) -> Any:
        if sum(each is _PLACEHOLDER for each in first) > len(rest):
            paths.throw(Raised(TypeError, "a placeholder is given no argument"))
        later = iter(rest)
        filled = [next(later) if each is _PLACEHOLDER else each for each in first]
        return paths.call(function, *filled, *later, **named | more)

    return Builtin(call)


def by_getter(paths: Paths, getter: Any, value: Any, /) -> Any:
    """Apply an `itemgetter`, an `attrgetter` or a `methodcaller`."""

    def attribute(owner: Any, name: str) -> Any:
        return paths.call(getattr, owner, name)

    if isinstance(getter, operator.methodcaller):
        maker, given = cast(Any, getter).__reduce__()  # with keywords, a partial holds the name
        name, *arguments = tuple(getattr(maker, "args", ())) + given
        return paths.call(attribute(value, name), *arguments, **getattr(maker, "keywords", {}))
    if isinstance(getter, operator.itemgetter):
        parts = [paths.call(operator.getitem, value, key) for key in getter.__reduce__()[1]]
    else:
        parts = [reduce(attribute, path.split("."), value) for path in getter.__reduce__()[1]]
    return parts[0] if len(parts) == 1 else tuple(parts)
