"""Functions of `math` and numpy that are spelt with others, on single numbers."""

import math
from typing import Any

from revkit_lite.tracing.prelude.intrinsics import NOTHING, members


def fabs(x: Any, /) -> Any:
    return abs(float(x))


def square(x: Any, /) -> Any:
    return x * x


def reciprocal(x: Any, /) -> Any:
    return 1 / x


def sign(x: Any, /) -> Any:
    return float((1 if x > 0 else 0) - (1 if x < 0 else 0))


def clip(x: Any, low: Any, high: Any, /) -> Any:
    return float(min(max(x, low), high))


def where(condition: Any, one: Any, zero: Any, /) -> Any:
    return float(one if condition else zero)


def ldexp(x: Any, exponent: Any, /) -> Any:
    return x * 2.0**exponent


def fmod(x: Any, y: Any, /) -> Any:
    rest = abs(float(x)) % abs(y)
    return -rest if x < 0 else rest


def as_a_float(function: Any, /, *arguments: Any) -> Any:
    return float(function(*arguments))


def constantly(value: bool, _: Any, /) -> bool:
    return value


def copysign(x: Any, y: Any, /) -> Any:
    """A zero counts as positive."""
    return -abs(float(x)) if y < 0 else abs(float(x))


def hypot(*sides: Any) -> Any:
    return math.sqrt(sum([side * side for side in sides]))


def atan2(y: Any, x: Any, /) -> Any:
    """Divide by the longer side, so that the quotient is small.

    >>> round(atan2(-1, -2), 9) == round(math.atan2(-1, -2), 9)
    True
    """
    if abs(y) > abs(x):
        return (math.pi / 2 if y > 0 else -math.pi / 2) - math.atan(x / y)
    if x == 0:
        return 0.0
    return math.atan(y / x) + (0.0 if x > 0 else math.pi if y >= 0 else -math.pi)


def dist(p: Any, q: Any, /) -> Any:
    return math.hypot(*[a - b for a, b in zip(p, q, strict=True)])


def fsum(items: Any, /) -> Any:
    return float(sum(items))


def in_pairs(function: Any, items: Any, /) -> Any:
    best = NOTHING
    for item in members(items):
        best = item if best is NOTHING else function(best, item)
    if best is NOTHING:
        raise ValueError("min or max of no items")
    return best
