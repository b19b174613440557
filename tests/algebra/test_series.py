import math

import pytest

from revkit_lite.algebra.intervals import Interval, quietly
from revkit_lite.algebra.series import FUNCTIONS, Series

sympy = pytest.importorskip("sympy")
X = sympy.Symbol("x")
OTHERS = {
    "exp2": 2**X,
    "expm1": sympy.exp(X) - 1,
    "log2": sympy.log(X, 2),
    "log10": sympy.log(X, 10),
    "log1p": sympy.log(1 + X),
    "radians": X * sympy.pi / 180,
    "degrees": X * 180 / sympy.pi,
}


def variable(low, high, order):
    return Series([Interval(low, high), Interval(1, 1)], order)


@pytest.mark.parametrize("name", [x for x in FUNCTIONS if hasattr(math, x) and x != "pow"])
@quietly
def test_each_coefficient_is_held_closely(name):
    derivative = OTHERS[name] if name in OTHERS else getattr(sympy, name)(X)
    at = 1.625 if name == "acosh" else 0.625
    point, around = (FUNCTIONS[name](variable(at - r, at + r, 4)) for r in (0, 0.05))
    for k in range(5):
        wanted = derivative.subs(X, sympy.Rational(at)).evalf(30) / math.factorial(k)
        for series in (point, around):
            assert float(series.term(k).low) <= wanted <= float(series.term(k).high)
        assert point.term(k).high - point.term(k).low < 1e-10
        derivative = derivative.diff(X)


@pytest.mark.parametrize(("exponent", "slope"), [(3, 12), (-2, -0.25), (0.5, 8**-0.5)])
def test_powers(exponent, slope):
    x = variable(2, 2, 1)
    assert float(FUNCTIONS["pow"](x, x.constant(exponent)).term(1).low) == pytest.approx(slope)


@pytest.mark.parametrize("ends", [(-1, 1), (0, 0), (0, 1)])
@quietly
def test_a_kink_has_values_but_no_slope_even_at_an_end(ends):
    x = variable(*ends, 2)
    for found in (FUNCTIONS["abs"](-x), FUNCTIONS["max"](x, x.constant(0))):
        assert (found.value.low, found.value.high, found.term(1).size) == (0, ends[1], math.inf)
