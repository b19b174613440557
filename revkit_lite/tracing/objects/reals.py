"""Operators on floats that depend on the inputs, wherever Python's own are exact."""

import math
from typing import Any

from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects import integers
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import Real, UntraceableError, integer, number_of
from revkit_lite.tracing.state.words import WordRecorder

MANTISSA_BITS = 53
_MAX_SHIFT = 1022  # a float below 2^-1022 has fewer digits


def as_real(value: Any) -> Real | None:
    """Return a float or an int exactly, or None for anything else."""
    if type(value) is float and math.isfinite(value):
        numerator, denominator = value.as_integer_ratio()
        return Real(numerator, denominator.bit_length() - 1)
    if integers.is_pythons(value):
        return Real(number_of(value), 0)
    return value if type(value) is Real else None


def exact(number: Number, shift: int) -> Real:
    """Return a value as a float, unless Python's would round it."""
    if bounds(number).size > 1 << MANTISSA_BITS or shift > _MAX_SHIFT:
        raise UntraceableError(
            f"a float here can take more than {MANTISSA_BITS} bits, so Python would round it"
        )
    return Real(number, shift)


def binary(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """Add, subtract, multiply or compare.

    >>> from revkit_lite import Fixed, compile_function
    >>> compile_function(lambda x: 3 * x - 0.25, [Fixed(4, 2)], [Fixed(6, 2)])(-1.5)
    -4.75
    """
    words, x, y = paths.words, as_real(a), as_real(b)
    if name in integers.COMPARISONS and any(
        type(v) is float and not math.isfinite(v) for v in (a, b)
    ):
        return integers.real_operator(name)(*(0.0 if type(v) is Real else v for v in (a, b)))
    if x is None or y is None or name not in (*integers.COMPARISONS, "add", "sub", "mul"):
        raise UntraceableError(
            f"__{name}__ is not modelled here for a float that depends on the inputs; it can be "
            "added to, subtracted from, multiplied by and compared with an int or a float"
        )
    shift = max(x.shift, y.shift)
    if name in integers.COMPARISONS:
        return integers.binary(
            paths, name, *(integer(each.scaled(words, shift)) for each in (x, y))
        )
    for each in (x, y):  # Python converts an int first
        exact(each.number, each.shift)
    if name == "mul":
        return exact(words.multiply(x.number, y.number), x.shift + y.shift)
    apply = words.add if name == "add" else words.subtract
    return exact(apply(x.scaled(words, shift), y.scaled(words, shift)), shift)


def unary(paths: Paths, name: str, value: Real) -> Real:
    """Apply neg, pos or abs."""
    if name == "invert":
        raise UntraceableError("a float cannot be inverted")
    number = integers.unary(paths, name, integer(value.number))
    return Real(number_of(number), value.shift)


def rounded(words: WordRecorder, value: Real, shift: int) -> Number:
    """Return a value in units of 2^-shift, rounded half to even."""
    if (dropped := value.shift - shift) <= 0:
        return value.scaled(words, shift)
    is_odd = words.and_(words.shift_right(value.number, dropped), 1)
    nudged = words.add(words.add(value.number, (1 << dropped - 1) - 1), is_odd)
    return words.shift_right(nudged, dropped)
