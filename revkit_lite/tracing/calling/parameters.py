"""Bind the arguments of a call to a function's parameters."""

import inspect
from typing import Any

from revkit_lite.tracing.models.tables import put
from revkit_lite.tracing.objects.records import Binding, Function, HashTable
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import MISSING


def bound(paths: Paths, function: Function, given: Binding) -> list[Any] | None:
    """Return the parameters' values, with `*args` and `**kwargs` last, or None on a mismatch."""
    code, count = function.code, function.code.co_argcount
    names = code.co_varnames[: count + code.co_kwonlyargcount]
    values = dict(zip(names[:count], given.arguments, strict=False))
    surplus, by_name = tuple(given.arguments[count:]), names[code.co_posonlyargcount :]
    named = {name: value for name, value in given.keywords.items() if name in by_name}
    others = {name: value for name, value in given.keywords.items() if name not in by_name}
    takes_surplus = bool(code.co_flags & inspect.CO_VARARGS)
    takes_others = bool(code.co_flags & inspect.CO_VARKEYWORDS)
    if values.keys() & named.keys() or (surplus and not takes_surplus):
        return None
    if others and not takes_others:
        return None
    defaults = dict(zip(reversed(names[:count]), reversed(function.defaults), strict=False))
    values = defaults | function.keyword_defaults | values | named
    result = [values.get(name, MISSING) for name in names] + ([surplus] if takes_surplus else [])
    if takes_others:
        result.append(table := HashTable(paths.heap, dict))
        for name, value in others.items():
            put(paths, table, name, value)
    return None if any(value is MISSING for value in result) else result
