import operator
import random
from fractions import Fraction

import pytest

from revkit_lite.ir.formulas import Formula, as_python, constant, word
from revkit_lite.ir.word_values import columns_on
from revkit_lite.tracing.objects.floats import as_floats, floor_of_a_float, short_factor
from revkit_lite.tracing.state.values import Real
from revkit_lite.tracing.state.words import WordRecorder


@pytest.mark.parametrize("seed", range(40))
def test_the_four_operations_round_as_pythons_do(seed):
    rng, words = random.Random(seed), WordRecorder([40])
    signed = words.subtract(words.input(0, 40), 2**39)
    formula = word(signed.literal, rng.randrange(40))
    for _ in range(3):
        name = rng.choice(["add", "sub", "mul", "truediv"])
        other = rng.choice([constant(rng.choice([0.1, 3, -1e9, 2**-30])), word(signed.literal, 9)])
        formula = Formula(name, (formula, other)[:: rng.choice([1, -1])], getattr(operator, name))
    real, rows = as_floats(words, formula), [rng.getrandbits(40) >> k % 30 for k in range(60)]
    rows += [2**39 + 2**k * sign for k in range(39) for sign in (1, -1)]
    (found,) = columns_on(words.nodes, [words.literal(real.number)], rows)
    for row, number in zip(rows, found, strict=True):
        wanted = as_python(formula)({signed.literal: row - 2**39})
        assert Fraction(number, 2**real.shift) == wanted or wanted != wanted


def test_a_short_factor_has_the_floor_of_pythons_product_on_every_row():
    factors = [k / 100 for k in range(1, 300)]
    shorts = {factor: short_factor(Fraction(factor), 1000) for factor in factors}
    for factor, short in shorts.items():
        assert short is None or all(
            x * short.number >> short.shift == int(x * factor) for x in range(1001)
        )
    assert 200 < sum(short is not None for short in shorts.values()) < len(factors)


def test_the_floor_of_a_float_next_to_an_integer():
    words = WordRecorder([])
    for number in (k * 2**56 - gap for k in (1, 2, 3, 8, 9, 999) for gap in range(5000)):
        assert floor_of_a_float(words, Real(number, 56)) == int(number / 2**56)
