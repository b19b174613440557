"""The functions of `math` and their numpy twins, on floats that depend on the inputs."""

import math
import operator
from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import numpy as np

from revkit_lite.algebra.series import FUNCTIONS
from revkit_lite.ir.formulas import Formula, constant
from revkit_lite.tracing.models.sequences import items_of
from revkit_lite.tracing.objects import reals
from revkit_lite.tracing.objects.copies import is_fixed
from revkit_lite.tracing.objects.foreign import call_with
from revkit_lite.tracing.prelude import maths, reductions
from revkit_lite.tracing.state.paths import Paths
from revkit_lite.tracing.state.values import REALS, Inexact, Real, UntraceableError, formula_of

_MAX_EXPONENT = 709.0  # `math` raises a little above, where numpy gives infinity

_NAMES: dict[Any, str] = {
    **{getattr(math, name): name for name in FUNCTIONS if hasattr(math, name)},
    **{getattr(np, name): name for name in FUNCTIONS if hasattr(math, name) and hasattr(np, name)},
    np.deg2rad: "radians",
    np.rad2deg: "degrees",
}
del _NAMES[np.pow]  # of integers it gives an integer
_ROOT, _LOGARITHM = "the root of a negative number", "the logarithm of 0 or less"
# Where a function is not defined, and what it would take there.
_OUTSIDE: dict[str, tuple[dict[str, float], str]] = {
    "sqrt": ({"lt": 0}, _ROOT),
    **dict.fromkeys(["log", "log2", "log10"], ({"le": 0}, _LOGARITHM)),
    "log1p": ({"le": -1}, _LOGARITHM),
    "asin": ({"lt": -1, "gt": 1}, "the arc sine of a number beyond 1"),
    "acos": ({"lt": -1, "gt": 1}, "the arc cosine of a number beyond 1"),
    "acosh": ({"lt": 1}, "acosh of a number below 1"),
    "atanh": ({"le": -1, "ge": 1}, "atanh of 1 or beyond"),
}
_TOO_LARGE = {
    **dict.fromkeys(["exp", "expm1"], (None, _MAX_EXPONENT)),
    **dict.fromkeys(["sinh", "cosh"], (-_MAX_EXPONENT, _MAX_EXPONENT)),
    "exp2": (None, _MAX_EXPONENT / math.log(2)),
}
# These give what Python does, to the last bit.
_EXACT: dict[Any, Any] = {
    **dict.fromkeys([math.fabs, np.fabs, np.absolute], maths.fabs),
    **dict.fromkeys([math.fmod, np.fmod], maths.fmod),
    **dict.fromkeys([math.ldexp, np.ldexp], maths.ldexp),
    **dict.fromkeys([math.isnan, math.isinf], partial(maths.constantly, False)),
    math.isfinite: partial(maths.constantly, True),
    **{
        getattr(np, name): getattr(maths, name)
        for name in "square reciprocal sign clip where".split()
    },
    **{
        twin: partial(maths.as_a_float, own)
        for twin, own in {
            np.add: operator.add,
            np.subtract: operator.sub,
            np.multiply: operator.mul,
            np.divide: operator.truediv,
            np.negative: operator.neg,
            np.remainder: operator.mod,
            np.floor: math.floor,
            np.ceil: math.ceil,
            np.trunc: math.trunc,
            np.rint: round,
            np.round: round,
            np.minimum: min,
            np.maximum: max,
        }.items()
    },
}
# These may differ from Python in the last bit or in the sign of 0, and so need an `error`.
_NEARLY: dict[Any, Any] = {
    **dict.fromkeys([math.hypot, np.hypot], maths.hypot),
    **dict.fromkeys([math.atan2, np.arctan2], maths.atan2),
    **dict.fromkeys([math.copysign, np.copysign], maths.copysign),
    math.dist: maths.dist,
    math.fsum: maths.fsum,
}
_OF_INTEGERS = {*_NAMES, *_NEARLY, float, np.float64, math.fabs, np.divide}  # these give floats
MODELLED = frozenset([*_OF_INTEGERS, *_EXACT, np.power, min, max])


