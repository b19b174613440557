"""Trace code whose source is not at hand, by running it once for each way through its branches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.graph import TRUE
from revkit_lite.ir.tracing.arithmetic import select
from revkit_lite.ir.tracing.logic import Logic, UntraceableError

MAX_PATHS = 1 << 11
_MAX_CHOICES = 1 << 12  # on one path; a loop on the inputs would never end
RAISES = object()  # the value of a path on which the code raises


class TooManyPathsError(UntraceableError):
    """Branches multiply. With its source, the same code would be traced in one run."""


def merged(logic: Logic, condition: int, one: Any, zero: Any) -> Any:
    """Choose between two values, of which one may never be reached."""
    return zero if one is RAISES else one if zero is RAISES else select(logic, condition, one, zero)


def by_paths(logic: Logic, run: Callable[[], Any], indexes_fork: bool) -> Any:
    """Return what `run` returns, with the results of all its paths joined by their conditions.

    >>> from revkit_lite.ir.tracing.arithmetic import flag
    >>> logic = Logic(2)
    >>> a, b = (flag(logic, literal) for literal in logic.inputs)
    >>> logic.graph(by_paths(logic, lambda: a and b, False).bits)
    <Graph of 1 ANDs and 0 XORs>
    """
    outer = logic.script, logic.choices, logic.indexes_fork
    script: list[bool] = []
    zero_sides: list[Any] = []  # for each choice that is now True, the value when it was False
    try:
        for _ in range(MAX_PATHS):
            logic.script, logic.choices, logic.indexes_fork = script, _Bounded(), indexes_fork
            value = _one_path(logic, run)
            while script and script[-1]:
                script.pop()
                value = merged(logic, logic.choices[len(script)], value, zero_sides.pop())
            if not script:
                return value
            script[-1] = True
            zero_sides.append(value)
    finally:
        logic.script, logic.choices, logic.indexes_fork = outer
    raise _too_many()


def _one_path(logic: Logic, run: Callable[[], Any]) -> Any:
    with logic.assuming(TRUE):
        try:
            return run()
        except RevkitError:
            raise
        except (TypeError, AttributeError) as error:
            raise UntraceableError(str(error).replace("Word", "int")) from None
        except Exception as error:
            logic.forbid(TRUE, f"it raises {error!r}")
            return RAISES


def _too_many() -> TooManyPathsError:
    return TooManyPathsError(
        f"it has more than {MAX_PATHS:,} paths, or a loop that depends on the inputs, and its "
        "source is not at hand; define it in a file or a notebook"
    )


class _Bounded(list[int]):
    def append(self, literal: int) -> None:
        if len(self) >= _MAX_CHOICES:
            raise _too_many()
        super().append(literal)
