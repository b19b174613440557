"""What a block states: its name, its registers, and what it needs and does on integers.

A contract runs on integers, and the prover also runs it on symbols. So it never branches on a
register: it uses `where` and the functions beside that for what Python's operators cannot say.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.ir.word_operators import Operator

_Options = Mapping[str, object]
_Result = tuple[list[int], bool] | None
Conditions = Callable[[Any], Sequence[Any]]


class Content(int):
    """What a register of so many `bits` holds."""

    bits: int

    @property
    def fires(self) -> bool:
        """Whether all its lines are 1, as controls. So a register of no lines fires."""
        return self == (1 << self.bits) - 1


def where(flag: Any, one: Any, zero: Any) -> Any:
    """Return `one if flag else zero`."""
    if isinstance(flag, np.ndarray):
        return np.where(flag, one, zero)
    return (one if flag else zero) if isinstance(flag, int) else flag.select(one, zero)


def entry(table: Any, index: Any) -> Any:
    """Return `table[index]`. A table is a tuple, or an object that has a formula for this."""
    is_listed = isinstance(table, tuple) and not isinstance(index, int)
    return index.look_up(table) if is_listed else table[index]


def inverse(number: Any, modulus: int) -> Any:
    """Return the inverse of a number for a modulus, or 0 if it has none."""
    if isinstance(number, int):
        return Operator.INVERSE.value_of(number, modulus)
    return number.inverse(modulus)


def field_product(x: Any, y: Any, modulus: int) -> Any:
    """Return the product of two registers of one size, as polynomials over GF(2) modulo another."""
    if isinstance(x, Content):
        return Operator.FIELD_PRODUCT.value_of((x.bits, modulus), x, y)
    return x.graph.make(Operator.FIELD_PRODUCT, x, y, detail=(x.bits, modulus))


def is_unit(number: Any, modulus: int) -> Any:
    """Return the condition that a number has an inverse for a modulus above 1."""
    if is_power_of_two(modulus):
        return number & 1 == 1
    if isinstance(number, int):
        return math.gcd(number, modulus) == 1
    return number.inverse(modulus) > 0


def no_conditions(_: Any) -> Sequence[Any]:
    """Ask for nothing."""
    return ()


class Contract(NamedTuple):
    """`does` and `needs` take one record, with each register and each fixed value by its name.

    `does` names the registers that change, and their values wrap around. To flip the lowest bit of
    a register that has no line is to flip the sign. The record's `direction` is 1, or -1 if the
    block is to be undone. A statement need not heed that, since what it gives then is checked.

    `needs` lists conditions. `ensures` lists further ones that follow from those, so that the body
    of a loop can hand its invariant on. A `lemma` is one of the prover's, by its name.

    >>> add = Contract("add", ("y",), lambda r: {"y": r.y + r.direction * r.k}, lambda r: [r.y < 9])
    >>> add.applied([4], [7], {"k": 3}), add.applied([4], [9], {"k": 3})
    (([10], False), None)
    >>> add.undone([4], [10], {"k": 3})
    ([7], False)
    """

    name: str
    registers: tuple[str, ...]
    does: Callable[[Any], Mapping[str, Any]]
    needs: Conditions = no_conditions
    ensures: Conditions = no_conditions
    lemma: str | None = None

    def applied(self, sizes: Sequence[int], values: Sequence[int], options: _Options) -> _Result:
        """Return the new values and whether the sign flips, or None if the block needs others."""
        record = self._record(sizes, values, options, 1)
        return self._after(record) if all(self.needs(record)) else None

    def undone(self, sizes: Sequence[int], values: Sequence[int], options: _Options) -> _Result:
        """Return the values that the block takes to these, or None if the statement finds none."""
        before, _ = self._after(self._record(sizes, values, options, -1))
        again = self.applied(sizes, before, options)
        return (before, again[1]) if again and again[0] == list(values) else None

    def _record(
        self, sizes: Sequence[int], values: Sequence[int], options: _Options, direction: int
    ) -> SimpleNamespace:
        given = dict(zip(self.registers, map(Content, values), strict=True))
        for content, size in zip(given.values(), sizes, strict=True):
            content.bits = size
        return SimpleNamespace(**given, **options, direction=direction)

    def _after(self, record: SimpleNamespace) -> tuple[list[int], bool]:
        changed, given = self.does(record), {name: vars(record)[name] for name in self.registers}
        flips = any(value & 1 and not given[name].bits for name, value in changed.items())
        return [changed.get(name, old) % (1 << old.bits) for name, old in given.items()], flips
