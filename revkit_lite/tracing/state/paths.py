"""Branching, and what happens on the rows where the function raises or cannot be traced."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, NoReturn

import attrs

from revkit_lite.algebra.decision_diagram import UndecidedError
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.word_builder import bounds
from revkit_lite.tracing.state.heap import Heap, Record, Thread
from revkit_lite.tracing.state.outside import Outside, Place
from revkit_lite.tracing.state.values import (
    MISSING,
    Either,
    Integer,
    Numeral,
    Option,
    UntraceableError,
    cast_to,
    either,
    options_of,
)
from revkit_lite.tracing.state.words import Condition, Search, WordRecorder, any_one

MAX_CASES = 1 << 12  # into which one value is split
_MAX_NESTED_CASES = 1 << 20  # which would take minutes
_MAX_CHAIN = 32  # cases, since their conditions grow with the square of this
NEEDS_FIXED = "needs a fixed number, but this one depends on the inputs and has too many values"
REFUSED = "cannot be traced"

Work = Callable[[], Any]


class LeftError(Exception):
    """The current state does not go on from here: it has jumped, returned, raised or ended."""


class TooLongError(LimitError):
    """A trace would not end in any time, however exactly its values were known."""


def check_cases(count: int) -> None:
    """Raise if values that are split within each other's cases have too many in all."""
    if count > _MAX_NESTED_CASES:
        raise TooLongError("it combines values that have too many cases each")


class Raised:
    """An exception of the traced code. If it has attributes, `holder` is an object with those."""

    def __init__(
        self, kind: type[BaseException], problem: str, place: object = None, holder: Any = None
    ) -> None:
        self.kind, self.problem, self.place, self.holder = kind, problem, place, holder


class Hazard(NamedTuple):
    """The trace is the function only if this condition is proved never to hold."""

    condition: Condition
    problem: str
    place: object


@attrs.define
class Shortcuts:
    """Whether strings are modelled, and like rows fused, in the place of a case for each value.

    Cases can do all that Python can, on few values. So they are tried if a shortcut was in the way.
    """

    are_allowed: bool = True
    were_taken: bool = False

    def take(self) -> bool:
        """Tell whether to take one."""
        self.were_taken |= self.are_allowed
        return self.are_allowed


