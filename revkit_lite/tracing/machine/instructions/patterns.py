"""The instructions of the `match` statement."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from revkit_lite.tracing.machine.bytecode import Instruction
from revkit_lite.tracing.machine.frames import Frame
from revkit_lite.tracing.machine.instructions.table import ACTIONS
from revkit_lite.tracing.models.objects import stands_for
from revkit_lite.tracing.prelude import patterns

_TEXTS = (str, bytes, bytearray)  # sequences that a sequence pattern does not match


def _is_a(kind: type, frame: Frame, _: Instruction) -> None:
    def fits(value: Any) -> bool:
        return issubclass(stands_for(value), kind) and not issubclass(stands_for(value), _TEXTS)

    frame.push(frame.machine.cases(frame.slots[-1], fits))


def _keys(frame: Frame, _: Instruction) -> None:
    frame.push(frame.machine.call(patterns.matched_values, *frame.slots[-2:]))


def _class(frame: Frame, this: Instruction) -> None:
    frame.push(frame.machine.call(patterns.matched_attributes, *frame.pop_many(3), this.argument))


ACTIONS.update(
    {
        "MATCH_SEQUENCE": partial(_is_a, Sequence),
        "MATCH_MAPPING": partial(_is_a, Mapping),
        "MATCH_KEYS": _keys,
        "MATCH_CLASS": _class,
    }
)
