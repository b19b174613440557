"""Functions under `functools.cache`. The real cache is never touched."""

from functools import partial
from typing import Any, NamedTuple

from revkit_lite.ir.graph import FALSE
from revkit_lite.tracing.models.tables import same
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.records import Builtin, type_of
from revkit_lite.tracing.state.heap import SymbolicState
from revkit_lite.tracing.state.paths import REFUSED, Paths
from revkit_lite.tracing.state.values import Integer, either, is_integer


class _CachedCall(NamedTuple):
    given: tuple[Any, ...]  # which keeps their identities in use
    result: Any
    state: SymbolicState


def cached(paths: Paths, function: Any, typed: Any = False) -> Builtin:
    """Return a function that is traced once for the same arguments, where that result holds.

    It must change nothing, and nothing that it read or made may change later. The real cache also
    takes 1 and True for one key, so they must give equal results. Then it makes no difference
    whether that cache has a result.
    """
    known: dict[Any, _CachedCall] = {}
    by_types: dict[
        Any, dict[Any, list[_CachedCall]]
    ] = {}  # and first by what the real keys never mix

    def call(*arguments: Any, **keywords: Any) -> Any:
        given = (*arguments, *keywords.values())
        key = (*keywords, *map(_identity, given))
        if earlier := known.get(key):
            everywhere = is_fixed((function, earlier.result, *given))
            if everywhere or earlier.state in paths.heap.state.lineage():
                return earlier.result
        with paths.heap.cached_call():
            result = paths.call(function, *arguments, **keywords)
        outer, types = tuple(map(type_of, given)), _types(given)
        is_apart = typed is True or (outer == (int,) and not keywords)
        alike = by_types.setdefault((*keywords, len(given), outer if is_apart else ()), {})
        for other in (x for kinds, calls in alike.items() if kinds != types for x in calls):
            result = _agreed(paths, other, given, result)
        known[key] = _CachedCall(given, result, paths.heap.state)
        alike.setdefault(types, []).append(known[key])
        return result

    return Builtin(call)


def _agreed(paths: Paths, earlier: _CachedCall, given: tuple[Any, ...], result: Any) -> Any:
    """Return a result, given a call with other types that may have left its own in the cache."""
    is_hit = paths.words.both(same(paths, earlier.given, given), earlier.state.condition)
    if is_hit != FALSE:
        differs = paths.words.both(is_hit, same(paths, earlier.result, result) ^ 1)
        problem = "a cached function gives two results for keys that are equal, such as 1 and True"
        paths.forbid(differs, f"{REFUSED}: {problem}")
    return either(paths.heap.settled(is_hit), earlier.result, result)


def _types(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value), *map(_types, value)
    return tuple(value.kinds) if type(value) is Integer else (type_of(value),)


def _identity(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value), *map(_identity, value)
    plain = type(value) is str or (is_integer(value) and type(value) is not Integer)
    return (type(value), value) if plain else id(value)


def lru_cache(paths: Paths, maxsize: Any = 128, typed: Any = False) -> Builtin:
    """Return `functools.lru_cache(...)`, which is given a function or a size."""
    if maxsize is None or is_integer(maxsize):
        return Builtin(partial(cached, paths, typed=typed))
    return cached(paths, maxsize)
