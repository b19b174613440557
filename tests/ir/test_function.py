import pickle

import numpy as np
import pytest

import revkit_lite as rk
from revkit_lite import BooleanFunction


def test_every_constructor_makes_the_same_function():
    def rule(row):
        return (row & 1 and row >> 1 & 1) ^ (not row >> 2)

    ways = [
        BooleanFunction.from_callable(rule, 3),
        BooleanFunction.from_truth_table(np.array([rule(row) for row in range(8)], bool)),
        BooleanFunction.from_expression("x0 & x1 ^ ~x2"),
        BooleanFunction.from_anf([[(0, 1), (2,), ()]], 3),
        BooleanFunction.from_cubes(["0-0", "-00", "111"]),
        BooleanFunction.from_cubes([("11-", "1"), ("--0", "1")], type="esop"),
    ]
    assert len({*ways, pickle.loads(pickle.dumps(ways[0]))}) == 1
    assert [ways[2](row) for row in range(8)] == [rule(row) for row in range(8)]


@pytest.mark.parametrize(
    "text", ["a | b & ~c ^ d", "~(a | b) ^ ~~c & (d | 0)", "a ^ b | c ^ 1 & d"]
)
@pytest.mark.parametrize("padding", [0, 30])
def test_expressions_bind_as_in_python(text, padding):
    function = BooleanFunction.from_expression(
        text, input_names=[*"abcd", *map(str, range(padding))]
    )
    for row in range(16):
        assert (
            function(row) == eval(text, {name: row >> i & 1 for i, name in enumerate("abcd")}) & 1
        )


def test_dont_cares():
    function = BooleanFunction.from_truth_table([3, None, 3, 1], care=[3, 3, 2, 3])
    assert [(function(row), function.care(row)) for row in range(4)] == [
        (3, 3),
        (0, 0),
        (2, 2),
        (1, 3),
    ]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: BooleanFunction.from_expression("__import__('os')"), "column 11"),
        (lambda: BooleanFunction.from_expression("a & & b"), "column 5"),
        (lambda: BooleanFunction.from_expression("(a"), r"ends where \) is due"),
        (lambda: BooleanFunction.from_expression("a)"), "closes nothing"),
        (lambda: BooleanFunction.from_expression("a & q", input_names="ab"), "uses 'q'"),
        (lambda: BooleanFunction.from_truth_table([0, 1, 0]), "power of two"),
        (lambda: BooleanFunction.from_truth_table([0, 4], 2), "row 1 is 4"),
        (lambda: BooleanFunction.from_truth_table([0, -1]), "row 1 must not be negative"),
        (lambda: BooleanFunction.from_cubes(["11", "1"]), "cube 1, '1'"),
        (
            lambda: BooleanFunction.from_cubes(["1- 1", "-1 0"], type="fr"),
            "cubes 0 and 1 .* on and off",
        ),
        (lambda: BooleanFunction.from_anf([[(3,)]], 2), "uses input 3"),
        (lambda: BooleanFunction.from_expression("a")(2), "does not fit"),
    ],
)
def test_bad_functions_are_refused(build, message):
    with pytest.raises(rk.RevkitError, match=message):
        build()


@pytest.mark.parametrize("padding", [0, 20])
@pytest.mark.parametrize("text", ["a and not b or c", "a == b and c", "not a != b", "a == b == c"])
def test_words_and_comparisons_mean_what_they_do_in_python(text, padding):
    wide = " | ".join(f"x{k}" for k in range(padding)) or "a"
    function = rk.BooleanFunction.from_expression([text + " or c & ~c", wide])
    for row in range(8):
        values = {name: row >> k & 1 for k, name in enumerate("abc")}
        given = sum(values.get(name, 0) << k for k, name in enumerate(function.input_names))
        assert function(given) & 1 == bool(eval(text, values))


def test_a_table_with_more_outputs_than_a_machine_word():
    function = rk.BooleanFunction.from_truth_table([2**80 + 1, 5])
    assert (function(0), function(1)) == (2**80 + 1, 5)
