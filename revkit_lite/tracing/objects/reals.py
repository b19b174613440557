"""Operators on floats that depend on the inputs. A result is a word wherever Python's is exact."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from revkit_lite.algebra.intervals import Interval
from revkit_lite.ir.formulas import CONSTANT, WORD, Formula, applied, as_python, constant
from revkit_lite.ir.word_builder import Number, bounds
from revkit_lite.tracing.objects import integers
from revkit_lite.tracing.objects.decisions import Decision
from revkit_lite.tracing.objects.floats import (
    MANTISSA_BITS,
    MAX_FLOAT_BITS,
    as_floats,
    floor_of_a_float,
    short_factor,
)
from revkit_lite.tracing.state.paths import MAX_CASES, REFUSED, Paths
from revkit_lite.tracing.state.values import (
    REALS,
    Inexact,
    Integer,
    Real,
    UntraceableError,
    boolean,
    formula_of,
    integer,
    number_of,
)
from revkit_lite.tracing.state.words import Condition, WordRecorder

FLOATS = float, np.float64
AVOID = "(assert a range without that, and pass assume_assertions=True)"

_ARITHMETIC = ("add", "sub", "mul", "truediv", "pow", "floordiv", "mod")
_TINY = math.ulp(0.0)


def is_number(value: Any) -> bool:
    """Tell whether a value is a finite float, or one of Python's integers."""
    if type(value) in FLOATS:
        return math.isfinite(value)
    return type(value) in REALS or integers.is_pythons(value)


def takes_integers(paths: Paths, *values: Any) -> bool:
    """Tell whether floats of some integers are formulas. Without an error, few values are cases."""
    traced = [bounds(value.number) for value in values if type(value) is Integer]
    if not traced or not all(map(is_number, values)):
        return False
    has_many = 1 << sum((high - low).bit_length() for low, high in traced) > MAX_CASES
    return (has_many or bool(paths.error)) and paths.shortcuts.take()


def takes(paths: Paths, name: str, a: Any, b: Any) -> bool:
    """Tell whether an operator is one for `binary`."""
    if type(a) in REALS or type(b) in REALS:
        return True
    is_real = type(a) in FLOATS or type(b) in FLOATS or name == "truediv"
    is_real |= name == "pow" and type(b) is int and b < 0
    return is_real and name in _ARITHMETIC and takes_integers(paths, a, b)


def as_real(value: Any) -> Real | None:
    """Return a float or an int exactly, or None for anything else."""
    if type(value) in FLOATS and math.isfinite(value):
        numerator, denominator = value.as_integer_ratio()
        return Real(numerator, denominator.bit_length() - 1)
    if integers.is_pythons(value):
        return Real(number_of(value), 0)
    return value if type(value) is Real else None


def is_a_float(value: Real) -> bool:
    """Tell whether a float holds a value without rounding it."""
    return bounds(value.number).size <= 1 << MANTISSA_BITS and value.shift <= MAX_FLOAT_BITS


def _kind_of(*values: Any) -> type:
    kinds = (value.kind if type(value) in REALS else type(value) for value in values)
    return np.float64 if np.float64 in kinds else float


def inexact(paths: Paths, name: str, function: Callable[..., Any], *values: Any) -> Any:
    """Return a function of `algebra/series.py` on some numbers, which Python has as `function`."""
    if any(bounds(x.number).size >> MAX_FLOAT_BITS for x in values if type(x) is Integer):
        raise UntraceableError("an integer here can be too large for a float")
    formula = Formula(name, tuple(map(formula_of, values)), function, origin=paths.words.locate())
    if all(each.name == CONSTANT for each in formula.operands):
        return as_python(formula)({})
    return Inexact(formula, np.float64 if isinstance(function, np.ufunc) else _kind_of(*values))


def binary(paths: Paths, name: str, a: Any, b: Any) -> Any:
    """Apply an arithmetic operator, or compare.

    >>> from revkit_lite import Fixed, compile_function
    >>> compile_function(lambda x: 3 * x - 0.25, [Fixed(4, 2)], [Fixed(6, 2)])(-1.5)
    -4.75
    """
    is_comparison = name in integers.COMPARISONS
    if is_comparison and any(type(x) in FLOATS and not math.isfinite(x) for x in (a, b)):
        return integers.real_operator(name)(*(x if type(x) in FLOATS else 0.0 for x in (a, b)))
    if not (is_number(a) and is_number(b) and (is_comparison or name in _ARITHMETIC)):
        raise UntraceableError(
            f"__{name}__ is not modelled here for a float that depends on the inputs; it has "
            "arithmetic and comparisons with an int or a finite float"
        )
    if is_comparison:
        kind = bool if _kind_of(a, b) is float else np.bool_
        return boolean(paths.words, compared(paths, name, a, b), kind)
    if name == "pow":
        return power(paths, operator.pow, a, b)
    if name in ("truediv", "floordiv", "mod"):
        rule_out(paths, b, "eq", 0, f"it divides by zero {AVOID}")
    if name in ("floordiv", "mod"):
        return _divided(paths, name, a, b)
    x, y = as_real(a), as_real(b)
    if x is not None and y is not None and is_a_float(x) and is_a_float(y):
        result = _exactly(paths.words, name, x, y)
        if result is not None and is_a_float(result):
            return Real(result.number, result.shift, _kind_of(a, b))
    return inexact(paths, name, integers.real_operator(name), a, b)


