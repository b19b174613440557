"""Real objects that the traced code has made through foreign code, such as a hash or a stream.

Such an object has one state for all states. So it may change only while a single state can see it.
Its *title* is an empty record that is as old as the oldest object with which it may share state,
and the heap says who can see that.

>>> import random
>>> from revkit_lite import BooleanFunction
>>> keyed = lambda x: x and random.Random(1).getrandbits(8)
>>> BooleanFunction.from_python(keyed, [40])(5)
34
"""

import copy
import pickle
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from revkit_lite.tracing.objects import purity
from revkit_lite.tracing.state.heap import Record
from revkit_lite.tracing.state.paths import Paths

_CONTAINERS = (tuple, list, deque, set, frozenset)


def own(paths: Paths, value: Any, title: Record) -> None:
    """Note that only the traced code refers to a value."""
    if not purity.is_immutable(value):
        paths.foreign_objects[id(value)] = value, title  # which keeps its id in use


def title_of(paths: Paths, value: Any) -> Record | None:
    """Return the title of an object, or of the one that a method is bound to."""
    for each in (value, getattr(value, "__self__", None) if callable(value) else None):
        if id(each) in paths.foreign_objects:
            return paths.foreign_objects[id(each)][1]
    return None


def is_changeable(paths: Paths, value: Any) -> bool:
    """Tell whether the current state may change a real object."""
    title = title_of(paths, value)
    return title is not None and paths.heap.has_to_itself(title)


def mutable_parts(values: Iterable[Any], lent: Iterable[Any] = ()) -> Iterator[Any]:
    """Yield what a call could change through some values, other than the `lent` containers."""
    waiting, passed, open_ids = list(values), set[int](), set(map(id, lent))
    while waiting:
        if id(value := waiting.pop()) in passed:
            continue
        passed.add(id(value))
        if type(value) is tuple or (id(value) in open_ids and isinstance(value, _CONTAINERS)):
            waiting += value
        elif id(value) in open_ids and isinstance(value, dict):
            waiting += [*value, *value.values()]
        elif id(value) not in open_ids and not purity.is_immutable(value):
            yield value


def title_after(paths: Paths, parts: Iterable[Any], is_pure: bool) -> Record | None:
    """Return the title of what a call makes of some mutable parts, if it can have one.

    Pure code may give a view of an array, but nothing through which a list could change.
    """
    shared = [each for each in parts if not (is_pure and type(each) in (*_CONTAINERS, dict))]
    titles = [title_of(paths, each) for each in shared]
    if None in titles:
        return None
    oldest = min(filter(None, titles), key=lambda title: title.serial, default=None)
    return oldest or Record(paths.heap, [])


def is_data(value: Any) -> bool:
    """Tell whether a value is a table or the like, which a copy can stand for."""
    kinds = (*_CONTAINERS, dict, bytearray, np.ndarray)
    return (type(value) in kinds or not callable(value)) and purity.is_inert(value)


class Loan:
    """A copy of data that the current state may read but not change.

    >>> loan = Loan([3, 1, 2])
    >>> loan.copy.sort(), loan.is_intact()
    (None, False)
    """

    def __init__(self, value: Any, memo: dict[int, Any] | None = None) -> None:
        """Copies with one `memo` share what their originals share."""
        self.copy = copy.deepcopy(value, memo)
        self._state = self._pickled()
        self.size = len(self._state or b"")  # in bytes

    def _pickled(self) -> bytes | None:
        try:
            return pickle.dumps(self.copy)
        except (pickle.PicklingError, TypeError, AttributeError):
            return None

    def is_intact(self) -> bool:
        """Tell whether the copy is known to be as it was."""
        return self._state is not None and self._state == self._pickled()
