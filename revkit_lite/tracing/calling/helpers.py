"""Offer the integers that go into a helper and come out of it to whoever may know their meaning."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from revkit_lite.ir.word_builder import Number, Word, WordBuilder
from revkit_lite.tracing.objects.records import Instance
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import Either, Integer, of_kinds

# Takes a helper's result and its arguments, and returns a word that is equal to that result.
Recognizer: TypeAlias = Callable[[WordBuilder, Word, Sequence[Word]], Number]


def as_recognized(
    paths: Paths, result: Any, arguments: Iterable[Any], recognize: Recognizer
) -> Any:
    """Return a result with each integer that it is or holds by its meaning."""
    if not (given := list(_words_among(paths, arguments))):
        return result

    def meant(value: Any) -> Any:
        found = _as_an_integer(paths, value)
        if found is None or not isinstance(found.number, Word):
            return value
        number = recognize(paths.words, found.number, given)
        return value if number == found.number else of_kinds(number, found.kinds)

    if type(result) is not Instance:
        return meant(result)
    for name, value in list(paths.heap.read(result).items()):
        if (new := meant(value)) is not value:
            paths.heap.own_copy(result)[name] = new
    return result


def _words_among(paths: Paths, arguments: Iterable[Any]) -> Iterator[Word]:
    """Yield the traced integers that are arguments, or attributes of one."""
    for argument in arguments:
        is_an_object = type(argument) is Instance
        for value in paths.heap.read(argument).values() if is_an_object else [argument]:
            found = _as_an_integer(paths, value)
            if found is not None and isinstance(found.number, Word):
                yield found.number


def _as_an_integer(paths: Paths, value: Any) -> Integer | None:
    side = value
    while type(side) is Either:  # a choice of other things may have too many cases to list
        side = side.one
    if type(side) not in (Integer, int):
        return None
    first, *others = paths.options(value)
    return first.value if type(first.value) is Integer and not others else None
