import random
from unittest import mock

import attrs
import pytest

from revkit_lite.prover.reals import errors
from revkit_lite.prover.reals.errors import error_bound
from tests.generators.reals import check_the_proofs, damaged
from tests.prover.reals.curves import design_for, target_of


@pytest.mark.parametrize(
    "target",
    [
        target_of("sin", 13, 10, 14, 3, is_signed=True),
        target_of("cos", 13, 10, 12, 0.9, is_signed=True),
        target_of("sqrt", 13, 13, 16, 20),
    ],
)
def test_both_proofs_agree_with_trying_all_inputs_whole_or_damaged(target):
    with mock.patch.object(errors, "FEW_INPUTS", 0):
        polynomial = design_for(target).polynomial
        assert error_bound(polynomial, target).error <= target.error
    rng = random.Random(0)
    assert not check_the_proofs(polynomial, target)
    assert sum(check_the_proofs(damaged(rng, polynomial), target) for _ in range(12)) > 3


@pytest.fixture(scope="module")
def wide():
    target = target_of("exp", 60, 60, 20, 10)
    return design_for(target).polynomial, target


def test_a_damaged_coefficient_is_refuted_at_60_bits(wide):
    polynomial, target = wide
    first, *others = polynomial.coefficients
    values = (first.values[0], first.values[1] + 200, *first.values[2:])
    broken = attrs.evolve(polynomial, coefficients=(attrs.evolve(first, values=values), *others))
    assert error_bound(polynomial, target).error <= 10
    assert first.starts[1] <= error_bound(broken, target).counterexample < first.starts[2]


def test_a_tighter_error_a_limit_or_a_missing_interval_is_not_proved(wide):
    polynomial, target = wide
    assert error_bound(polynomial, target._replace(error=2)).error is None
    assert error_bound(polynomial, target._replace(high=2**21)).error is None
    fewer = (polynomial.interval_bits[0] - 1, *polynomial.interval_bits[1:])
    assert error_bound(attrs.evolve(polynomial, interval_bits=fewer), target).error is None
