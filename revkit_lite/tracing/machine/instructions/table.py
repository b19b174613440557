"""The table of instructions, and what they all use."""

from collections.abc import Callable
from typing import Any

from revkit_lite.tracing.machine.frames import Action, Frame
from revkit_lite.tracing.state.values import Marker

ACTIONS: dict[str, Action] = {}
NULL = Marker()  # beside a callable, where it has no object of its own


def does(*names: str) -> Callable[[Action], Action]:
    """Enter a function as what these instructions do."""

    def register(action: Action) -> Action:
        ACTIONS.update(dict.fromkeys(names, action))
        return action

    return register


def apply(function: Any, count: int, frame: Frame, _: object = None) -> None:
    """Replace the top values of the stack by the result of a call on them."""
    frame.push(frame.machine.call(function, *frame.pop_many(count)))
