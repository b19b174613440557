"""Roots and logarithms of integers that have too many values for a table."""

import math
from typing import Any

from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects.foreign import MAX_TABLE_ROWS, call_with
from revkit_lite.tracing.objects.integers import is_pythons
from revkit_lite.tracing.state.paths import MAX_CASES, REFUSED, Paths
from revkit_lite.tracing.state.values import Integer, Real, integer

_MAX_EXPONENT = 1023  # of a power of two that Python turns into a float as it is


def _is_wider(value: Any, count: int) -> bool:
    if type(value) is not Integer or not is_pythons(value):
        return False
    low, high = bounds(value.number)
    return high - low >= count


def isqrt(paths: Paths, value: Any, /) -> Any:
    """Return `math.isqrt(value)`, a bit at a time.

    >>> from revkit_lite import BooleanFunction
    >>> BooleanFunction.from_python(math.isqrt, [40])(10**12 - 1)
    999999
    """
    if not _is_wider(value, MAX_TABLE_ROWS):
        return call_with(paths, math.isqrt, value)
    words, number = paths.words, value.number
    paths.throw_if(words.less(number, 0), ValueError, "it takes the root of a negative number")
    root: Number = 0
    rest: Number = 0
    for done, position in enumerate(reversed(range(0, bounds(number).high.bit_length(), 2))):
        rest = words.or_(
            words.shift_left(rest, 2), words.and_(words.shift_right(number, position), 3)
        )
        trial = words.or_(words.shift_left(root, 2), 1)
        fits = words.less(rest, trial) ^ 1
        less = words.subtract(rest, words.select(fits, trial, 0))
        rest = words.and_(less, (4 << done) - 1)  # which is at most twice the root
        root = words.or_(words.shift_left(root, 1), words.number(fits))
    return integer(root)


def log2(paths: Paths, value: Any, /) -> Any:
    """Return `math.log2(value)`, which is exact for a power of two."""
    if not _is_wider(value, MAX_CASES) or bounds(value.number).high >> _MAX_EXPONENT + 1:
        return call_with(paths, math.log2, value)
    words, number = paths.words, value.number
    paths.throw_if(words.less(number, 1), ValueError, "it takes the logarithm of 0 or less")
    below = words.subtract(number, 1)
    is_inexact = words.both(words.less(0, number), words.equal(words.and_(number, below), 0) ^ 1)
    paths.forbid(is_inexact, f"{REFUSED}: log2 is modelled for powers of two; use bit_length()")
    return Real(words.subtract(words.bit_length(number), 1), 0)
