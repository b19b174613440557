"""Read sequences whose index, or whose very items, depend on the inputs."""

from array import array
from collections import deque
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from typing import Any

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects.records import Items, Slots
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import String, either, integer, picked
from revkit_lite.tracing.state.words import WordRecorder, one_of

_MAX_INDEX_BITS = 16  # each place that it can name takes a selection
_SEQUENCES = (list, tuple, str, bytes, bytearray, range, deque, array)


def slots_of(paths: Paths, value: Any) -> Slots | None:
    """Return the items of a built-in sequence, which must not be changed."""
    if isinstance(value, Items):
        slots: Slots = paths.heap.read(value)
        return slots
    if type(value) in _SEQUENCES or type(value) is String:
        return Slots(value)
    kind: Any = next((kind for kind in _SEQUENCES if isinstance(value, kind)), None)
    return kind and Slots(list(kind.__iter__(value)))  # past the methods of its subclass


def length(words: WordRecorder, slots: Slots) -> Number:
    """Return how many items are there."""
    if slots.present is None:
        return len(slots.items)
    flags = (words.number(there) for there in slots.present if there != TRUE)
    sure: Number = slots.present.count(TRUE)
    return reduce(words.add, flags, sure)


def item_at(paths: Paths, slots: Slots, index: Number) -> Any:
    """Return `items[index]`.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> traced = BooleanFunction.from_python(lambda x: [k for k in (0, 1, 2) if k <= x][-1], [2])
    >>> last = graph_of(traced)
    >>> last.planes([0b1010, 0b1100], 15)
    [2, 12]
    """
    words, index = paths.words, position_in(paths, slots, index)
    if slots.present is not None:
        return _by_rank(words, slots, index)
    reach = min(len(slots.items) - 1, bounds(index)[1])
    if not isinstance(index, int):
        check_limit("bits of an index", reach.bit_length(), _MAX_INDEX_BITS)
    return picked(words, slots.items, index)


def position_in(paths: Paths, slots: Slots, index: Number) -> Number:
    """Return an index as counted from the start, and raise where it is outside the items."""
    words, size = paths.words, length(paths.words, slots)
    if isinstance(index, int) and isinstance(size, int) and -size <= index < size:
        return index % size
    outside = one_of(words, words.less(index, words.subtract(0, size)), words.less(index, size) ^ 1)
    problem = f"an index is outside a table of {len(slots.items)} entries"
    paths.throw_if(outside if len(slots.items) else TRUE, IndexError, problem)
    if bounds(index)[0] < 0:
        return words.add(index, words.select(words.less(index, 0), size, 0))
    return index


def _by_rank(words: WordRecorder, slots: Slots, index: Number) -> Any:
    """The item wanted is the first that is there and has `index` or more before it."""
    flags = [words.number(there) for there in slots.conditions()]
    before = accumulate([words.number(FALSE), *flags], words.add)
    *earlier, (result, _, _) = zip(slots.items, slots.conditions(), before, strict=False)
    for item, there, rank in reversed(earlier):
        result = either(words.both(there, words.less(rank, index) ^ 1), item, result)
    return result


def with_all_items(paths: Paths, slots: Slots, work: Callable[[list[Any]], Any]) -> Any:
    """Apply some work to the items that are there, once for each number of them."""
    if slots.present is None:
        return work(list(slots.items))
    size = length(paths.words, slots)
    items = [_by_rank(paths.words, slots, index) for index in range(bounds(size)[1])]
    return paths.fixed(integer(size), lambda count: work(items[:count]))


def dense(paths: Paths, record: Items, work: Callable[[], Any]) -> Any:
    """Do some work in states in which a list has a fixed length."""
    if paths.heap.read(record).present is None:
        return work()
    return with_all_items(paths, paths.heap.read(record), partial(_refill, paths, record, work))


def _refill(paths: Paths, record: Items, work: Callable[[], Any], items: list[Any]) -> Any:
    slots = changing(paths, record)
    slots.items, slots.present = items, None
    return work()


def changing(paths: Paths, record: Items) -> Slots:
    """Return a list's content for the current state to change."""
    record.changes += 1
    slots: Slots = paths.heap.write(record)
    return slots
