"""Real arithmetic on some words, which no word holds exactly."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any, TypeVar

import attrs
import numpy as np

from revkit_lite.ir.types import Fixed, limits_of
from revkit_lite.ir.word_graph import Origin

_Value = TypeVar("_Value")

WORD, CONSTANT, SELECT = "word", "constant", "select"


@attrs.frozen(eq=False)
class Formula:
    """A word over 2^shift, a constant, a selection by a flag, or a function of other formulas.

    A function has its name in `algebra/series.py`, and `real` is what Python's own code calls.

    >>> half = applied("mul", word(literal=2, shift=1), constant(0.5))
    >>> as_python(half)({2: 3})
    0.75
    """

    name: str
    operands: tuple[Formula, ...] = ()
    real: Callable[..., Any] = float
    literal: int = 0
    shift: int = 0
    value: Any = None
    origin: Origin | None = None


def word(literal: int, shift: int = 0, kind: type = float) -> Formula:
    """Return a word over 2^shift, which Python has as a value of some type."""
    return Formula(WORD, real=kind, literal=literal, shift=shift)


def constant(value: Any) -> Formula:
    """Return an int or a float."""
    return Formula(CONSTANT, value=value)


def applied(name: str, *operands: Formula) -> Formula:
    """Return an operator of Python's on some formulas."""
    return Formula(name, operands, getattr(operator, name), origin=operands[-1].origin)


def selection(flag: int, one: Formula, zero: Formula) -> Formula:
    """Return `one` where a flag's literal holds, else `zero`."""
    operands = word(flag, kind=int), one, zero
    return Formula(
        SELECT, operands, lambda a, b, c: b if a else c, origin=one.origin or zero.origin
    )


def in_order(*roots: Formula, leaves: Container[Formula] = ()) -> list[Formula]:
    """Return all parts of some formulas down to some leaves, each after its operands."""
    done, waiting = dict[Formula, None](), list(roots)
    while waiting:
        operands = () if waiting[-1] in leaves else waiting[-1].operands
        if missing := [each for each in operands if each not in done]:
            waiting += missing
        else:
            done[waiting.pop()] = None
    return list(done)


def literals_in(*roots: Formula) -> list[int]:
    """Return the words that some formulas read."""
    return sorted({each.literal for each in in_order(*roots) if each.name == WORD})


def folded(root: Formula, step: Callable[..., _Value]) -> _Value:
    """Return what a function makes of a formula and of its operands' results."""
    return _folded(in_order(root), step)


def _folded(parts: Sequence[Formula], step: Callable[..., _Value]) -> _Value:
    found: dict[Formula, _Value] = {}
    for part in parts:
        found[part] = step(part, *map(found.__getitem__, part.operands))
    return found[parts[-1]]


def as_python(root: Formula) -> Callable[[Mapping[int, int]], Any]:
    """Return what Python computes from the value of each word. Where it raises, that is NaN."""
    parts = in_order(root)

    def on_words(values: Mapping[int, int]) -> Any:
        def step(part: Formula, *operands: Any) -> Any:
            if part.name == CONSTANT:
                return part.value
            try:
                if part.name == WORD:
                    whole = values[part.literal]
                    return part.real(whole / (1 << part.shift) if part.shift else whole)
                result = part.real(*operands)
            except (ArithmeticError, ValueError):
                return math.nan
            return math.nan if isinstance(result, complex) else result

        with np.errstate(all="ignore"):
            return _folded(parts, step)

    return on_words


@attrs.frozen(eq=False)
class Rounding:
    """A formula as a result of type `Fixed`. It reads the words at `literals` of its own trace."""

    formula: Formula
    literals: tuple[int, ...]
    kind: Fixed

    def raw(self, values: Sequence[int]) -> int:
        """Return what lies nearest to Python's result, or 0 if it has none."""
        result = float(as_python(self.formula)(dict(zip(self.literals, values, strict=True))))
        units, (least, most) = result * 2.0**self.kind.fraction_bits, limits_of(self.kind)
        return 0 if math.isnan(units) else round(min(max(units, least), most)) % (most - least + 1)

    def on(self, literals: Sequence[int]) -> Formula:
        """Return the formula on the words of another graph."""
        moved = dict(zip(self.literals, literals, strict=True))

        def step(part: Formula, *operands: Formula) -> Formula:
            return attrs.evolve(part, operands=operands, literal=moved.get(part.literal, 0))

        return folded(self.formula, step)
