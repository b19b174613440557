"""Jumps, loops, `yield` and `return`."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.generators import Generator
from revkit_lite.tracing.machine.instructions.table import ACTIONS, NULL, does
from revkit_lite.tracing.models import protocols
from revkit_lite.tracing.objects.records import Stream
from revkit_lite.tracing.prelude import is_prelude
from revkit_lite.tracing.state.values import UntraceableError


@does("JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT")
def _jump(frame: Frame, this: Instruction) -> None:
    frame.jump(this.target or 0)


def _jump_if(test: str, frame: Frame, this: Instruction) -> None:
    machine, keeps = frame.machine, this.name.endswith("OR_POP")
    value = frame.slots[-1] if keeps else frame.pop()
    holds = machine.truth(machine.call(operator.is_, value, None) if "NONE" in test else value)
    machine.branch(holds ^ (test in ("FALSE", "NOT_NONE")), partial(_jump, frame, this))
    frame.pop_many(keeps)


ACTIONS.update(
    {
        name.format(test): partial(_jump_if, test)
        for test in ("TRUE", "FALSE", "NONE", "NOT_NONE")
        for name in (
            "POP_JUMP_IF_{}",
            "POP_JUMP_FORWARD_IF_{}",
            "POP_JUMP_BACKWARD_IF_{}",
            "JUMP_IF_{}_OR_POP",
        )
    }
)


@does("GET_ITER", "GET_YIELD_FROM_ITER")
def _get_iterator(frame: Frame, this: Instruction) -> None:
    machine = frame.machine
    iterator = machine.cases(machine.call(iter, frame.pop()), partial(protocols.stream_of, machine))
    frame.push(iterator, *[NULL] * this.effect)


_ITERATOR_SLOTS = 2 if VERSION >= (3, 15) else 1  # the second is Python's index into a sequence


def _for_each(frame: Frame, this: Instruction, above: int, body: Callable[[Any], object]) -> None:
    """Walk the iterator that has so many values above it on the stack, and jump past the loop."""
    header, depth = frame.index, above + _ITERATOR_SLOTS

    def walk(stream: Any) -> Any:
        frame.index = header
        if not isinstance(stream, Stream):  # the stack of a generator that is paused elsewhere
            raise UntraceableError("this use of a paused generator is not modelled")
        frame.each(stream, this.target or 0, body)
        return stream.returned(frame.machine)

    returned = frame.machine.cases(frame.slots[-depth], walk)
    frame.index = header
    if above:  # what `yield from` gives
        frame.slots[-1] = returned
    if VERSION == (3, 11):
        del frame.slots[-depth]
    else:  # the next instructions take off the iterator, and one value above it
        frame.push(*[None] * (1 - above))
    _jump(frame, this)


@does("FOR_ITER")
def _for(frame: Frame, this: Instruction) -> None:
    def start_round(item: Any) -> None:
        frame.push(item)
        frame.jump(frame.index + 1)

    _for_each(frame, this, 0, start_round)


@does("SEND")
def _yield_from(frame: Frame, this: Instruction) -> None:
    def hand_on(item: Any) -> None:
        frame.pop()  # what was sent, which is None
        frame.on_yield(item, frame.index + 2)

    _for_each(frame, this, 1, hand_on)


@does("END_SEND")
def _end_yield_from(frame: Frame, this: Instruction) -> None:
    frame.push(frame.pop_many(1 - this.effect)[-1])


@does("YIELD_VALUE")
def _yield(frame: Frame, _: Instruction) -> None:
    frame.on_yield(frame.pop(), frame.index + 1)


@does("RETURN_GENERATOR")
def _return_generator(frame: Frame, _: Instruction) -> None:
    frame.finish(Generator(frame, is_prelude(frame.globals)))


ACTIONS.update(
    {
        "RETURN_VALUE": lambda frame, _: frame.finish(frame.pop()),
        "RETURN_CONST": lambda frame, this: frame.finish(this.value),
    }
)
