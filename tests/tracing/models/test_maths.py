import math
import random

import numpy as np
import pytest

from revkit_lite import Fixed
from revkit_lite.ir.signature import signature_of
from revkit_lite.ir.types import decoded
from revkit_lite.ir.word_values import results_on
from revkit_lite.tracing.models.maths import MODELLED
from revkit_lite.tracing.trace import trace_typed

OF_TWO = (
    "pow power hypot atan2 arctan2 copysign fmod add subtract multiply divide remainder min max"
)
SPELLINGS = {
    **dict.fromkeys([*OF_TWO.split(), "minimum", "maximum"], lambda f, x, y: f(x, y + 2)),
    **dict.fromkeys(["acosh", "arccosh"], lambda f, x, y: f(x + 2)),
    "ldexp": lambda f, x, y: f(x, 3),
    "clip": lambda f, x, y: f(x, y, 0.7),
    "where": lambda f, x, y: f(x < y, x, y),
    "dist": lambda f, x, y: f((x, y), (y, 0.5)),
    "fsum": lambda f, x, y: f([x, y, 0.1]),
}


@pytest.mark.parametrize("real", sorted(MODELLED, key=repr), ids=lambda real: real.__name__)
def test_each_function_is_traced_as_python_has_it(real):
    spelling = SPELLINGS.get(real.__name__, lambda f, x, y: f(x))

    def function(x, y):
        return spelling(real, x / 2 + 0.25, y)

    inputs, output = (Fixed(8, 8, signed=False), Fixed(8, 7)), Fixed(40, 30)
    signature, rows = (
        signature_of(function, inputs, [output], "oracle"),
        random.Random(0).sample(range(2**16), 50),
    )
    words = trace_typed(function, signature, False, error=1e-6).words
    for row, raw in zip(rows, results_on(words, rows), strict=True):
        assert math.isclose(
            decoded(output, raw), np.float64(function(*decoded(inputs, row))), abs_tol=1e-8
        )
