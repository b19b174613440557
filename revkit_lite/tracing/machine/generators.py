"""Generators. One runs until it ends, and its consumer's loop is run from within each `yield`."""

from collections.abc import Callable, Iterator
from functools import partial
from types import GeneratorType
from typing import Any, NoReturn

from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.objects.records import Stream
from revkit_lite.tracing.state.paths import REFUSED, Paths, Raised
from revkit_lite.tracing.state.values import Marker, UntraceableError

_RUNNING, _DONE, _BROKEN = Marker(), Marker(), Marker()


class _Pause:
    """Where a generator goes on, and how many slots it has there."""

    def __init__(self, index: int, slots: int) -> None:
        self.index, self.slots = index, slots


class Generator(Stream):
    """Its content is a state (a `_Pause`, running, done, or broken), and a value.

    That is what it has been sent, or what it has just returned.
    """

    def __init__(self, frame: Frame, stands_in: bool) -> None:
        self._origin, self._pauses = frame, dict[int, _Pause]()
        self.kind = Iterator if stands_in else GeneratorType
        self.start = self.pause(frame.index + 1, len(frame.slots))
        super().__init__(frame.machine.heap, [self.start, None])

    def pause(self, index: int, slots: int) -> _Pause:
        """Return the one state for an instruction, so that states paused there have no choice."""
        return self._pauses.setdefault(index, _Pause(index, slots))

    def send(self, paths: Paths, value: Any) -> Any:
        if self.kind is Iterator:
            return super().send(paths, value)
        for where, state in paths.options(paths.heap.read(self)[0]):
            if state is self.start and value is not None:
                paths.throw_if(
                    where, TypeError, "a generator is sent a value before it has started"
                )
        paths.heap.write(self)[1] = value
        return paths.call(next, self)

    def returned(self, paths: Paths) -> Any:
        return paths.heap.read(self)[1]

    def forbid_pause(self, paths: Paths, place: object) -> None:
        """Left within a `try`, it would run a handler whenever Python collects it."""
        for where, state in paths.options(paths.heap.read(self)[0]):
            if isinstance(state, _Pause) and state is not self.start:
                paths.forbid(where, f"{REFUSED}: a generator with a try must run to its end", place)

    def push(self, paths: Paths, consume: Callable[[Any], object]) -> None:
        frame = _Resumed(self._origin, self, consume)
        frame.run(frame.resume)


class _Resumed(Frame):
    def __init__(
        self, origin: Frame, generator: Generator, consume: Callable[[Any], object]
    ) -> None:
        super().__init__(origin.machine, origin.program, origin.globals, origin.variables)
        self._generator, self._consume = generator, consume

    def _set(self, state: object) -> None:
        self.machine.heap.write(self._generator)[0] = state

    def resume(self) -> None:
        self.machine.cases(self.machine.heap.read(self._generator)[0], self._go_on)

    def _go_on(self, state: Any) -> NoReturn:
        if state is _RUNNING:
            raise UntraceableError("a generator asks for its own next item")
        if state is _BROKEN:  # a real `map` would go on, which a generator cannot
            raise UntraceableError("an iterator is used after it has raised, which is not modelled")
        if state is _DONE:
            if self.machine.heap.read(self._generator)[1] is not None:
                self.machine.heap.write(self._generator)[1] = None
            super().finish(None)
        self._set(_RUNNING)
        del self.slots[state.slots :]
        content = self.machine.heap.write(self._generator)
        sent, content[1] = content[1], None
        self.push(sent)  # what the yield gives
        self.start_at(state.index)

    def on_yield(self, value: Any, resume_at: int) -> NoReturn:
        if self.program.catches(self.index):
            check = partial(self._generator.forbid_pause, self.machine, self.machine.place())
            self.machine.last_checks.setdefault(self._generator, check)
        self._set(self._generator.pause(resume_at, len(self.slots)))
        self._consume(value)
        self.resume()  # the consumer may have advanced it too
        raise AssertionError

    def finish(self, value: Any) -> NoReturn:
        self.machine.heap.write(self._generator)[:] = _DONE, value
        super().finish(None)

    def on_exception(self, raised: Raised) -> Raised:
        self._set(_BROKEN if self._generator.kind is Iterator else _DONE)
        if not issubclass(raised.kind, StopIteration):
            return raised
        if self._generator.kind is Iterator:  # a real `map` would just end
            raise UntraceableError("StopIteration within a built-in iterator is not modelled")
        return Raised(RuntimeError, "a generator raises StopIteration", raised.place)
