"""One call of a function: its variables and its stack in every state, and what runs next.

States that reach the same instruction are merged, and the earliest instruction goes first. So both
sides of a branch have run before the code after it does. Any order would be right; this one keeps
the graph small.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from inspect import CO_GENERATOR
from types import FrameType
from typing import Any, NoReturn

from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.limits import check_limit
from revkit_lite.tracing.machine.bytecode import Bytecode, Handler, Instruction
from revkit_lite.tracing.objects.records import Stream
from revkit_lite.tracing.objects.streams import MAX_ROUNDS
from revkit_lite.tracing.state.heap import Record, Thread
from revkit_lite.tracing.state.paths import MAX_CASES, LeftError, Paths, Raised, TooLongError
from revkit_lite.tracing.state.values import UntraceableError, is_integer, number_of
from revkit_lite.tracing.state.words import Search

MAX_STEPS = 50_000_000  # instructions in one trace
_ROUNDS_A_CYCLE = 240  # which most short cycles divide, and few loops that end ever reach

Action = Callable[["Frame", Instruction], object]


class Runner(Paths):
    """What a frame needs of the machine."""

    actions: Mapping[str, Action]
    frame: Frame | None = None  # the one that is running
    steps = 0
    stopped_at: object = None  # the construct that went past a limit
    last_checks: dict[Record, Callable[[], None]]  # to be made when the function has returned

    @abstractmethod
    def on_refusal(self, frame: Frame) -> None:
        """Leave the current state, if it can do without the instruction that was refused."""


class Variables(Record):
    """A call's variables, the exception that it is handling, and then its stack."""

    kind = FrameType


class _Loop:
    """The rounds of a `while` loop so far."""

    def __init__(self) -> None:
        self.rounds = self.open_rounds = 0  # the second counts those that only some rows take
        self.condition, self.next_check = -1, 1  # the first round shows no change yet
        self.last_look: tuple[list[Any], int] = [], -1  # at the variables, and the heap's changes
        self.search: Search = "brief"  # until a proof fails, since each later one holds all of it


class _Region:
    """The states that wait within a function, or within one round of a `for` loop."""

    def __init__(self, header: int, end: int) -> None:
        self.header, self.end = header, end
        self.waiting: dict[tuple[float, int], list[Thread]] = {}  # by turn and instruction
        self.again: list[Thread] = []  # at the header, for the next item
        self.loops: dict[float, _Loop] = {}


