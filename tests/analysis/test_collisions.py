import revkit_lite as rk
from revkit_lite.analysis.collisions import collision
from tests.compiler.spellings import traced


def test_a_collision_on_one_row_in_very_many_is_aimed_at():
    function = traced("return 0 if x == 123456789012 else x", [40])
    assert collision(function) == "x=0 and x=123456789012"


def test_rows_outside_the_domain_do_not_collide():
    assert collision(traced("assert x < 2**39; return 2 * x % 2**40", [40])) is None


def test_a_wide_graph_that_loses_an_input():
    names = [f"x{i}" for i in range(20)]
    function = rk.BooleanFunction.from_expression([*names[:19], "x0"], input_names=names)
    assert collision(function).startswith("row ")
