import pytest

import revkit_lite as rk
from tests.generators.routines import run_by_kickmix

P = 131_111  # 3 does not divide P - 1
ROOT = pow(3, -1, P - 1)
TYPES = [rk.Mod(P)]


def cube(x):
    return pow(x, 3, P)


@pytest.fixture(scope="module")
def routine():
    return rk.compile_function(
        cube, TYPES, form="in_place", measure=True, inverse=lambda y: pow(y, ROOT, P)
    )


def test_any_function_that_is_one_to_one_works_in_place(routine):
    assert routine.verdict.status == "proved"
    assert (routine(12345), routine.inverse()(cube(777))) == (cube(12345), 777)


def test_its_gates_leave_only_the_result(routine):
    pytest.importorskip("kickmix")
    assert run_by_kickmix(routine, [0, 2]) == (rk.cost(routine), [(0, False), (8, False)])


def test_its_own_steps_are_taken_if_they_are_cheaper():
    def more(x, y):
        return x, (y + x) % 2**20

    options = {"form": "in_place", "measure": True, "inverse": lambda x, y: (x, (y - x) % 2**20)}
    assert rk.cost(rk.compile_function(more, [20, 20], **options)) == 19


def test_a_table_takes_a_table_as_its_inverse():
    table, back = map(rk.BooleanFunction.from_truth_table, ([1, 2, 3, 0], [3, 0, 1, 2]), (2, 2))
    assert rk.compile_function(table, form="in_place", inverse=back)(3) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inverse": cube}, r"inverse does not undo the function: for x=\d+ it gives x=\d+"),
        ({"inverse": 5}, "inverse must be a function or None, not 5"),
        ({"inverse": cube, "form": "output"}, 'inverse serves only the form "in_place"'),
        (
            {"inverse": lambda y: pow(y, ROOT, P), "ancillas": 9},
            "takes 18 ancillas first; there are only 9",
        ),
    ],
)
def test_a_bad_inverse_is_named(options, message):
    with pytest.raises(rk.RevkitError, match=message):
        rk.compile_function(cube, TYPES, TYPES, **{"form": "in_place", **options})
