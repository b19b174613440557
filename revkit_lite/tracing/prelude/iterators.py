"""Functions that make an iterator. Each takes hold of its source at once, and reads it lazily."""

import itertools
import operator
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import NOTHING, base, overrides, refuse, same

_END = object()  # a default for `next`, which takes NOTHING to mean that it has none


def by_next(source: Any) -> Any:
    while True:
        try:
            item = source.__next__()
        except StopIteration:
            return
        yield item


def map_(function: Any, /, *sources: Any) -> Any:
    if len(sources) == 1:
        return (function(item) for item in sources[0])
    return (function(*row) for row in zip(*sources, strict=False))


def starmap(function: Any, rows: Any, /) -> Any:
    return (function(*row) for row in rows)


def filter_(test: Any, items: Any, /) -> Any:
    return (item for item in items if (item if test is None else test(item)))


def filterfalse(test: Any, items: Any, /) -> Any:
    return (item for item in items if not (item if test is None else test(item)))


def compress(data: Any, selectors: Any) -> Any:
    return (item for item, keep in zip(data, selectors, strict=False) if keep)


def enumerate_(iterable: Any, start: Any = 0) -> Any:
    def pairs(items: Any, number: Any) -> Any:
        for item in items:
            yield number, item
            number = number + 1

    return pairs(iter(iterable), operator.index(start))


def zip_(*sources: Any, strict: Any = False) -> Any:
    def rows(first: Any = (), *others: Any) -> Any:
        for item in first:
            row: Any = (item,)
            for other in others:
                if (item := next(other, _END)) is _END:
                    if strict:
                        raise ValueError("zip's arguments differ in length")
                    return
                row += (item,)
            yield row
        if strict and any(next(other, _END) is not _END for other in others):
            raise ValueError("zip's arguments differ in length")

    return rows(*[iter(source) for source in sources])


def zip_longest(*sources: Any, fillvalue: Any = None) -> Any:
    def rows(iterators: Any) -> Any:
        while True:
            row = [next(each, _END) for each in iterators]
            if all(item is _END for item in row):
                return
            yield tuple([fillvalue if item is _END else item for item in row])

    return rows([iter(source) for source in sources])


def reversed_(items: Any, /) -> Any:
    def backward(items: Any, position: Any) -> Any:
        while 0 <= position < len(items):
            yield items[position]
            position = position - 1

    if overrides(items, "__reversed__"):
        return items.__reversed__()
    if isinstance(items, list | dict):
        items = base(items)
    is_indexed_anew = overrides(items, "__getitem__") or overrides(items, "__len__")
    if isinstance(items, range) or (isinstance(items, tuple | str | bytes) and not is_indexed_anew):
        return iter(items[::-1])
    if not hasattr(items, "__getitem__") or isinstance(items, dict):
        return iter(list(items)[::-1]) if hasattr(items, "__reversed__") else refuse("reversed")
    if hasattr(items, "__reversed__") and not hasattr(items, "append"):
        return items.__reversed__()
    return backward(items, len(items) - 1)


def chain(*sources: Any) -> Any:
    return from_iterable(sources)


def from_iterable(sources: Any, /) -> Any:
    return (item for source in sources for item in source)


def accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Any:
    def totals(items: Any, total: Any) -> Any:
        if total is not NOTHING:
            yield total
        for item in items:
            total = item if total is NOTHING else (func or operator.add)(total, item)
            yield total

    return totals(iter(iterable), NOTHING if initial is None else initial)


def pairwise(iterable: Any, /) -> Any:
    def pairs(items: Any, last: Any) -> Any:
        for item in items:
            if last is not NOTHING:
                yield last, item
            last = item

    return pairs(iter(iterable), NOTHING)


def takewhile(test: Any, iterable: Any, /) -> Any:
    def front(items: Any) -> Any:
        for item in items:
            if not test(item):
                return
            yield item

    return front(iter(iterable))


def dropwhile(test: Any, iterable: Any, /) -> Any:
    def back(items: Any, started: bool) -> Any:
        for item in items:
            if started := started or not test(item):
                yield item

    return back(iter(iterable), False)


