"""In each logic, two bits have the same form just if they have the same truth table."""

import random

import pytest

from revkit_lite.algebra.tables import variable_tables
from revkit_lite.prover.logics import DecisionDiagrams, QuadraticForms, TruthTables
from revkit_lite.prover.outcomes import UnprovedError

MAKERS = lambda: TruthTables(3, 1), lambda: QuadraticForms(4), lambda: DecisionDiagrams(4, 10**5)


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("seed", range(20))
def test_forms_are_canonical_and_examples_are_true(make, seed):
    rng, logic = random.Random(seed), make()
    known = [(logic.true, 0xFFFF), *zip(logic.variables, variable_tables(4), strict=True)]
    for _ in range(60):
        (a, x), (b, y) = rng.choice(known), rng.choice(known)
        try:
            known.append(
                (logic.and_(a, b), x & y) if rng.random() < 0.3 else (logic.xor(a, b), x ^ y)
            )
        except UnprovedError:
            assert not isinstance(logic, DecisionDiagrams)
    assert len(set(known)) == len(dict(known)) == len({table for _, table in known})
    for bit, table in known:
        if table:
            row = sum(value << k for k, value in enumerate(logic.example(bit, logic.variables)))
            assert table >> row & 1


def test_a_diagram_gives_up_past_its_steps():
    logic = DecisionDiagrams(40, steps=10)
    with pytest.raises(UnprovedError):
        logic.all_of(logic.variables)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_test_for_zero_selects_only_between_sides_that_it_makes_equal(count):
    logic = QuadraticForms(5)
    (a, b, *others), true = logic.variables, logic.true
    is_zero = logic.all_of([bit ^ true for bit in others[:count]])
    same = a ^ logic.and_(b, others[count - 1])
    assert logic.mux(is_zero, a, same) == logic.mux(is_zero ^ true, same, a) == same
    for one, zero in [(a, same ^ logic.and_(a, b)), (a, same ^ b), (a, same ^ true)]:
        with pytest.raises(UnprovedError):
            logic.mux(is_zero, one, zero)
