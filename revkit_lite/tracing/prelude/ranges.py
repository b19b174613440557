"""Ranges whose ends, or whose index, depend on the inputs."""

import operator
from typing import Any

from revkit_lite.tracing.prelude import lists
from revkit_lite.tracing.prelude.intrinsics import refuse


def holds(start: Any, stop: Any, step: Any, value: Any) -> Any:
    inside = start <= value < stop if step > 0 else stop < value <= start
    return bool(inside and (int(value) - start) % step == 0)


def _length(start: Any, stop: Any, step: Any) -> Any:
    return max(-((start - stop) // step), 0)


def item(items: Any, position: Any) -> Any:
    size, position = _length(items.start, items.stop, items.step), operator.index(position)
    if not -size <= position < size:
        raise IndexError("an index is outside a range")
    return items.start + items.step * (position + size if position < 0 else position)


class RangeModel:
    """A range with an end that depends on the inputs, and at most `most` items."""

    STANDS_FOR = range

    def __init__(self, start: Any, stop: Any, step: Any, most: int) -> None:
        if step == 0:
            raise ValueError("a range's step is zero")
        self.start, self.stop, self.step, self._most = start, stop, step, most

    def __len__(self) -> Any:
        return _length(self.start, self.stop, self.step)

    def __iter__(self) -> Any:
        items = (self.start + k * self.step for k in range(self._most))
        return (x for x in items if (x < self.stop if self.step > 0 else x > self.stop))

    def __getitem__(self, position: Any) -> Any:
        if not isinstance(position, slice):
            return item(self, position)
        if position != slice(None, None, -1):
            refuse("a slice of a range that depends on the inputs")
        last = self.start + (len(self) - 1) * self.step
        return RangeModel(last, self.start - self.step, -self.step, self._most)

    def __contains__(self, value: Any) -> Any:
        return lists.holds(self, value)