class Frame:
    """Runs a program on some `Variables`. A generator has a new frame whenever it is resumed."""

    def __init__(
        self, machine: Runner, program: Bytecode, globals: dict[str, Any], variables: Variables
    ) -> None:
        self.machine, self.program, self.globals, self.variables = (
            machine,
            program,
            globals,
            variables,
        )
        self.caller, self.entry = machine.frame, machine.heap.state.condition
        self.index = 0  # of the running instruction
        self.keyword_names: tuple[str, ...] = ()  # of the call that comes next, before Python 3.13
        self.names: Any = {}  # the local ones of `eval` and `exec`, as a dict or its record
        self.returns: list[Thread] = []
        self._regions: list[_Region] = []
        self._slots: list[Any] = []
        self._epoch = -1

    @property
    def slots(self) -> list[Any]:
        """The variables and the stack in the current state."""
        heap = self.machine.heap
        if self._epoch != heap.epoch:
            self._slots, self._epoch = heap.own_copy(self.variables), heap.epoch
        return self._slots

    def push(self, *values: Any) -> None:
        """Put values on the stack."""
        self.slots.extend(values)

    def pop(self) -> Any:
        """Take the top of the stack."""
        return self.slots.pop()

    def pop_many(self, count: int) -> list[Any]:
        """Take some values off the stack, the deepest first."""
        slots = self.slots
        values = slots[len(slots) - count :]
        del slots[len(slots) - count :]
        return values

    def run(self, start: Callable[[], object]) -> Any:
        """Let `start` jump somewhere, run until every state has returned, and give their value."""
        self.machine.frame = self
        try:
            self._drain(_Region(-1, len(self.program.instructions)), start)
        finally:
            self.machine.frame = self.caller
            if self.caller is None:
                self.machine.heap.finished.clear()
        return self.machine.join(self.returns)

    def finish(self, value: Any) -> NoReturn:
        """Return from the function in the current state."""
        heap = self.machine.heap
        self.returns.append(Thread(heap.state, value))
        is_outermost = self.caller is None and not self.program.code.co_flags & CO_GENERATOR
        if is_outermost and all(map(is_integer, value if type(value) is tuple else [value])):
            heap.finished.append(heap.state)
        raise LeftError

    def on_yield(self, value: Any, resume_at: int) -> NoReturn:
        """Hand a value to whoever walks this generator."""
        raise UntraceableError("a coroutine is not modelled")

    def on_exception(self, raised: Raised) -> Raised:
        """Return what the caller gets of an exception that leaves this frame."""
        return raised

    def start_at(self, index: int) -> NoReturn:
        """Let the current state wait at an instruction, as if it came from before it."""
        self._wait(index, False)
        raise LeftError

    def handle(self, handler: Handler, raised: Raised) -> None:
        """Let the current state wait at a handler."""
        del self.slots[len(self.program.variables) + 1 + handler.depth :]
        self.push(*([self.index] if handler.saves_place else []), raised)
        self._wait(handler.target, False)

    def jump(self, target: int) -> NoReturn:
        """Let the current state wait at an instruction."""
        self._wait(target, target <= self.index and target in self.program.loop_ends)
        raise LeftError

    def _wait(self, target: int, is_back: bool) -> None:
        thread, program = Thread(self.machine.heap.state), self.program
        for region in reversed(self._regions):
            if target == region.header:
                region.again.append(thread)
                return
            if region.header < target < region.end or region.header < program.cold <= target:
                break
        # A jump back waits for the rest of its round. A handler goes before the code that it left.
        turn = program.loop_ends[target] + 0.5 if is_back else target
        turn -= len(program.instructions) if target >= program.cold else 0
        region.waiting.setdefault((turn, target), []).append(thread)

    def _drain(self, region: _Region, start: Callable[[], object]) -> None:
        self._regions.append(region)
        try:
            self.machine.attempt(start)
            while region.waiting:
                turn, target = min(region.waiting)
                if turn % 1:
                    self._next_round(region, turn)
                else:
                    self.machine.join(region.waiting.pop((turn, target)))
                    self.machine.attempt(partial(self._execute, target))
        except LimitError:
            self.machine.stopped_at = self.machine.stopped_at or self.machine.place()
            raise
        finally:
            self._regions.pop()

    def _execute(self, index: int) -> None:
        machine, program = self.machine, self.program
        while True:
            self.index, instruction = index, program.instructions[index]
            machine.steps += 1
            action = machine.actions.get(instruction.name, _not_modelled)
            try:
                action(self, instruction)
            except UntraceableError:
                machine.on_refusal(self)
                raise
            if (index := index + 1) in program.joins:
                check_limit("instructions of a traced function", machine.steps, MAX_STEPS)
                self._wait(index, False)
                raise LeftError

    def _next_round(self, region: _Region, turn: float) -> None:
        """Let the states that have jumped back go on, if any row is still among them."""
        region.loops = {end: loop for end, loop in region.loops.items() if end >= turn}
        loop = region.loops.setdefault(turn, _Loop())
        for key in sorted(key for key in region.waiting if key[0] == turn):
            self.index = key[1]
            self.machine.join(region.waiting.pop(key))
            with suppress(LeftError):
                self._count_round(loop)
                self._wait(self.index, False)

    def _count_round(self, loop: _Loop) -> None:
        condition, is_stuck = self.machine.heap.state.condition, False
        loop.rounds += 1
        if condition != loop.condition:
            loop.condition, loop.open_rounds = condition, loop.open_rounds + 1
            if loop.open_rounds > loop.next_check and not self.machine.prune(loop.search):
                loop.next_check, loop.search = 2 * loop.open_rounds, "none"
            is_stuck = loop.open_rounds % _ROUNDS_A_CYCLE == 0 and self._is_where_it_was(loop)
        if is_stuck or loop.open_rounds > MAX_CASES or loop.rounds > MAX_ROUNDS:
            self.index = self.program.head_of_loop(self.index)
            raise EndlessLoopError(
                f"the length of this loop is not fixed, and it was not shown to end within "
                f"{loop.rounds - 1:,} rounds; use for with a range, and break inside it"
            )

    def _is_where_it_was(self, loop: _Loop) -> bool:
        """Tell whether a sampled row is back in the state of the last look, and so never leaves."""
        machine, (before, changes) = self.machine, loop.last_look
        loop.last_look = list(self.slots), machine.heap.changes
        if changes != machine.heap.changes or len(before) != len(self.slots):
            return False
        stuck = machine.heap.state.condition
        for pair in zip(before, self.slots, strict=True):
            if pair[0] is pair[1]:
                continue
            values = [option.value for each in pair for option in machine.options(each)]
            if len(values) > len(pair) or not all(map(is_integer, values)):
                return False
            stuck = machine.words.both(stuck, machine.words.equal(*map(number_of, values)))
        return machine.words.sampled_row(stuck) is not None

    def each(self, stream: Stream, end: int, body: Callable[[Any], object]) -> None:
        """Run the instructions up to `end` for each item. `body` starts a round."""
        header = self.index

        def one_round(item: Any) -> None:
            region, producer = _Region(header, end), self.machine.frame
            self.machine.frame, self.index = self, header
            try:
                self._drain(region, partial(body, item))
            finally:
                self.machine.frame, self.index = producer, header
            self.machine.join(region.again)

        stream.push(self.machine, one_round)


class EndlessLoopError(TooLongError):
    """A loop was not shown to end."""


_CONSTRUCTS = {"DELETE_GLOBAL": "deleting a global variable", "CHECK_EG_MATCH": "except*"}


def _not_modelled(frame: Frame, instruction: Instruction) -> None:
    construct = _CONSTRUCTS.get(instruction.name, f"the instruction {instruction.name}")
    raise UntraceableError(f"{construct} is not modelled")
