"""With no `error`, the trace of a float is Python's on every row, or it is refused."""

import math
import random

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import Fixed
from revkit_lite.ir.signature import signature_of
from revkit_lite.ir.types import decoded, encoded
from revkit_lite.ir.word_values import results_on
from revkit_lite.tracing.trace import trace_typed

SMALL, WIDE, WHOLE = Fixed(9, 5), Fixed(40, 36), rk.Int(40)


def assert_as_python(function, inputs, output, rows):
    words = trace_typed(function, signature_of(function, inputs, [output], "oracle"), False).words
    for row, found in zip(rows, results_on(words, rows), strict=True):
        wanted = function(*decoded(tuple(inputs), row))
        wanted = wanted.item() if isinstance(wanted, np.generic | np.ndarray) else wanted
        assert found == encoded("result", output, wanted, rounds=True), row


@pytest.mark.parametrize(
    "function",
    [
        lambda x: math.floor(x) + 3 * math.ceil(x) - 5 * int(x) + 7 * round(x),
        lambda x: x // 0.75 + x % 0.75 + divmod(x, -2)[1] + math.fmod(x, 1.5),
        lambda x: x / 4 - x / -0.5 + x**3 + math.ldexp(x, -2),
        lambda x: x / 3 + 0.1,
        lambda x: math.sin(x) * np.exp(x / 2) + math.pow(2, x),
        lambda x: int(10 * math.cos(x)) + round(x * 0.3),
        lambda x: (x * 0.1 == 0.1) + (x * 0.1 <= 0.3) + 2 * (math.tanh(x) != 0),
        lambda x: max(x, 0) + min(x * 0.3, 1) + math.fabs(x),
        lambda x: np.clip(x, -1, 2) + np.sign(x) * np.floor(x) + np.where(x < 1, x, 0.5),
        lambda x: int((np.abs(x) > 1) + (np.sin(x) > 0)),
        lambda x: sum([x, 0.5, x * x]) + isinstance(np.negative(x), np.float64) + math.isnan(x),
        lambda x: math.log(x, 3) if x > 0 else math.sqrt(-x),
        lambda x: 1 / math.sin(x) if math.sin(x) > 0.1 else 0,
    ],
)
def test_on_every_row_of_a_narrow_input(function):
    assert_as_python(function, [SMALL], Fixed(26, 12), range(512))


@pytest.mark.parametrize(
    ("function", "inputs", "output"),
    [
        (lambda x: int(x * 0.7071), [rk.UInt(32)], WHOLE),
        (lambda x: int(x * 0.1) + math.floor(x / 7), [rk.Int(32)], WHOLE),
        (lambda x: round(x / 10) + math.ceil(1.1 * x), [rk.UInt(30)], WHOLE),
        (lambda x: int(math.sqrt(x)), [rk.UInt(40)], WHOLE),
        (lambda x: int(3.5 * math.sin(x)), [WIDE], WHOLE),
        (lambda x: x * 0.3 - 0.1, [WIDE], WIDE),
        (lambda x, y: x * x + y * y <= 1, [WIDE, WIDE], rk.UInt(1)),
    ],
)
def test_on_a_sample_of_a_wide_one(function, inputs, output):
    rng, bits = random.Random(0), sum(kind.bits for kind in inputs)
    rows = [rng.getrandbits(bits) >> rng.randrange(bits) for _ in range(200)]
    rows += [(row * 70_000 + off) % 2**bits for row in range(3000) for off in (0, -1)]
    assert_as_python(function, inputs, output, [*rows, (2**36 + (1 << 40)) % 2**bits])


def test_a_product_with_a_constant_is_proved():
    routine = rk.compile_function(lambda x: int(x * 0.7071), [24], [24], measure=True)
    assert routine.verdict and routine(10**7) == int(10**7 * 0.7071)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, y: math.sin(x) < y, "compares a float that is not exact"),
        (lambda x, y: int(1e6 * math.sin(x)), "rounds a float that is not exact"),
        (lambda x, y: math.hypot(x, y) > 1, "only within an error"),
        (lambda x, y: sum([x * 0.1, y, 0.3]) > 1, "sum is modelled"),
        (lambda x, y: math.gamma(x) > 1, "gamma is not modelled"),
    ],
)
def test_what_cannot_follow_python_is_refused(function, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.compile_function(function, [WIDE, WIDE], [WHOLE])