def _exactly(words: WordRecorder, name: str, x: Real, y: Real) -> Real | None:
    shift = max(x.shift, y.shift)
    if name == "mul":
        return Real(words.multiply(x.number, y.number), x.shift + y.shift)
    if name != "truediv":
        apply = words.add if name == "add" else words.subtract
        return Real(apply(x.scaled(words, shift), y.scaled(words, shift)), shift)
    if isinstance(y.number, int) and abs(y.number).bit_count() == 1:
        sign, count = y.number // abs(y.number), abs(y.number).bit_length() - 1
        return Real(words.multiply(x.number, sign << y.shift), x.shift + count)
    return None


def _divided(paths: Paths, name: str, a: Any, b: Any) -> Real:
    """Python's remainder of floats is exact, and so is their quotient unless it is huge."""
    words, x, y = paths.words, _settled(paths, a), _settled(paths, b)
    shift = max(x.shift, y.shift)
    apply = words.quotient if name == "floordiv" else words.remainder
    number = apply(x.scaled(words, shift), y.scaled(words, shift))
    result = Real(number, shift * (name == "mod"), _kind_of(a, b))
    spare = 4 if name == "floordiv" else 1  # the quotient is rounded twice on its way
    if not paths.error and bounds(number).size * spare > 1 << MANTISSA_BITS:
        raise UntraceableError(f"this {name} of floats can take more than {MANTISSA_BITS} bits")
    return result


def _settled(paths: Paths, value: Any) -> Real:
    """Return the float that Python has."""
    real = as_real(value)
    if real is None or type(value) is Integer:
        real = as_floats(paths.words, formula_of(value))
    if real is None:
        raise _undecided("divides with a remainder")
    return real


def power(paths: Paths, function: Callable[..., Any], a: Any, b: Any) -> Any:
    """Return a ** b, which Python has as `function`."""
    x, y = as_real(a), as_real(b)
    is_whole = y is not None and (not y.shift or (isinstance(y.number, int) and not y.number))
    if not is_whole:
        rule_out(paths, a, "lt", 0, f"it takes a root of a negative number {AVOID}")
    if y is None or not isinstance(y.number, int):
        rule_out(paths, a, "le", 0, f"it takes a varying power of 0 or less {AVOID}")
    elif y.number < 0:
        rule_out(paths, a, "eq", 0, f"it divides by zero {AVOID}")
    elif x is not None and is_whole and _is_an_exact_power(x, y.number):
        kind = np.float64 if isinstance(function, np.ufunc) else _kind_of(a, b)
        return Real(paths.words.power(x.number, y.number), x.shift * y.number, kind)
    return inexact(paths, "pow", function, a, b)


def _is_an_exact_power(x: Real, exponent: int) -> bool:
    is_small = exponent <= MANTISSA_BITS
    return is_small and is_a_float(Real(bounds(x.number).size ** exponent, x.shift * exponent))


def unary(paths: Paths, name: str, value: Real | Inexact) -> Any:
    """Apply neg, pos or abs."""
    if name == "invert":
        raise UntraceableError("a float cannot be inverted")
    if isinstance(value, Inexact):
        return value if name == "pos" else inexact(paths, name, integers.real_operator(name), value)
    number = integers.unary(paths, name, integer(value.number))
    return Real(number_of(number), value.shift, value.kind)


def compared(paths: Paths, name: str, a: Any, b: Any) -> Condition:
    """Return where one of `COMPARISONS` holds."""
    words, x, y = paths.words, as_real(a), as_real(b)
    if x is not None and y is not None:
        if isinstance(x.number, int) and not isinstance(y.number, int):
            return compared(paths, integers.MIRRORED[name], b, a)
        if isinstance(y.number, int):
            units = Fraction(y.number << x.shift, 1 << y.shift)
            return paths.truth(integers.against_real(paths, name, integer(x.number), units))
        shift = max(x.shift, y.shift)
        return integers.COMPARISONS[name](words, x.scaled(words, shift), y.scaled(words, shift))
    if any(not is_a_float(Real(number_of(v), 0)) for v in (a, b) if integers.is_pythons(v)):
        raise UntraceableError("it compares a float with an integer that no float holds")
    gap = applied("sub", formula_of(a), formula_of(b))  # its sign is exact
    if name in ("eq", "ne"):
        above, below = (_is_positive(paths, gap, or_zero) for or_zero in (False, True))
        return words.both(above ^ 1, below) ^ (name == "ne")
    return _is_positive(paths, gap, name in ("ge", "lt")) ^ (name in ("lt", "le"))


