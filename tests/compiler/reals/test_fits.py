import pytest

from revkit_lite.compiler.reals.fits import Aligned, Fits, foldings
from tests.prover.reals.curves import target_of


@pytest.mark.parametrize(
    ("name", "bits", "found"),
    [
        ("cos", 40, [("complement", False)]),
        ("cos", 12, [("negate", False)]),
        ("tanh", 40, [("complement", True)]),
        ("erfc", 40, [("complement", True)]),
        ("exp", 40, []),
    ],
)
def test_symmetry_is_seen_also_about_a_constant(name, bits, found):
    folded = list(foldings(target_of(name, bits, bits - 2, 20, 8, is_signed=True)))
    assert [(each.fold, each.is_odd) for each in folded] == found
    assert all(each.target.offset == 2**20 * (name == "erfc") for each in folded)


def test_a_fit_is_near_the_best_of_its_degree():
    (by_degree,) = Fits(target_of("exp", 30, 30, 30, 1)).of([Aligned(0, 30)])
    best = [0.859, 0.1059, 0.008756, 0.000545]  # by the algorithm of Remez
    for fit, least in zip(by_degree, best, strict=False):
        assert 0.99 < (fit.most_gap - fit.least_gap) / 2**31 / least < 1.15
