"""What a block states: its name, its registers, and what it needs and does on integers."""

from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple


class Content(int):
    """What a register of so many `bits` holds."""

    bits: int

    @property
    def fires(self) -> bool:
        """Whether all its lines are 1, as controls. So a register of no lines fires."""
        return self == (1 << self.bits) - 1


class Contract(NamedTuple):
    """`does` and `needs` take one record, with each register and each fixed value by its name.

    `does` names the registers that change, and their values wrap around. To flip the lowest bit of
    a register that has no line is to flip the sign.

    >>> double = Contract("double", ("y",), lambda r: {"y": r.k * r.y}, lambda r: r.k % 2)
    >>> double.applied([4], [7], {"k": 3}), double.applied([4], [7], {"k": 2})
    (([5], False), None)
    """

    name: str
    registers: tuple[str, ...]
    does: Callable[[Any], Mapping[str, int]]
    needs: Callable[[Any], object]

    def applied(
        self, sizes: Sequence[int], values: Sequence[int], options: Mapping[str, object]
    ) -> tuple[list[int], bool] | None:
        """Return the new values and whether the sign flips, or None if the block needs others."""
        given = dict(zip(self.registers, map(Content, values), strict=True))
        for content, size in zip(given.values(), sizes, strict=True):
            content.bits = size
        if not self.needs(record := SimpleNamespace(**given, **options)):
            return None
        changed = self.does(record)
        flips = any(value & 1 and not given[name].bits for name, value in changed.items())
        return [changed.get(name, old) % (1 << old.bits) for name, old in given.items()], flips