def _is_positive(paths: Paths, formula: Formula, or_zero: bool) -> Condition:
    words, least = paths.words, 0.0 if or_zero else _TINY
    decision = Decision(paths, formula, lambda value: int(value >= least))
    for goal in (Interval(least, math.inf), Interval(-math.inf, least - _TINY)):
        if (fixed := decision.fixed_within(goal)) is not None:
            return fixed
    flag = decision.number(lambda real: words.number(words.less(real.number, int(not or_zero)) ^ 1))
    if flag is None:
        raise _undecided("compares")
    return words.literal(flag)


def rule_out(paths: Paths, value: Any, name: str, limit: float, problem: str) -> None:
    """Note that a number must never compare so with a limit."""
    if paths.is_catching():
        problem = f"{REFUSED}: it could catch an error of floats, as {problem}"
    try:
        paths.forbid(compared(paths, name, value, limit), problem)
    except UntraceableError:
        raise UntraceableError(f"it is not ruled out that {problem}") from None


def _undecided(verb: str) -> UntraceableError:
    return UntraceableError(
        f"it {verb} a float that is not exact, and has too many values to follow Python on each; "
        "use fewer bits, or return the float itself as a Fixed, with error="
    )


def rounded(words: WordRecorder, value: Real, shift: int) -> Number:
    """Return a value in units of 2^-shift, rounded half to even."""
    if (dropped := value.shift - shift) <= 0:
        return value.scaled(words, shift)
    is_odd = words.and_(words.shift_right(value.number, dropped), 1)
    nudged = words.add(words.add(value.number, (1 << dropped - 1) - 1), is_odd)
    return words.shift_right(nudged, dropped)


def whole(paths: Paths, function: Callable[[float], int], value: Real | Inexact) -> Number:
    """Apply `round`, `int`, or the floor, ceiling or truncation of `math`.

    >>> from revkit_lite import BooleanFunction
    >>> BooleanFunction.from_python(lambda x: int(x * 0.7071), [32])(10**9)
    707100000
    """
    words = paths.words
    if isinstance(value, Inexact):
        if (short := _as_a_short_product(paths, function, value.formula)) is not None:
            return short
        number = Decision(paths, value.formula, function).number(partial(whole, paths, function))
        if number is None:
            raise _undecided("rounds")
        return number
    if function is round:
        return rounded(words, value, 0)
    is_up = int(function is math.ceil)
    if function in (int, math.trunc):
        is_up = words.less(value.number, 0)
    nudge = words.select(is_up, (1 << value.shift) - 1, 0)
    return words.shift_right(words.add(value.number, nudge), value.shift)


def _as_a_short_product(paths: Paths, function: Any, formula: Formula) -> Number | None:
    """Round down a word times a constant, or the root of an integer, without any float."""
    words, read = paths.words, [each for each in formula.operands if each.name != CONSTANT]
    if function in (round, math.ceil) or len(read) != 1 or read[0].name != WORD:
        return None
    number, unit = words.number(read[0].literal), Fraction(1, 1 << read[0].shift)
    low, high = bounds(number)
    if formula.name == "sqrt" and unit == 1 and high < 1 << MANTISSA_BITS - 1:
        return number_of(paths.call(math.isqrt, integer(number)))
    if low < 0 and function is math.floor:
        return None
    match (
        formula.name,
        [None if each in read else Fraction(each.value) for each in formula.operands],
    ):
        case "mul", [None, Fraction() as factor] | [Fraction() as factor, None]:
            factor *= unit
        case "truediv", [None, Fraction() as divisor] if divisor:
            factor = unit / divisor
        case _:
            return None
    if (short := short_factor(factor, max(-low, high))) is not None:
        return whole(paths, function, Real(words.multiply(number, short.number), short.shift))
    if formula.name != "mul" or low < 0 or not 0 < high * factor < 1 << MANTISSA_BITS - 1:
        return None
    product = Real(words.multiply(number, factor.numerator), factor.denominator.bit_length() - 1)
    return floor_of_a_float(words, product) if high <= 1 << MANTISSA_BITS else None


def in_units(paths: Paths, value: Inexact, shift: int) -> Number:
    """Return Python's float in units of 2^-shift, rounded half to even."""
    scaled = applied("mul", value.formula, constant(2.0**shift))
    try:
        return whole(paths, round, Inexact(scaled))
    except UntraceableError:
        raise UntraceableError(
            "its result is not exact, and has too many values to follow Python on each; pass "
            f"error=, such as {2.0 ** (4 - shift):.1g}, to say how far it may be off"
        ) from None
