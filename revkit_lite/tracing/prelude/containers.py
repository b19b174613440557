"""Containers and heaps of the standard library, spelt with lists and dicts."""

from collections import Counter, OrderedDict
from typing import Any

from revkit_lite.tracing.prelude.dicts import DefaultDict


class Ordered(DefaultDict):
    STANDS_FOR: type = OrderedDict

    def __init__(self, /, *source: Any, **named: Any) -> None:
        super().__init__(None, *source, **named)

    def move_to_end(self, key: Any) -> None:
        self._table[key] = self._table.pop(key)


class CounterModel(DefaultDict):
    STANDS_FOR: type = Counter

    def __init__(self, items: Any = (), /, **counts: Any) -> None:
        super().__init__()
        self.update = self._add
        self._add(items)
        self._add(counts)

    def _add(self, items: Any) -> None:
        for key in items:
            self[key] += items[key] if hasattr(items, "keys") else 1

    def __getitem__(self, key: Any) -> Any:
        return self._table.get(key, 0)

    def __delitem__(self, key: Any) -> None:
        self._table.pop(key, None)

    def total(self) -> Any:
        return sum(self._table.values())


def _lift(heap: Any, place: Any, item: Any) -> None:
    """Put an item at a place of a heap, or as far above it as it belongs."""
    if place and item < heap[parent := (place - 1) // 2]:
        heap[place] = heap[parent]
        _lift(heap, parent, item)
    else:
        heap[place] = item


def _sink(heap: Any, place: Any, item: Any) -> None:
    """Move a gap down along the lesser children, and then let an item rise from there."""
    if (child := 2 * place + 1) >= len(heap):
        _lift(heap, place, item)
    elif child + 1 < len(heap) and not heap[child] < heap[child + 1]:
        heap[place] = heap[child + 1]
        _sink(heap, child + 1, item)
    else:
        heap[place] = heap[child]
        _sink(heap, child, item)


def heappush(heap: Any, item: Any, /) -> None:
    heap.append(item)
    _lift(heap, len(heap) - 1, item)


def heappop(heap: Any, /) -> Any:
    least, last = heap[0], heap.pop()
    if heap:
        _sink(heap, 0, last)
    return least
