"""Functions under `functools.cache`. The real cache is never touched."""

from functools import partial
from typing import Any

from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.records import Native
from revkit_lite.tracing.state.heap import World
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import Integer, is_integer


def cached(paths: Paths, function: Any) -> Native:
    """Return a function that is traced once for the same arguments, where that result holds.

    It must change nothing, and nothing that it read or made may change later. So whether the real
    cache has a result makes no difference.
    """
    known: dict[Any, tuple[Any, World, Any]] = {}

    def call(*arguments: Any, **keywords: Any) -> Any:
        given = (*arguments, *keywords.values())
        key = (*keywords, *map(_identity, given))
        if key in known:
            result, world, _ = known[key]
            everywhere = is_fixed((function, result, *given))
            if everywhere or world in paths.heap.world.lineage():
                return result
        with paths.heap.cached_call():
            result = paths.call(function, *arguments, **keywords)
        known[key] = result, paths.heap.world, given  # the last keeps their identities in use
        return result

    return Native(call)


def _identity(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value), *map(_identity, value)
    plain = type(value) is str or (is_integer(value) and type(value) is not Integer)
    return (type(value), value) if plain else id(value)


def lru_cache(paths: Paths, maxsize: Any = 128, typed: Any = False) -> Native:
    """Return `functools.lru_cache(...)`, which is given a function or a size."""
    if maxsize is None or is_integer(maxsize):
        return Native(partial(cached, paths))
    return cached(paths, maxsize)
