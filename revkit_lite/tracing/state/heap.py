"""Mutable state on many paths at once.

A *world* is the state on the rows that satisfy a chain of conditions. A branch forks a world in
two, and each keeps its own copy of whatever it changes. Merging worlds selects between the copies.
An object is a `Record`, which is the same in all worlds, so aliases survive a branch.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count, starmap, zip_longest
from typing import Any, NamedTuple

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.state.values import MISSING, UntraceableError, either
from revkit_lite.tracing.state.words import Condition, Words, one_of


class Record:
    """An object that the traced code made. By default its content is a list of values."""

    kind: type = object  # the type that it has for that code
    sealed = ""  # why it may not change any more

    def __init__(self, heap: Heap, content: Any) -> None:
        self.serial = next(heap.clock)
        self.content = content  # in every world that has no copy of its own
        if heap.born is not None:
            heap.born.append(self)

    def copied(self, content: Any) -> Any:
        """Return content for another world to change."""
        return list(content)

    def merged(self, words: Words, condition: Condition, one: Any, zero: Any) -> Any:
        """Return the content that is `one` where the condition holds, else `zero`."""
        return list(starmap(partial(either, condition), zip_longest(one, zero, fillvalue=MISSING)))


class World:
    """The rows of its parent on which `literal` holds. Only a world with no children is run."""

    def __init__(self, heap: Heap, parent: World | None, literal: Condition) -> None:
        self.serial, self.parent, self.literal = next(heap.clock), parent, literal
        self.condition: Condition = heap.words.both(parent.condition, literal) if parent else TRUE
        self.depth: int = parent.depth + 1 if parent else 0
        self.children = 0
        self.leaked = False  # whether some of its rows were merged into a world outside it
        self.writes: dict[Record, Any] = {}
        self.seen: dict[Record, Any] = {}  # what was looked up in its ancestors
        if parent:
            parent.children += 1

    def lineage(self) -> Iterator[World]:
        """Yield this world and its ancestors."""
        world: World | None = self
        while world:
            yield world
            world = world.parent


class Thread(NamedTuple):
    """A world that waits to be merged, and the value that it brings."""

    world: World
    value: Any = None


class _Part(NamedTuple):
    """Threads as seen from an ancestor: where `first` and `rest` hold, and with these changes."""

    first: Condition
    rest: Condition
    writes: dict[Record, Any]
    value: Any


class Heap:
    """All worlds, and the one that is being run.

    >>> heap = Heap(words := Words([1]))
    >>> box, (taken, other) = Record(heap, [5]), heap.fork(words.input(0, 1).literal)
    >>> heap.enter(taken)
    >>> heap.write(box)[0] = 6
    >>> _ = heap.merge([Thread(taken), Thread(other)])
    >>> heap.world.depth, {heap.read(box)[0].one, heap.read(box)[0].zero}
    (0, {5, 6})
    """

    def __init__(self, words: Words) -> None:
        self.words, self.clock = words, count()
        self.born: list[Record] | None = None  # while a cached function runs
        self.changes = 0  # of anything but a call's own variables, in any world
        self.epoch = 0  # changes whenever content that was fetched may be out of date
        self.world = World(self, None, TRUE)
        self.finished: list[World] = []  # in which the whole function has returned its numbers
        self._fence = -1
        self._first_assumed: dict[int, int] = {}  # by a condition's node, the serial of its world

    def enter(self, world: World) -> None:
        """Run another world."""
        self.world, self.epoch = world, self.epoch + 1

    def fork(self, condition: Condition) -> tuple[World, World]:
        """Split the current world. Each half must later be merged or abandoned."""
        return self._child(self.world, condition), self._child(self.world, condition ^ 1)

    def _child(self, parent: World, literal: Condition) -> World:
        world = World(self, parent, literal)
        self._first_assumed.setdefault(literal >> 1, world.serial)
        return world

    def abandon(self) -> None:
        """Give up the current world, whose rows raise or do not exist."""
        world = self.world
        while world.parent and not world.children:
            world = world.parent
            world.children -= 1

    def settled(self, condition: Condition) -> Condition:
        """Return a constant for a condition that this world has branched on, else the condition."""
        if condition > TRUE and (first := self._first_assumed.get(condition >> 1)):
            for world in self.world.lineage():
                if world.serial < first:
                    break
                if world.literal >> 1 == condition >> 1:
                    return TRUE if world.literal == condition else FALSE
        return condition

    def is_unconditional(self) -> bool:
        """Tell whether every row that does not raise is in the current world."""
        return all(world.children <= 1 and not world.leaked for world in self.world.lineage())

    def has_to_itself(self, record: Record) -> bool:
        """Tell whether the current world alone can still see a record, and may change it."""
        if record.sealed or record.serial < self._fence:
            return False
        done = Counter[World]()  # by world, its children in which nothing more will run
        for world in self.finished:
            while world.parent and done[world] == world.children:
                world = world.parent
                done[world] += 1
        for world in self.world.lineage():
            if world.leaked or world.children - done[world] > 1:
                return False
            if world.serial < record.serial:
                break
        return True

    def read(self, record: Record) -> Any:
        """Return a record's content, which must not be changed."""
        if record.serial < self._fence:
            record.sealed = "a cached function has read it"
        return self._content(self.world, record)

    def _content(self, start: World, record: Record) -> Any:
        world: World | None = start
        while world and world.serial > record.serial:
            content = world.writes.get(record, MISSING)
            if (
                content is not MISSING
                or (content := world.seen.get(record, MISSING)) is not MISSING
            ):
                break
            world = world.parent
        else:
            content = record.content
        if world is not start:
            start.seen[record] = content
        return content

    def write(self, record: Record) -> Any:
        """Return a record's content for the current world to change."""
        if record.sealed or record.serial < self._fence:
            reason = record.sealed or "this happens within a cached function"
            raise UntraceableError(f"it changes a {record.kind.__name__}, but {reason}")
        self.changes += 1
        return self.own_copy(record)

    def forget(self, record: Record) -> None:
        """Drop the variables of a call that has ended."""
        record.content = None
        self.world.writes.pop(record, None)

    def own_copy(self, record: Record) -> Any:
        """Return content to change, whether or not the traced code may change this record."""
        world = self.world
        if record.serial > world.serial:
            return record.content
        if record not in world.writes:
            world.writes[record] = record.copied(self._content(world, record))
        return world.writes[record]

    @contextmanager
    def cached_call(self) -> Iterator[None]:
        """Make it an error to do anything by which a cached result could differ from a new one."""
        outer = self._fence, self.born
        self._fence, self.born = next(self.clock), []
        try:
            yield
        finally:
            for record in self.born or ():
                record.sealed = "a cached function made it"
            self._fence, self.born = outer

    def merge(self, threads: Sequence[Thread]) -> Any:
        """Go on in one world for all these, and return their value there.

        Threads climb toward their common ancestor, and join where they meet. So each choice is by
        the condition of its own branch alone, and not by all those around it.
        """
        parts = {world: [_Part(TRUE, TRUE, {}, value)] for world, value in threads}
        queue = sorted((-world.depth, world.serial, world) for world in parts)
        while True:
            world = heapq.heappop(queue)[-1]
            part, parent = self._joined(world, parts.pop(world)), world.parent
            if whole := not (world.children or world.leaked):
                part = part._replace(first=TRUE, rest=TRUE)
            alone = whole and parent and parent.children == 1 and not parent.leaked
            if parent is None or not (queue or alone):
                break
            world.leaked |= bool(world.children)
            parent.children -= not world.children
            if parent not in parts:
                heapq.heappush(queue, (-parent.depth, parent.serial, parent))
            rest, writes = self.words.both(part.first, part.rest), world.writes | part.writes
            parts.setdefault(parent, []).append(_Part(world.literal, rest, writes, part.value))
        if not whole:
            world = self._child(world, self.words.both(part.first, part.rest))
        for record, content in part.writes.items():
            if record.content is None:
                continue
            if record.serial > world.serial:
                record.content = content
            else:
                world.writes[record] = content
        self.enter(world)
        return part.value

    def _joined(self, world: World, parts: list[_Part]) -> _Part:
        while len(parts) > 1:
            one = parts.pop()
            partner = next((k for k, p in enumerate(parts) if p.first == one.first ^ 1), -1)
            zero = parts.pop(partner)
            selector, where = self._selector(one, zero)
            writes = {}
            for record in one.writes | zero.writes:
                if record.content is not None:  # or else it is a call that has ended
                    a, b = (
                        p.writes[record] if record in p.writes else self._content(world, record)
                        for p in (one, zero)
                    )
                    writes[record] = record.merged(self.words, selector, a, b)
            parts.append(_Part(where, TRUE, writes, either(selector, one.value, zero.value)))
        return parts[0]

    def _selector(self, one: _Part, zero: _Part) -> tuple[Condition, Condition]:
        """Return a condition that tells two parts apart, and the one under which either holds."""
        words = self.words
        if one.first == zero.first ^ 1:
            return one.first, words.choose(one.first, one.rest, zero.rest)
        ours, theirs = words.both(one.first, one.rest), words.both(zero.first, zero.rest)
        if ours == zero.first ^ 1:
            return ours, words.choose(ours, TRUE, zero.rest)
        if theirs == one.first ^ 1:
            return one.first, words.choose(one.first, one.rest, TRUE)
        return ours if one.rest == TRUE else theirs ^ 1, one_of(words, ours, theirs)
