"""Variables and attributes that outlive a call. The trace changes its own copies of them.

A function may use such a place as scratch, or to count. But its result must not depend on what an
earlier call left there, so a place that it changes must not be read before that.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

from revkit_lite.tracing.state.heap import Heap, Record
from revkit_lite.tracing.state.values import MISSING, Traced, UntraceableError, is_integer

EVERY_NAME = "*"


class Count(Traced):
    """An int that earlier calls have changed. It can be added to, and nothing else."""

    STANDS_FOR = int


class Place(NamedTuple):
    """A name in a module's globals, in an object or in a cell, which `owner` is the `id` of."""

    owner: int
    name: str


class _Shadow(Record):
    def __init__(self, heap: Heap, where: object) -> None:
        super().__init__(heap, [MISSING])
        self.serial, self.where = -1, where  # it is older than every state


class Outside:
    """The places that a trace has read as it found them, and those that it has changed."""

    def __init__(self, heap: Heap, counts: Collection[Place] = ()) -> None:
        self.counts = counts
        self.changed: dict[Place, _Shadow] = {}
        self.found: dict[Place, Any] = {}
        self.fills_a_dict = False  # as a memo does, until it is full
        self.unshared: dict[int, Place] = {}  # the only global that holds a list, by the list's id
        self.scratch: dict[Place, int] = {}  # those of such lists of ints that it sets, by length
        self._heap, self._owners = heap, dict[int, object]()  # which keeps their ids in use

    def _place(self, owner: object, name: str) -> Place:
        self._owners[id(owner)] = owner
        return Place(id(owner), name)

    def own_value(self, owner: object, name: str) -> Any:
        """Return what the trace has put in a place, or `MISSING`."""
        record = self.changed.get(Place(id(owner), name)) if self.changed else None
        return self._heap.read(record)[0] if record else MISSING

    def written(self, value: Any) -> Any:
        """Return an object of which an item is about to be set."""
        if id(value) in self.unshared and set(map(type, value)) == {int}:
            self.scratch[self.unshared[id(value)]] = len(value)
        return value

    def preset(self, place: Place, value: Any) -> None:
        """Let a place hold something else from the start."""
        self.changed[place] = _Shadow(self._heap, None)
        self.changed[place].content[0] = value

    def has_touched(self, owner: object, name: str) -> bool:
        """Tell whether a place may hold something else for the trace than it really does."""
        place = Place(id(owner), name)
        return place in self.changed or place in self.counts

    def note(self, owner: object, name: str, value: Any = None) -> Any:
        """Return the real value of a place, as the trace may know it."""
        if (place := self._place(owner, name)) in self.counts:
            return Count()
        self.found[place] = value
        return value

    def store(self, owner: object, name: str, value: Any, where: object) -> None:
        """Change a place in the current state. `where` names the construct that does so."""
        place = self._place(owner, name)
        if place in self.counts and not (type(value) is Count or is_integer(value)):
            raise UntraceableError(f"{name} carries a value from one call to the next")
        if place not in self.changed:
            self.changed[place] = _Shadow(self._heap, where)
        self._heap.write(self.changed[place])[0] = value

    def carried_over(self) -> list[Place]:
        """Return the places through which one call could tell something to the next."""
        found = self.found
        return [p for p in self.changed if p in found or p._replace(name=EVERY_NAME) in found]
