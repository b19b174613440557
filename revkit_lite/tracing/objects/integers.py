"""Operators on integers of which at least one depends on the inputs: Python's, and numpy's."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.algebra.integers import is_power_of_two, is_prime
from revkit_lite.ir.graph import FALSE
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.state.paths import MAX_CASES, Paths
from revkit_lite.tracing.state.values import (
    NUMPY_KINDS,
    UntraceableError,
    boolean,
    cast_to,
    integer,
    is_integer,
    kinds_of,
    number_of,
    of_kinds,
    range_of,
)
from revkit_lite.tracing.state.words import Condition, WordRecorder, one_of

COMPARISONS: dict[str, Callable[[WordRecorder, Number, Number], Condition]] = {
    "eq": lambda words, a, b: words.equal(a, b),
    "ne": lambda words, a, b: words.equal(a, b) ^ 1,
    "lt": lambda words, a, b: words.less(a, b),
    "gt": lambda words, a, b: words.less(b, a),
    "le": lambda words, a, b: words.less(b, a) ^ 1,
    "ge": lambda words, a, b: words.less(a, b) ^ 1,
}
MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}
_TOTAL = {"add": "add", "sub": "subtract", "mul": "multiply"}
_BITWISE = {"and": "and_", "or": "or_", "xor": "xor"}
OPERATORS = {*COMPARISONS, *_TOTAL, *_BITWISE, "floordiv", "mod", "lshift", "rshift", "pow"}


def real_operator(name: str) -> Callable[..., Any]:
    """Return the function of the `operator` module for the name in a special method."""
    function: Callable[..., Any] = getattr(operator, f"__{name}__")
    return function


def is_pythons(value: Any) -> bool:
    """Tell whether a value is an int or a bool on every row."""
    return is_integer(value) and NUMPY_KINDS.isdisjoint(kinds_of(value))


def binary(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """Apply one of `OPERATORS`.

    >>> from revkit_lite import BooleanFunction
    >>> table = np.array([100, 200], np.uint8)
    >>> BooleanFunction.from_python(lambda x: table[x] + 100, [1])(1)
    44
    """
    if not (is_pythons(a) and is_pythons(b)):
        return paths.kinds(a, lambda x: paths.kinds(b, partial(_of_one_kind_each, paths, name, x)))
    words = paths.words
    if name in COMPARISONS:
        return boolean(words, COMPARISONS[name](words, number_of(a), number_of(b)))
    number = _exact(paths, name, number_of(a), number_of(b))
    bools = (
        words.both(*(kinds_of(x).get(bool, FALSE) for x in (a, b))) if name in _BITWISE else FALSE
    )
    return of_kinds(number, {int: bools ^ 1, bool: bools})


def _exact(paths: Paths, name: str, a: Number, b: Number) -> Number:
    words = paths.words
    if name in ("floordiv", "mod"):
        paths.throw_if(words.equal(b, 0), ZeroDivisionError, "it divides by zero")
        return (words.remainder if name == "mod" else words.quotient)(a, b)
    if name in ("lshift", "rshift"):
        paths.throw_if(words.less(b, 0), ValueError, "a shift count is negative")
        return (words.shift_left if name == "lshift" else words.shift_right)(a, b)
    if name == "pow":
        return power(paths, a, b, None)
    result: Number = getattr(words, _TOTAL.get(name) or _BITWISE[name])(a, b)
    return result


def power(paths: Paths, base: Number, exponent: Number, modulus: Number | None) -> Number:
    """Return pow(base, exponent, modulus), for an exponent that is not negative."""
    if modulus is not None:
        paths.throw_if(paths.words.equal(modulus, 0), ValueError, "it divides by zero")
    paths.forbid(paths.words.less(exponent, 0), "an exponent is negative")
    if isinstance(modulus, int) and exponent == modulus - 2 > MAX_CASES and is_prime(modulus):
        words, residue = paths.words, paths.words.remainder(base, modulus)  # Fermat's inverse
        return words.select(words.equal(residue, 0), 0, words.inverse(residue, modulus))
    return paths.words.power(base, exponent, *([] if modulus is None else [modulus]))


def inverse(paths: Paths, base: Number, modulus: int) -> Number:
    """Return pow(base, -1, modulus). The modulus decides how plain the test for a unit is."""
    words = paths.words
    result = words.inverse(residue := words.remainder(base, modulus), modulus)
    if is_power_of_two(modulus):
        telling = words.and_(residue, 1)
    else:
        telling = residue if is_prime(modulus) else result
    paths.throw_if(words.equal(telling, 0), ValueError, "a number has no inverse for its modulus")
    return result


def _of_one_kind_each(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """numpy itself says which type a result has. A Python int must fit that type."""
    if is_pythons(a) and is_pythons(b):
        return binary(paths, name, a, b)
    words, x, y = paths.words, number_of(a), number_of(b)
    if name in COMPARISONS:
        return boolean(words, COMPARISONS[name](words, x, y), np.bool_)
    kind = _kind_of_result(name, a, b)
    for operand in (a, b):
        if int in kinds_of(operand):
            check_fits(paths, number_of(operand), kind)
    size = 8 * np.dtype(kind).itemsize
    if name in ("floordiv", "mod"):
        paths.forbid(words.equal(y, 0), "it divides a numpy integer by zero")
    if name in ("lshift", "rshift"):
        paths.forbid(words.less(y, 0), "a shift count is negative")
        if bounds(y)[1] > size:
            y = words.and_(words.select(words.less(y, size), y, size), 2 * size - 1)
    number = power(paths, x, y, 1 << size) if name == "pow" else _exact(paths, name, x, y)
    if kind is np.bool_:
        return boolean(words, words.equal(number, 0) ^ 1, kind)
    return cast_to(words, number, kind)


def _kind_of_result(name: str, *operands: Any) -> type:
    samples = [kind(1) for operand in operands for kind in kinds_of(operand)]
    try:
        with np.errstate(all="ignore"):
            kind = type(real_operator(name)(*samples))
    except TypeError as error:
        raise UntraceableError(str(error)) from None
    if kind not in NUMPY_KINDS:
        raise UntraceableError(f"numpy makes a {kind.__name__} of it, which is not an integer")
    return kind


def _outside(words: WordRecorder, number: Number, kind: type) -> Condition:
    least, most = range_of(kind)
    return one_of(words, words.less(number, least), words.less(most, number))


def check_fits(paths: Paths, number: Number, kind: type) -> None:
    """Raise where numpy does, since a Python int is outside one of its types."""
    problem = f"a number is out of bounds for {kind.__name__}"
    paths.throw_if(_outside(paths.words, number, kind), OverflowError, problem)


def forbid_outside(paths: Paths, number: Number, kind: type) -> None:
    """The same, where numpy may raise, wrap around or change the type."""
    problem = f"a number is out of bounds for {kind.__name__}"
    paths.forbid(_outside(paths.words, number, kind), problem)


def unary(paths: Paths, name: str, value: Any) -> Any:
    """Apply neg, pos, invert or abs."""
    if not is_pythons(value) and len(kinds_of(value)) > 1:
        return paths.kinds(value, partial(unary, paths, name))
    words, number = paths.words, number_of(value)
    kind = int if is_pythons(value) else _kind_of_result(name, value)
    if name == "neg":
        number = words.subtract(0, number)
    elif name == "invert":
        number = words.xor(number, 1 if kind is np.bool_ else -1)
    return cast_to(words, words.absolute(number) if name == "abs" else number, kind)


def numpy_cast(kind: type, paths: Paths, value: Any) -> Any:
    """Convert an integer as `np.uint8(value)` and its like do."""

    def converted(value: Any) -> Any:
        if kind is np.bool_:
            return boolean(paths.words, paths.truth(value), kind)
        if is_pythons(value):
            check_fits(paths, number_of(value), kind)
        elif kind(-1 if range_of(kind)[0] else 0) < 0:  # whether that wraps or raises varies
            forbid_outside(paths, number_of(value), kind)
        return cast_to(paths.words, number_of(value), kind)

    return paths.kinds(value, converted)


def against_real(paths: Paths, name: str, value: Any, real: Any) -> Any:
    """Compare an int with a float or a fraction, exactly, by the integers on either side of it."""
    if isinstance(real, float) and not math.isfinite(real):
        return real_operator(name)(0, real)
    below, above = int(math.floor(real)), int(math.ceil(real))  # noqa: RUF046
    if name in ("eq", "ne") and below != above:
        return name == "ne"
    return binary(paths, name, value, integer(above if name in ("lt", "ge") else below))
