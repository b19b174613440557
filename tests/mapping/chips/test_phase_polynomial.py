import math

from revkit_lite.ir.clifford_t import Statement
from revkit_lite.mapping.chips.phase_polynomial import polynomial_of

T, H, X = (Statement(name, (0,)) for name in "thx")


def test_phases_merge_unless_a_barrier_is_between_them():
    assert [term.angle for term in polynomial_of([T, Statement("h", (1,)), T], 2).terms] == [
        math.pi / 2
    ]
    assert [term.latest for term in polynomial_of([T, H, T], 2).terms] == [0, 1]


def test_a_not_gate_turns_a_phase_round():
    polynomial = polynomial_of([T, X, T], 1)
    assert (polynomial.terms, polynomial.global_phase, polynomial.ends[0].gates) == (
        [],
        math.pi / 4,
        [X],
    )
