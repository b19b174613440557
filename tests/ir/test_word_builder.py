"""Every operator, on operands of every kind of range: the value is right, and within its range."""

import random

import pytest

from revkit_lite.ir.word_builder import WordBuilder, bounds, negated
from revkit_lite.ir.word_operators import Operator, meaning
from revkit_lite.ir.word_values import results_on

UNARY = Operator.ABSOLUTE, Operator.BIT_COUNT, Operator.BIT_LENGTH
OTHERS = Operator.CONSTANT, Operator.INPUT, Operator.INVERSE, Operator.LOOKUP
OTHERS += (
    Operator.SCALE,
    Operator.CALL,
    Operator.FIELD_PRODUCT,
    Operator.ACCUMULATE,
    Operator.ROUNDED,
)  # which need a detail too


@pytest.mark.parametrize("kind", [kind for kind in Operator if kind not in OTHERS])
def test_simplified_values_and_ranges(kind):
    rng, words, rows = random.Random(0), WordBuilder(), range(64)

    def values(number):
        shifted = words.make(Operator.ADD, number, 2**80)
        return [value - 2**80 for value in results_on(words.graph([6], [shifted], [81]), rows)]

    flags = [0, 1, words.input(0, 1), negated(words.input(0, 1)), words.input(5, 1)]
    x, y = words.input(0, 3), words.input(3, 3)
    numbers = [*flags, -1, 4, 7, -6, x, y, *(words.make(Operator.ADD, y, k) for k in (-3, -9, 2))]
    for _ in range(150):
        operands = rng.choices(numbers, k=1 if kind in UNARY else 2)
        operands[:0] = [rng.choice(flags)] * (kind is Operator.SELECT)
        result = words.make(kind, *operands)
        wanted = list(map(meaning(kind), *map(values, operands)))
        assert values(result) == wanted, operands
        assert bounds(result).low <= min(wanted) <= max(wanted) <= bounds(result).high, operands
