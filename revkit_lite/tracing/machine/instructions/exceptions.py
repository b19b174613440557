"""Raising and handling exceptions, and the `with` statement."""

from typing import Any

from revkit_lite.tracing.machine.bytecode import VERSION, Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions.table import NULL, does
from revkit_lite.tracing.machine.instructions.variables import store
from revkit_lite.tracing.models import managers
from revkit_lite.tracing.objects.records import Builtin
from revkit_lite.tracing.state.paths import Raised
from revkit_lite.tracing.state.values import Marker, UntraceableError


def _handled(frame: Frame) -> int:
    """Return the slot of the exception that is being handled."""
    return len(frame.program.variables)


@does("RAISE_VARARGS")
def _raise(frame: Frame, this: Instruction) -> None:
    machine, given = frame.machine, frame.pop_many(this.argument) or [frame.slots[_handled(frame)]]

    def throw(error: Any) -> None:
        error = machine.call(error) if isinstance(error, type) else error
        if not isinstance(error, Raised):
            raise UntraceableError("raising something other than a new exception is not modelled")
        machine.throw(error)

    machine.cases(given[0], throw)


@does("RERAISE")
def _raise_again(frame: Frame, _: Instruction) -> None:
    frame.machine.cases(frame.pop(), frame.machine.throw)


@does("PUSH_EXC_INFO")
def _begin_handler(frame: Frame, _: Instruction) -> None:
    error = frame.pop()
    frame.push(frame.slots[_handled(frame)], error)
    frame.slots[_handled(frame)] = error


@does("POP_EXCEPT")
def _end_handler(frame: Frame, _: Instruction) -> None:
    store(frame, _handled(frame))


@does("CHECK_EXC_MATCH")
def _matches_exception(frame: Frame, _: Instruction) -> None:
    classes = frame.pop()
    frame.push(frame.machine.call(isinstance, frame.slots[-1], classes))


def _of_manager(frame: Frame, model: Any, manager: Any) -> Builtin:
    machine = frame.machine
    return Builtin(lambda *given: machine.cases(manager, lambda case: model(machine, case, *given)))


@does("BEFORE_WITH")
def _begin_with(frame: Frame, _: Instruction) -> None:
    manager = frame.pop()
    value = _of_manager(frame, managers.enter, manager).call()
    frame.push(_of_manager(frame, managers.leave, manager), value)


@does("LOAD_SPECIAL")
def _load_managers_method(frame: Frame, this: Instruction) -> None:
    frame.push(
        _of_manager(frame, (managers.enter, managers.leave)[this.argument], frame.pop()), NULL
    )


@does("WITH_EXCEPT_START")
def _leave_by_exception(frame: Frame, _: Instruction) -> None:
    machine, leave = frame.machine, frame.slots[-5 if VERSION >= (3, 14) else -4]
    traceback = Marker()
    frame.push(machine.cases(frame.slots[-1], lambda e: machine.call(leave, e.kind, e, traceback)))
