"""Context managers. A foreign one is really entered, and really left even if the trace stops."""

import threading
import warnings
from typing import Any

import numpy as np

from revkit_lite.tracing.models.objects import class_attribute
from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.records import type_of
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import MISSING, UntraceableError

_LOCKS = (type(threading.Lock()), type(threading.RLock()))


def _is_idle(manager: Any) -> bool:
    """Tell whether a manager cannot change a result."""
    if type(manager) is np.errstate:
        settings = (getattr(manager, slot, None) for slot in vars(np.errstate)["__slots__"])
        if any(setting in ("raise", "call", "log") for setting in settings):
            raise UntraceableError("an errstate that acts on errors is not modelled")
        return True
    if type(manager) is warnings.catch_warnings:
        return not vars(manager)["_record"] and vars(manager)["_filter"] is None
    return type(manager) in _LOCKS


def _method(paths: Paths, manager: Any, name: str) -> Any:
    if (method := class_attribute(type_of(manager), name)) is MISSING:
        paths.throw(Raised(TypeError, f"a {type_of(manager).__name__} is no context manager"))
    return method


def enter(paths: Paths, manager: Any) -> Any:
    """Start a `with` statement.

    >>> from contextlib import nullcontext
    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> def function(x):
    ...     with nullcontext(x) as same:
    ...         return same
    >>> traced = BooleanFunction.from_python(function, [1])
    >>> graph_of(traced).outputs
    (2,)
    """
    if _is_idle(manager):
        return True if type(manager) in _LOCKS else None
    method = _method(paths, manager, "__enter__")
    value = paths.call(method, manager)
    is_foreign = not hasattr(method, "__code__") or purity.is_library(method.__code__)
    if is_foreign and is_fixed(manager) and paths.heap.is_unconditional():
        paths.entered.append(manager)
    return value


def leave(paths: Paths, manager: Any, *exception: Any) -> Any:
    """End a `with` statement. A true result swallows the exception."""
    if _is_idle(manager):
        return None
    value = paths.call(_method(paths, manager, "__exit__"), manager, *exception)
    if paths.entered and paths.entered[-1] is manager and paths.heap.is_unconditional():
        paths.entered.pop()
    return value
