"""Mutable state on many paths at once.

A *state* is the state on the rows that satisfy a chain of conditions. A branch forks a state in
two, and each keeps its own copy of whatever it changes. Merging states selects between the copies.
An object is a `Record`, which is the same in all states, so aliases survive a branch.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count, starmap, zip_longest
from typing import Any, NamedTuple

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.tracing.state.values import MISSING, UntraceableError, either
from revkit_lite.tracing.state.words import Condition, WordRecorder, one_of


class Record:
    """An object that the traced code made. By default its content is a list of values."""

    kind: type = object  # the type that it has for that code
    sealed = ""  # why it may not change any more
    version = 0  # how often it was written to, in any state

    def __init__(self, heap: Heap, content: Any) -> None:
        self.serial = next(heap.clock)
        self.content = content  # in every state that has no copy of its own
        if heap.born is not None:
            heap.born.append(self)

    def copied(self, content: Any) -> Any:
        """Return content for another state to change."""
        return list(content)

    def merged(self, words: WordRecorder, condition: Condition, one: Any, zero: Any) -> Any:
        """Return the content that is `one` where the condition holds, else `zero`."""
        return list(starmap(partial(either, condition), zip_longest(one, zero, fillvalue=MISSING)))


class SymbolicState:
    """The rows of its parent on which `literal` holds. Only a state with no children is run."""

    def __init__(self, heap: Heap, parent: SymbolicState | None, literal: Condition) -> None:
        self.serial, self.parent, self.literal = next(heap.clock), parent, literal
        self.condition: Condition = heap.words.both(parent.condition, literal) if parent else TRUE
        self.depth: int = parent.depth + 1 if parent else 0
        self.children = 0
        self.leaked = False  # whether some of its rows were merged into a state outside it
        self.writes: dict[Record, Any] = {}
        self.seen: dict[Record, Any] = {}  # what was looked up in its ancestors
        if parent:
            parent.children += 1

    def lineage(self) -> Iterator[SymbolicState]:
        """Yield this state and its ancestors."""
        state: SymbolicState | None = self
        while state:
            yield state
            state = state.parent


class Thread(NamedTuple):
    """A state that waits to be merged, and the value that it brings."""

    state: SymbolicState
    value: Any = None


class _Joining(NamedTuple):
    """Threads as seen from an ancestor: where `first` and `rest` hold, and with these changes."""

    first: Condition
    rest: Condition
    writes: dict[Record, Any]
    value: Any


class Heap:
    """All states, and the one that is being run.

    >>> heap = Heap(words := WordRecorder([1]))
    >>> box, (taken, other) = Record(heap, [5]), heap.fork(words.input(0, 1).literal)
    >>> heap.enter(taken)
    >>> heap.write(box)[0] = 6
    >>> _ = heap.merge([Thread(taken), Thread(other)])
    >>> heap.state.depth, {heap.read(box)[0].one, heap.read(box)[0].zero}
    (0, {5, 6})
    """

    def __init__(self, words: WordRecorder) -> None:
        self.words, self.clock = words, count()
        self.born: list[Record] | None = None  # while a cached function runs
        self.changes = 0  # of anything but a call's own variables, in any state
        self.epoch = 0  # changes whenever content that was fetched may be out of date
        self.state = SymbolicState(self, None, TRUE)
        self.finished: list[
            SymbolicState
        ] = []  # in which the whole function has returned its numbers
        self._fence = -1
        self._first_assumed: dict[int, int] = {}  # by a condition's node, the serial of its state

    def enter(self, state: SymbolicState) -> None:
        """Run another state."""
        self.state, self.epoch = state, self.epoch + 1

    def fork(self, condition: Condition) -> tuple[SymbolicState, SymbolicState]:
        """Split the current state. Each half must later be merged or abandoned."""
        return self._child(self.state, condition), self._child(self.state, condition ^ 1)

    def _child(self, parent: SymbolicState, literal: Condition) -> SymbolicState:
        state = SymbolicState(self, parent, literal)
        self._first_assumed.setdefault(node_of(literal), state.serial)
        return state

    def abandon(self) -> None:
        """Give up the current state, whose rows raise or do not exist."""
        state = self.state
        while state.parent and not state.children:
            state = state.parent
            state.children -= 1

    def settled(self, condition: Condition) -> Condition:
        """Return a constant for a condition that this state has branched on, else the condition."""
        if condition > TRUE and (first := self._first_assumed.get(node_of(condition))):
            for state in self.state.lineage():
                if state.serial < first:
                    break
                if node_of(state.literal) == node_of(condition):
                    return TRUE if state.literal == condition else FALSE
        return condition

    def is_unconditional(self) -> bool:
        """Tell whether every row that does not raise is in the current state."""
        return all(state.children <= 1 and not state.leaked for state in self.state.lineage())

    def has_to_itself(self, record: Record) -> bool:
        """Tell whether the current state alone can still see a record, and may change it."""
        if record.sealed or record.serial < self._fence:
            return False
        done = Counter[SymbolicState]()  # by state, its children in which nothing more will run
        for state in self.finished:
            while state.parent and done[state] == state.children:
                state = state.parent
                done[state] += 1
        for state in self.state.lineage():
            if state.leaked or state.children - done[state] > 1:
                return False
            if state.serial < record.serial:
                break
        return True

    def read(self, record: Record) -> Any:
        """Return a record's content, which must not be changed."""
        if record.serial < self._fence:
            record.sealed = "a cached function has read it"
        return self._content(self.state, record)

    def _content(self, start: SymbolicState, record: Record) -> Any:
        state: SymbolicState | None = start
        while state and state.serial > record.serial:
            content = state.writes.get(record, MISSING)
            if (
                content is not MISSING
                or (content := state.seen.get(record, MISSING)) is not MISSING
            ):
                break
            state = state.parent
        else:
            content = record.content
        if state is not start:
            start.seen[record] = content
        return content

    def write(self, record: Record) -> Any:
        """Return a record's content for the current state to change."""
        if record.sealed or record.serial < self._fence:
            reason = record.sealed or "this happens within a cached function"
            raise UntraceableError(f"it changes a {record.kind.__name__}, but {reason}")
        self.changes += 1
        record.version += 1
        return self.own_copy(record)

    def forget(self, record: Record) -> None:
        """Drop the variables of a call that has ended."""
        record.content = None
        self.state.writes.pop(record, None)

    def own_copy(self, record: Record) -> Any:
        """Return content to change, whether or not the traced code may change this record."""
        state = self.state
        if record.serial > state.serial:
            return record.content
        if record not in state.writes:
            state.writes[record] = record.copied(self._content(state, record))
        return state.writes[record]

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
        """Go on in one state for all these, and return their value there.

        Threads climb toward their common ancestor, and join where they meet. So each choice is by
        the condition of its own branch alone, and not by all those around it.
        """
        parts = {state: [_Joining(TRUE, TRUE, {}, value)] for state, value in threads}
        queue = sorted((-state.depth, state.serial, state) for state in parts)
        while True:
            state = heapq.heappop(queue)[-1]
            part, parent = self._joined(state, parts.pop(state)), state.parent
            if whole := not (state.children or state.leaked):
                part = part._replace(first=TRUE, rest=TRUE)
            alone = whole and parent and parent.children == 1 and not parent.leaked
            if parent is None or not (queue or alone):
                break
            state.leaked |= bool(state.children)
            parent.children -= not state.children
            if parent not in parts:
                heapq.heappush(queue, (-parent.depth, parent.serial, parent))
            rest, writes = self.words.both(part.first, part.rest), state.writes | part.writes
            parts.setdefault(parent, []).append(_Joining(state.literal, rest, writes, part.value))
        if not whole:
            state = self._child(state, self.words.both(part.first, part.rest))
        for record, content in part.writes.items():
            if record.content is None:
                continue
            if record.serial > state.serial:
                record.content = content
            else:
                state.writes[record] = content
        self.enter(state)
        return part.value

    def _joined(self, state: SymbolicState, parts: list[_Joining]) -> _Joining:
        while len(parts) > 1:
            one = parts.pop()
            partner = next((k for k, p in enumerate(parts) if p.first == one.first ^ 1), -1)
            zero = parts.pop(partner)
            selector, where = self._selector(one, zero)
            writes = {}
            for record in one.writes | zero.writes:
                if record.content is not None:  # or else it is a call that has ended
                    a, b = (
                        p.writes[record] if record in p.writes else self._content(state, record)
                        for p in (one, zero)
                    )
                    writes[record] = record.merged(self.words, selector, a, b)
            parts.append(_Joining(where, TRUE, writes, either(selector, one.value, zero.value)))
        return parts[0]

    def _selector(self, one: _Joining, zero: _Joining) -> tuple[Condition, Condition]:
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