class Paths(ABC):
    """What the models need of the machine."""

    def __init__(
        self, words: WordRecorder, owns: bool = False, counts: Collection[Place] = ()
    ) -> None:
        """If it `owns` them, new arrays and their like are modelled even while they are fixed."""
        self.words, self.heap = words, Heap(words)
        self.hazards: list[Hazard] = []
        self.owns, self.could_own, self.shortcuts = owns, False, Shortcuts()
        self.outside = Outside(self.heap, counts)
        self.foreign_objects: dict[int, tuple[Any, Record]] = {}  # see `ownership`
        self._open_cases = 1
        self.entered: list[Any] = []  # the real context managers that have yet to be left

    @property
    def error(self) -> float | None:
        """How far a result of type `Fixed` may be off."""
        return self.words.error

    @abstractmethod
    def call(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        """Return the result of a call. Operators are calls of the `operator` module."""

    @abstractmethod
    def place(self) -> object:
        """Return what names the construct that is being traced."""

    @abstractmethod
    def is_catching(self) -> bool:
        """Tell whether an exception would now meet a `try`."""

    @abstractmethod
    def unwind(self, raised: Raised) -> None:
        """Hand the current state to the innermost handler."""

    def throw(self, raised: Raised) -> NoReturn:
        """Raise an exception in the current state."""
        if self.is_catching():
            place = raised.place or self.place()
            self.unwind(Raised(raised.kind, raised.problem, place, raised.holder))
        else:
            self.give_up(raised.problem, raised.place)
        raise LeftError

    def throw_if(self, condition: Condition, kind: type[BaseException], problem: str) -> None:
        """Raise an exception on the rows where a condition holds."""
        if (condition := self.heap.settled(condition)) == FALSE:
            return
        if condition == TRUE or self.is_catching():
            self.branch(condition, partial(self.throw, Raised(kind, problem)))
        else:
            self.forbid(condition, problem)

    def forbid(self, condition: Condition, problem: str, place: object = None) -> None:
        """Note that a condition must not hold in this state."""
        where = self.words.both(self.heap.state.condition, self.heap.settled(condition))
        if where != FALSE:
            self.hazards.append(Hazard(where, problem, place or self.place()))

    def reached(self) -> Condition:
        """Return the rows of this state on which no hazard has been met."""
        met = any_one(self.words, (hazard.condition for hazard in self.hazards))
        return self.words.both(self.heap.state.condition, met ^ 1)

    def give_up(self, problem: str, place: object = None) -> None:
        """End the current state, which is an error unless no row reaches it."""
        self.forbid(TRUE, problem, place)
        self.heap.abandon()

    def attempt(self, work: Work) -> list[Thread]:
        """Do some work, and return the state that goes on after it, if there is one."""
        try:
            value = work()
        except UntraceableError as error:
            self.give_up(f"{REFUSED}: {error}")
        except LeftError:
            pass
        else:
            return [Thread(self.heap.state, value)]
        return []

    def join(self, threads: Sequence[Thread]) -> Any:
        """Go on with all these threads, and return their value."""
        if not threads:
            raise LeftError
        return self.heap.merge(threads)

    def branch(self, condition: Condition, then: Work, otherwise: Work = lambda: None) -> Any:
        """Do one thing where a condition holds, and another elsewhere."""
        if (condition := self.heap.settled(condition)) <= TRUE:
            return then() if condition else otherwise()
        return self.switch([(condition, then), (TRUE, otherwise)])

    def switch(self, cases: Iterable[tuple[Condition, Work]]) -> Any:
        """Do the first work whose condition holds. The last one must hold if no other does."""
        *earlier, (_, last) = cases
        threads = []
        for condition, work in earlier:
            if (condition := self.heap.settled(condition)) == TRUE:
                last = work
                break
            if condition != FALSE:
                taken, other = self.heap.fork(condition)
                self.heap.enter(taken)
                threads += self.attempt(work)
                self.heap.enter(other)
        return self.join(threads + self.attempt(last))

    def prune(self, search: Search = "full") -> bool:
        """Leave the current state if it has no row. Return whether that could be decided."""
        with suppress(UndecidedError):
            if self.words.witness(self.heap.state.condition, search) is not None:
                return True
            self.heap.abandon()
            raise LeftError
        return False

    def options(self, value: Any) -> list[Option]:
        """Return the things that a value can be in this state, none of them an `Either`."""
        while type(value) is Either and (known := self.heap.settled(value.condition)) <= TRUE:
            value = value.one if known else value.zero
        if type(value) is not Either:
            return [Option(TRUE, value)]
        options = options_of(self.words, value)
        return [each for each in options if self.heap.settled(each.condition)] or options[:1]

    def without(self, value: Either, absent: Any) -> Any:
        """Return a choice, less an option that cannot be."""
        *others, (_, result) = (each for each in self.options(value) if each.value is not absent)
        for where, other in others:
            result = either(where, other, result)
        return result

    def cases(self, value: Any, work: Callable[[Any], Any], numerals: bool = False) -> Any:
        """Apply some work to each thing that a value can be. Numerals become text unless wanted."""
        if type(value) is Numeral and not numerals:
            value = value.text()
        if type(value) is not Either:
            return work(value)
        if len(options := self.options(value)) == 1:
            return self.cases(options[0].value, work, numerals)
        cases = [(c, partial(self.cases, each, work, numerals)) for c, each in options]
        outer = self._open_cases
        check_cases(outer * len(cases))
        self._open_cases *= len(cases)
        try:
            return self.switch(self._in_a_tree(cases))
        finally:
            self._open_cases = outer

    def _in_a_tree(self, cases: Sequence[tuple[Condition, Work]]) -> list[tuple[Condition, Work]]:
        """Pair off many cases. Those of a chain have conditions that grow with its square."""
        while len(cases) > _MAX_CHAIN:
            pairs = (cases[start : start + 2] for start in range(0, len(cases), 2))
            cases = [
                (any_one(self.words, (where for where, _ in pair)), partial(self.switch, pair))
                for pair in pairs
            ]
        return list(cases)

    def all_cases(self, values: Sequence[Any], work: Callable[..., Any]) -> Any:
        """Apply some work to each combination of the things that several values can be."""
        for k, value in enumerate(values):
            if type(value) in (Either, Numeral):
                before, after = values[:k], values[k + 1 :]
                return self.cases(value, lambda x: self.all_cases([*before, x, *after], work))  # noqa: B023
        return work(*values)

    def kinds(self, value: Any, work: Callable[[Any], Any]) -> Any:
        """Apply some work to a value, once for each type that it can have."""
        if type(value) is not Integer or len(value.kinds) == 1:
            return work(value)
        return self.switch(
            (where, partial(lambda kind: work(cast_to(self.words, value.number, kind)), kind))
            for kind, where in value.kinds.items()
        )

    def fixed(self, value: Any, work: Callable[[Any], Any]) -> Any:
        """Apply some work to each value of a small integer, or to any other value as it is."""
        if type(value) is not Integer:
            return self.cases(
                value, lambda x: self.fixed(x, work) if type(x) is Integer else work(x)
            )
        if len(value.kinds) > 1:
            return self.kinds(value, partial(self.fixed, work=work))
        (kind,), (low, high) = value.kinds, bounds(value.number)
        if high - low >= MAX_CASES:
            raise UntraceableError(f"it {NEEDS_FIXED}")
        return self.switch(
            (self.words.equal(value.number, k), partial(work, kind(k)))
            for k in range(low, high + 1)
        )

    def all_fixed(self, values: Sequence[Any], work: Callable[..., Any]) -> Any:
        """Apply some work to each combination of the values of small integers."""
        if not values:
            return work()
        return self.fixed(values[0], lambda x: self.all_fixed(values[1:], partial(work, x)))

    def from_outside(self, owner: object, name: str, real: Work) -> Any:
        """Return what a place that outlives the call holds. `real` reads what it held before."""

        def value(own: Any) -> Any:
            if own is not MISSING:
                return own
            is_own = id(owner) in self.foreign_objects  # and so made by this call
            return real() if is_own else self.outside.note(owner, name, real())

        return self.cases(self.outside.own_value(owner, name), value, numerals=True)

    def truth(self, value: Any) -> Condition:
        """Return the condition under which a value is true."""
        if type(value) is Either and len(options := self.options(value)) == 1:
            value = options[0].value
        if type(value) is Integer:
            return self.heap.settled(self.words.equal(value.number, 0) ^ 1)
        return (
            int(bool(value)) if type(value) in (bool, int) else self.truth(self.call(bool, value))
        )