def takes(paths: Paths, function: Any, values: Sequence[Any]) -> bool:
    """Tell whether a call of one of `MODELLED` is one for `called`."""
    if function in (math.dist, math.fsum):
        return bool(paths.error) and not is_fixed(tuple(values))
    if function in (min, max) and not (paths.error and values[1:]):
        return bool(paths.error) and not is_fixed(tuple(values))
    options = [each.value for value in values for each in paths.options(value)]
    if function in (min, max):  # comparisons would have to follow Python
        return Inexact in map(type, options)
    if any(type(each) in REALS for each in options):
        return True
    is_by_bits = function is math.log2 and not paths.error
    return function in _OF_INTEGERS and not is_by_bits and reals.takes_integers(paths, *options)


def called(paths: Paths, function: Any, /, *values: Any) -> Any:
    """Return a function of some values, none of which is an `Either`.

    >>> from revkit_lite import Fixed, compile_function
    >>> compile_function(np.sqrt, [Fixed(8, 4, signed=False)], [Fixed(8, 4)])(6.25)
    2.5
    """
    if function in (min, max):
        if len(values) == 1:
            return paths.call(maths.in_pairs, function, *values)
        if Inexact in map(type, values) and all(map(reals.is_number, values)):
            return reduce(partial(reals.inexact, paths, function.__name__, function), values)
        return paths.call(reductions.min_ if function is min else reductions.max_, *values)
    is_on_numbers = function in (math.dist, math.fsum, np.where) or all(
        map(reals.is_number, values)
    )
    if is_fixed(values) or not is_on_numbers:
        return call_with(paths, function, *values)
    if function in _NEARLY and not paths.error:
        raise UntraceableError(f"{function.__name__} is modelled only within an error; pass error=")
    is_numpys = function is np.float64 or type(function).__module__ == "numpy"
    kind = np.float64 if is_numpys else float
    if function in (float, np.float64) and len(values) == 1:
        return _as_kind(kind, *values)
    if stand_in := _EXACT.get(function) or _NEARLY.get(function):
        result = paths.call(stand_in, *values)
        return paths.cases(result, lambda x: x if type(x) is bool else _as_kind(kind, x))
    name = _NAMES.get(function, "pow")
    counts = {"pow": [2], "log": [1] if is_numpys else [1, 2]}.get(name, [1])
    if len(values) not in counts:
        raise UntraceableError("a call with these arguments is not modelled")
    if name == "pow":
        return _as_kind(kind, reals.power(paths, function, *values))
    _rule_out_what_raises(paths, name, values, is_numpys)
    return _as_kind(kind, reals.inexact(paths, name, function, *values))


def _as_kind(kind: type, value: Any) -> Any:
    if is_fixed(value):
        return kind(value)
    real = reals.as_real(value)
    if real is not None and (type(value) is Real or reals.is_a_float(real)):
        return Real(real.number, real.shift, kind)
    if type(value) is Inexact and value.kind is kind:
        return value
    return Inexact(Formula("mul", (formula_of(value), constant(kind(1))), operator.mul), kind)


def _rule_out_what_raises(paths: Paths, name: str, values: Sequence[Any], is_numpys: bool) -> None:
    tests, what = _OUTSIDE.get(name, ({}, ""))
    for value in values:
        for test, limit in tests.items():
            reals.rule_out(paths, value, test, limit, f"it takes {what} {reals.AVOID}")
    for base in values[1:]:
        reals.rule_out(paths, base, "eq", 1, f"it divides by zero {reals.AVOID}")
    for test, end in zip(("lt", "gt"), () if is_numpys else _TOO_LARGE.get(name, ()), strict=False):
        if end:
            reals.rule_out(paths, values[0], test, end, f"{name} overflows a float {reals.AVOID}")


def added_up(paths: Paths, items: Any, start: Any) -> Any:
    """The model of the prelude's `added_up`. Python corrects the rounding of a longer sum."""

    def of_items(values: list[Any]) -> Any:
        options = [each.value for value in (start, *values) for each in paths.options(value)]
        if not any(type(each) in REALS for each in options):
            return call_with(paths, sum, tuple(values), start)
        total = reduce(partial(paths.call, operator.add), values, start)
        if not paths.error and any(type(each.value) is Inexact for each in paths.options(total)):
            raise UntraceableError("sum is modelled for floats that it rounds only with error=")
        return total

    return items_of(paths, items, of_items)
