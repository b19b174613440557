"""Functions that consume an iterable."""

import operator
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import (
    NOTHING,
    added_up,
    is_plain,
    members,
    refuse,
    returned,
)


def sum_(items: Any, /, start: Any = 0) -> Any:
    """From the first float on, Python corrects the rounding, so it must add those itself."""
    rest: Any = None
    for item in members(items):
        if rest is None and not isinstance(item, float):
            start = start + item
        elif rest is None:
            rest = [item]
        else:
            rest.append(item)
    return start if rest is None else added_up(rest, start)


def prod(items: Any, /, *, start: Any = 1) -> Any:
    for item in members(items):
        start = start * item
    return start


def product_from(items: Any, start: Any = 1) -> Any:
    return prod(items, start=start)


def call(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    return function(*arguments, **keywords)


def sumprod(first: Any, second: Any, /) -> Any:
    return sum(a * b for a, b in zip(first, second, strict=True))


def any_(items: Any, /) -> bool:
    for item in members(items):  # noqa: SIM110
        if item:
            return True
    return False


def all_(items: Any, /) -> bool:
    for item in members(items):  # noqa: SIM110
        if not item:
            return False
    return True


def _extreme(beats: Any, given: Any, key: Any, default: Any) -> Any:
    items = given[0] if len(given) == 1 else given
    best = best_key = NOTHING
    for item in members(items) if key is None else items:
        item_key = item if key is None else key(item)
        if best is NOTHING or beats(item_key, best_key):
            best, best_key = item, item_key
    if best is not NOTHING:
        return best
    if default is NOTHING:
        raise ValueError("min or max of no items")
    return default


def min_(*given: Any, key: Any = None, default: Any = NOTHING) -> Any:
    return _extreme(operator.lt, given, key, default)


def max_(*given: Any, key: Any = None, default: Any = NOTHING) -> Any:
    return _extreme(operator.gt, given, key, default)


def reduce(function: Any, items: Any, /, initial: Any = NOTHING) -> Any:
    for item in items:
        initial = item if initial is NOTHING else function(initial, item)
    if initial is NOTHING:
        raise TypeError("reduce of no items")
    return initial


def next_(iterator: Any, default: Any = NOTHING, /) -> Any:
    if iter(iterator) is not iterator:
        refuse("next of something that is not its own iterator")
    for item in iterator:
        return item
    if default is NOTHING:
        value = returned(iterator)
        raise StopIteration if value is None else StopIteration(value)
    return default


def list_(items: Any = (), /) -> Any:
    return [item for item in items]  # noqa: C416


def set_(items: Any = (), /) -> Any:
    return {item for item in members(items)}  # noqa: C416


def dict_(source: Any = (), /, **named: Any) -> Any:
    result: Any = {}
    result.update(source, **named)
    return result


def fromkeys(keys: Any, value: Any = None, /) -> Any:
    return {key: value for key in keys}  # noqa: C420


def sorted_(items: Any, /, *, key: Any = None, reverse: Any = False) -> Any:
    """Sort by a network of neighbours' swaps, which is stable as Python's own sort is.

    >>> sorted_(["bb", "a", "cc"], key=len, reverse=True)
    ['bb', 'cc', 'a']
    """
    result = list(tuple(members(items) if key is None else items))  # noqa: C414
    keys = result if key is None else [key(item) for item in result]
    if is_plain(keys):
        pairs = tuple(enumerate(keys))
        ranked = sorted(pairs, key=operator.itemgetter(1), reverse=reverse)
        return [result[place] for place, _ in ranked]
    if any(isinstance(each, set | frozenset | float) for each in keys):
        refuse("sorting by keys that may have no order")
    for end in range(1, len(result)):
        for k in range(end, 0, -1):
            if keys[k - 1] < keys[k] if reverse else keys[k] < keys[k - 1]:
                result[k - 1], result[k] = result[k], result[k - 1]
                if keys is not result:
                    keys[k - 1], keys[k] = keys[k], keys[k - 1]
    return result


class _Key:
    def __init__(self, compare: Any, obj: Any) -> None:
        self._compare, self.obj = compare, obj

    def __lt__(self, other: Any) -> Any:
        return self._compare(self.obj, other.obj) < 0

    def __gt__(self, other: Any) -> Any:
        return self._compare(self.obj, other.obj) > 0

    def __eq__(self, other: Any) -> Any:
        return self._compare(self.obj, other.obj) == 0


def cmp_to_key(mycmp: Any) -> Any:
    return lambda obj: _Key(mycmp, obj)


def nsmallest(n: Any, iterable: Any, key: Any = None) -> Any:
    return sorted(iterable, key=key)[: max(n, 0)]


def nlargest(n: Any, iterable: Any, key: Any = None) -> Any:
    return sorted(iterable, key=key, reverse=True)[: max(n, 0)]


def _bisect(goes_left: Any, items: Any, low: Any, high: Any, key: Any) -> Any:
    if low < 0:
        raise ValueError("lo must be non-negative")
    if low >= (high := len(items) if high is None else high):
        return low
    middle = (low + high) // 2
    if goes_left(items[middle] if key is None else key(items[middle])):
        return _bisect(goes_left, items, low, middle, key)
    return _bisect(goes_left, items, middle + 1, high, key)


def bisect_left(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> Any:
    return _bisect(lambda item: not item < x, a, lo, hi, key)


def bisect_right(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> Any:
    return _bisect(lambda item: x < item, a, lo, hi, key)
