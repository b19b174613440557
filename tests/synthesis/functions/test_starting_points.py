import revkit_lite as rk
from revkit_lite.algebra.tables import esop_tables, full_table, variable_tables
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.functions.starting_points import StartingPoints
from revkit_lite.synthesis.task import XorTask


def test_every_form_is_the_same_function():
    function = rk.BooleanFunction.from_expression("a & b | c")
    forms = StartingPoints(function, XorTask(3, 1, 4, {3: 0}, CostGoal("quantum", 4)))
    assert forms.tables == esop_tables(forms.esop, 3, 1) == [0b11111000]
    assert forms.monomials() == [{0b011, 0b100, 0b111}]
    given, fresh = forms.graphs()
    assert {g.planes(variable_tables(3), full_table(3))[0] for g in given + fresh} == {0b11111000}
