"""The objects that traced code can make, and so may change."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any, NamedTuple

import attrs
import numpy as np

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.state.heap import Heap, Record
from revkit_lite.tracing.state.paths import Paths, Raised
from revkit_lite.tracing.state.values import (
    MISSING,
    REALS,
    Integer,
    Numeral,
    String,
    UntraceableError,
    either,
)
from revkit_lite.tracing.state.words import Condition, WordRecorder


@attrs.define(eq=False)
class Slots:
    """Items in order. After a branch, each may be there only under its condition in `present`."""

    items: Any
    present: list[Condition] | None = None  # None if all are there

    def conditions(self) -> list[Condition]:
        """Return the condition of each item."""
        return self.present or [TRUE] * len(self.items)


def slots_where(items: list[Any], present: list[Condition]) -> Slots:
    """Return items that are each there under a condition."""
    return Slots(items, None if set(present) <= {TRUE} else present)


class Items(Record):
    """A list or a deque. Its content is `Slots`."""

    changes = 0  # of its length or order, in any state

    def __init__(
        self, heap: Heap, slots: Slots, kind: type = list, most: int | None = None
    ) -> None:
        super().__init__(heap, slots)
        self.kind, self.most = kind, most  # the second is a deque's maxlen

    def copied(self, content: Slots) -> Slots:
        return Slots(list(content.items), content.present and list(content.present))

    def merged(self, words: WordRecorder, condition: Condition, one: Slots, zero: Slots) -> Slots:
        """Slots are paired by position, and a missing one is never there."""
        pad = abs(len(one.items) - len(zero.items))
        longer = max(one, zero, key=lambda slots: len(slots.items))
        items = list(map(partial(either, condition), one.items, zero.items))
        items += longer.items[len(items) :]
        if not (pad or one.present or zero.present):
            return Slots(items)
        ones, zeros = (slots.conditions() + [FALSE] * pad for slots in (one, zero))
        return slots_where(items, list(map(partial(words.choose, condition), ones, zeros)))


@attrs.define(eq=False)
class Entries:
    """The keys of a dict or a set in order, each with its value and where it is there."""

    keys: list[Any] = attrs.Factory(list)
    values: list[Any] = attrs.Factory(list)
    present: list[Condition] = attrs.Factory(list)
    index: dict[Any, int] | None = attrs.Factory(dict)  # while all keys are fixed and distinct
    twin: Any = None  # a real set that was built the same way, which shows Python's order
    shape: object = attrs.Factory(object)  # another whenever a key comes or goes


class HashTable(Record):
    """A dict, a set or a frozenset. Its content is `Entries`."""

    def __init__(self, heap: Heap, kind: type) -> None:
        super().__init__(heap, Entries(twin=None if kind is dict else set()))
        self.kind = kind

    def copied(self, content: Entries) -> Entries:
        keys, values, present = map(list, (content.keys, content.values, content.present))
        index = None if content.index is None else dict(content.index)
        return Entries(keys, values, present, index, None, content.shape)

    def merged(
        self, words: WordRecorder, condition: Condition, one: Entries, zero: Entries
    ) -> Entries:
        """Entries are paired while their keys are the same objects. The rest follow in turn."""
        pairs = enumerate(zip(one.keys, zero.keys, strict=False))
        shared = next((k for k, (a, b) in pairs if a is not b), min(len(one.keys), len(zero.keys)))
        result = Entries(
            one.keys[:shared],
            list(map(partial(either, condition), one.values[:shared], zero.values)),
            list(map(partial(words.choose, condition), one.present[:shared], zero.present)),
            shape=one.shape if one.shape is zero.shape else object(),
        )
        for side, where in ((one, condition), (zero, condition ^ 1)):
            result.keys += side.keys[shared:]
            result.values += side.values[shared:]
            result.present += [words.both(where, there) for there in side.present[shared:]]
        fixed = one.index is not None and zero.index is not None
        live = [(key, k) for k, key in enumerate(result.keys) if result.present[k] != FALSE]
        result.index = index if fixed and len(index := dict(live)) == len(live) else None
        return result


class Instance(Record):
    """An object of a class written in Python. Its content maps names to values."""

    def __init__(self, heap: Heap, kind: type) -> None:
        super().__init__(heap, {})
        self.kind = kind

    def copied(self, content: dict[str, Any]) -> dict[str, Any]:
        return dict(content)

    def merged(
        self, words: WordRecorder, condition: Condition, one: Any, zero: Any
    ) -> dict[str, Any]:
        return {k: either(condition, one.get(k, MISSING), zero.get(k, MISSING)) for k in one | zero}


class _Storage(Record):
    kind = np.ndarray


@attrs.define(eq=False, slots=False)
class Array:
    """A numpy array of integers. `places` has the position of each in a list that views share."""

    kind = np.ndarray
    storage: Record
    places: np.ndarray[Any, Any]
    dtype: np.dtype[Any]
    known_layout: bool  # whether `places` lies in memory as the real array would

    @classmethod
    def of(cls, heap: Heap, items: list[Any], shape: Sequence[int], dtype: np.dtype[Any]) -> Array:
        """Return a new array, whose last axis runs fastest in `items`."""
        places = np.arange(len(items)).reshape(shape)
        return cls(_Storage(heap, items), places, dtype, len(shape) <= 1)


class Cell(Record):
    """A variable that an inner function shares. Its content is a list of one value."""

    kind = CellType


class Stream(Record):
    """An iterator. It pushes its items to a consumer, so a filter costs no search for the next."""

    def push(self, paths: Paths, consume: Callable[[Any], object]) -> None:
        """Hand over each item that is left, in the states that have it."""
        raise NotImplementedError

    def send(self, paths: Paths, value: Any) -> Any:
        """Return the next item of a generator, whose `yield` gives `value`."""
        raise UntraceableError("send is not modelled on this iterator")

    def returned(self, paths: Paths) -> Any:
        """Return what a generator has returned, right after it has ended."""
        return None


@attrs.define(eq=False, slots=False)
class Function:
    """A function to trace into, such as one that the traced code defined."""

    kind = FunctionType
    code: CodeType
    globals: dict[str, Any]
    defaults: Sequence[Any] = ()
    keyword_defaults: dict[str, Any] = attrs.Factory(dict)
    closure: Sequence[Any] = ()
    attributes: Instance | None = None  # once the traced code asks for one

    @classmethod
    def of(cls, real: FunctionType) -> Function:
        """Return the parts of a real function."""
        defaults, named = real.__defaults__ or (), real.__kwdefaults__ or {}
        return cls(real.__code__, real.__globals__, defaults, named, real.__closure__ or ())


@attrs.frozen(eq=False, slots=False)
class Bound:
    """A method with its object."""

    kind = MethodType
    function: Any
    owner: Any


@attrs.frozen(eq=False, slots=False)
class Builtin:
    """A function that a model made, such as a `partial`."""

    kind = MethodType  # whose exact type is not told either
    call: Callable[..., Any]


@attrs.frozen(eq=False, slots=False)
class Super:
    """What `super()` gives."""

    kind = super
    after: type
    owner: Any


class Binding(NamedTuple):
    """The arguments of a call."""

    arguments: Sequence[Any]
    keywords: dict[str, Any]


MODELS = (Record, Array, Function, Bound, Builtin, Super, Raised)
_OF_A_KIND = (*MODELS, *REALS, String, Numeral)


def new_list(paths: Paths, items: Sequence[Any], present: list[Condition] | None = None) -> Items:
    """Return a list that the traced code may change."""
    return Items(paths.heap, slots_where(list(items), list(present or ())))


def type_of(value: Any) -> type:
    """Return the type that a value has for the traced code, or one of those of an `Integer`."""
    if type(value) is Integer:
        return next(iter(value.kinds))
    return value.kind if isinstance(value, _OF_A_KIND) else type(value)


def made(value: Any) -> Any:
    """Return an object that is about to change. Tracing must leave all others as they were."""
    if not isinstance(value, Record):
        raise UntraceableError(
            f"it changes a {type_of(value).__name__} from outside, or one that is not modelled; "
            "it may change a list that it made itself, or such a dict, set, deque or object"
        )
    return value
