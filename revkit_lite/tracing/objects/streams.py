"""Iterators over sequences, and over what foreign code yields."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects.purity import is_immutable
from revkit_lite.tracing.objects.records import Slots, Stream
from revkit_lite.tracing.objects.slots import item_at, length
from revkit_lite.tracing.state.heap import Heap, Record
from revkit_lite.tracing.state.paths import MAX_CASES, Paths
from revkit_lite.tracing.state.values import UntraceableError, integer, number_of

MAX_ROUNDS = 1 << 20  # so that an endless loop is refused within seconds
_FIRST_PRUNING = 64  # the round from which a loop with no near end is asked if any row is left
_EXHAUSTED = 1 << 62  # a position from which nothing comes, even if the list grows again

Consumer = Callable[[Any], object]


class Walk(Stream):
    """An iterator over whatever `look` shows at each step. Its content is its position.

    `changes` tells how often that has changed. While it does not, items that may be absent are
    handed over one by one, each under its own condition, with no search for the next.
    """

    kind = Iterator
    _ends_unseen = False

    def __init__(
        self, heap: Heap, look: Callable[[], Slots], changes: Callable[[], int] = int
    ) -> None:
        super().__init__(heap, [0])
        self._look, self._changes, self._moves = look, changes, 0

    def _position(self, paths: Paths) -> Number:
        return number_of(paths.options(paths.heap.read(self)[0])[0].value)

    def _move(self, paths: Paths, position: Number) -> None:
        paths.heap.write(self)[0], self._moves = integer(position), self._moves + 1

    def _available(self, paths: Paths, position: Number) -> Slots:
        return self._look()

    def push(self, paths: Paths, consume: Consumer) -> None:
        start = self._position(paths)
        slots = self._available(paths, start)
        if not (
            slots.present
            and isinstance(start, int)
            and not start
            and self._sweep(paths, slots, consume)
        ):
            self._step_by_step(paths, consume)
        self._move(paths, _EXHAUSTED)

    def _sweep(self, paths: Paths, slots: Slots, consume: Consumer) -> bool:
        """Return whether the end was reached with nothing disturbed."""
        changes = self._changes()
        position: Number = 0
        for item, there in list(zip(slots.items, slots.conditions(), strict=True)):
            if paths.heap.settled(there) != FALSE:
                moves = self._moves + 1
                paths.branch(there, partial(self._hand, paths, consume, position, item))
                if (self._changes(), self._moves) != (changes, moves):
                    return False
                position = paths.words.add(position, paths.words.select(there, 1, 0))
        return True

    def _hand(self, paths: Paths, consume: Consumer, position: Number, item: Any) -> None:
        self._move(paths, paths.words.add(position, 1))
        consume(item)

    def _step_by_step(self, paths: Paths, consume: Consumer) -> None:
        def step(slots: Slots, position: Number) -> None:
            self._hand(paths, consume, position, item_at(paths, slots, position))

        for rounds in count(1):
            check_limit("rounds of a traced loop", rounds - 1, MAX_ROUNDS)
            position = self._position(paths)
            slots = self._available(paths, position)
            if isinstance(position, int) and slots.present is None:
                if position >= len(slots.items):
                    return
                self._hand(paths, consume, position, slots.items[position])
            else:
                more = paths.heap.settled(paths.words.less(position, length(paths.words, slots)))
                # Each round takes an item from every row that has one left.
                if more == FALSE or rounds > len(slots.items):
                    return
                paths.branch(
                    more, partial(step, slots, position), partial(self._move, paths, _EXHAUSTED)
                )
            far = self._ends_unseen or len(slots.items) > MAX_CASES
            if far and rounds >= _FIRST_PRUNING and rounds.bit_count() == 1:
                paths.prune()


class ForeignStream(Walk):
    """A real iterator that only the traced code has. Its items are kept, for all states to see."""

    _ends_unseen = True

    def __init__(
        self, heap: Heap, source: Iterator[Any], pure: bool, title: Record | None = None
    ) -> None:
        """Unless it is `pure`, a step changes what has this `title`, or else anything."""
        self._source, self._pure, self._title, self._items = source, pure, title, list[Any]()
        super().__init__(heap, lambda: Slots(self._items))

    def _available(self, paths: Paths, position: Number) -> Slots:
        """No state can be further on than there have been moves."""
        heap, title = paths.heap, self._title
        while len(self._items) <= min(bounds(position)[1], self._moves):
            if not (self._pure or heap.is_unconditional() or (title and heap.has_to_itself(title))):
                raise UntraceableError(
                    "it advances an iterator that is not modelled under a condition on the inputs"
                )
            try:
                self._items.append(next(self._source))
            except StopIteration:
                break
            except Exception as error:
                raise UntraceableError(f"an iterator raises {error!r}") from None
        return self._look()

    def attribute(self, paths: Paths, name: str) -> Any:
        """Return an attribute of the source, if that is just as far on as this state."""
        position = self._position(paths)
        value = getattr(self._source, name, self)
        if not (isinstance(position, int) and position >= len(self._items) and is_immutable(value)):
            raise UntraceableError(f"the attribute {name!r} of an iterator is not modelled")
        return value