def islice(iterable: Any, /, *ends: Any) -> Any:
    def part(items: Any, start: Any, stop: Any, step: Any) -> Any:
        last = None if stop is None else max(start, stop) - 1
        for position, item in enumerate(() if last == -1 else items):
            if position >= start and (position - start) % step == 0:
                yield item
            if position == last:
                return

    start, stop, step = (None, *ends, None) if len(ends) == 1 else (*ends, None)[:3]
    if (start or 0) < 0 or (stop or 0) < 0 or (step is not None and step < 1):
        raise ValueError("islice takes no negative bounds")
    return part(iter(iterable), start or 0, stop, step or 1)


def batched(iterable: Any, n: Any) -> Any:
    def batches(items: Any) -> Any:
        while batch := tuple(islice(items, n)):
            yield batch

    return batches(iter(iterable))


def count(start: Any = 0, step: Any = 1) -> Any:
    while True:
        yield start
        start = start + step


def repeat(object: Any, times: Any = NOTHING) -> Any:
    return (object for _ in (count() if times is NOTHING else range(times)))


def cycle(iterable: Any, /) -> Any:
    def rounds(items: Any, saved: Any) -> Any:
        for item in items:
            saved.append(item)
            yield item
        while saved:
            yield from saved

    return rounds(iter(iterable), [])


def product(*sources: Any, repeat: Any = 1) -> Any:
    pools = [tuple(source) for source in sources] * repeat
    rows = itertools.product(*[range(len(pool)) for pool in pools])
    return (tuple([pools[k][place] for k, place in enumerate(row)]) for row in rows)


def choices(real: Any, iterable: Any, /, *arguments: Any, **keywords: Any) -> Any:
    """Let the real `permutations` or `combinations` choose among the items' places."""
    pool = tuple(iterable)
    return (tuple([pool[k] for k in row]) for row in real(range(len(pool)), *arguments, **keywords))


def by_index(items: Any) -> Any:
    for index in count():
        try:
            item = items[index]
        except IndexError:
            return
        yield item


def until(function: Any, sentinel: Any) -> Any:
    while not same(item := function(), sentinel):
        yield item


def tee(iterable: Any, n: Any = 2, /) -> Any:
    source = iter(iterable)
    seen: Any = []

    def copy() -> Any:
        for position in count():
            if position == len(seen):
                if (item := next(source, _END)) is _END:
                    return
                seen.append(item)
            yield seen[position]

    if n < 0:
        raise ValueError("n must be >= 0")
    return tuple([copy() for _ in range(n)])


def groupby(iterable: Any, key: Any = None) -> Any:
    """All groups read one source, and one item of it may be waiting with its key."""
    source = iter(iterable)
    waiting: Any = None
    newest = 0  # only that group still yields

    def has_item() -> bool:
        nonlocal waiting
        if waiting is None and (item := next(source, _END)) is not _END:
            waiting = (item if key is None else key(item)), item
        return waiting is not None

    def group(number: Any, shared: Any) -> Any:
        nonlocal waiting
        while number == newest and has_item() and same(shared, waiting[0]):
            item, waiting = waiting[1], None
            yield item

    def groups() -> Any:
        nonlocal waiting, newest
        while has_item():
            shared = waiting[0]
            yield shared, group(newest, shared)
            newest = newest + 1
            while has_item() and same(shared, waiting[0]):
                waiting = None

    return groups()


def merge(*iterables: Any, key: Any = None, reverse: Any = False) -> Any:
    """Merge two at a time. Of equal items, those of an earlier iterable come first."""
    if len(iterables) < 2:
        yield from chain(*iterables)
        return
    first, rest = iter(iterables[0]), merge(*iterables[1:], key=key, reverse=reverse)
    a: Any = next(first, _END)
    b: Any = next(rest, _END)
    while a is not _END or b is not _END:
        takes_b = a is _END
        if a is not _END and b is not _END:
            x, y = (a, b) if key is None else (key(a), key(b))
            takes_b = x < y if reverse else y < x
        yield b if takes_b else a
        a, b = (a, next(rest, _END)) if takes_b else (next(first, _END), b)
