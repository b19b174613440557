from revkit_lite.ir.formulas import Formula
from revkit_lite.prover.reals.curves import Curve
from tests.prover.reals.curves import X, design_for, target_of


def lines_of(design):
    return sum(table.width for table in design.polynomial.coefficients)


def test_fewer_ancillas_take_more_intervals():
    ample, tight = (design_for(target_of("sin", 30, 29, 16, 4), n) for n in (200, 26))
    assert lines_of(tight) < lines_of(ample) and max(ample.error, tight.error) <= 4
    assert len(tight.polynomial.interval_bits) > len(ample.polynomial.interval_bits)


def test_a_steep_function_is_normalized_by_its_leading_bit():
    polynomial = design_for(target_of("sqrt", 30, 30, 18, 2)).polynomial
    assert polynomial.shifter.most > 6 and len(polynomial.interval_bits) < 300


def test_a_spike_that_the_samples_miss_is_found_by_the_proof():
    bell = Formula("exp", (Formula("neg", (Formula("mul", (X, X)),)),))
    target = target_of("exp", 30, 0, 10, 4)._replace(curve=Curve(bell, X, -123456789, -12))
    assert abs(design_for(target).polynomial.value(123456789) - 2**10) <= 4


def test_half_a_unit_is_met_by_a_table_or_not_at_all():
    assert not design_for(target_of("sqrt", 8, 6, 8, 0.5)).polynomial.products
    assert design_for(target_of("sqrt", 30, 28, 20, 0.5)) is None
