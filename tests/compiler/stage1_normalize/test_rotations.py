import pytest

import revkit_lite as rk
from tests.compiler.spellings import t_count, traced
from tests.generators.python_programs import defined

ROTATIONS = [
    "(x << y | x >> 32 - y) & M",
    "(x >> y | x << 32 - y) % 2**32",
    "x << y & M | x >> (32 - y) % 32",
    "(x >> (-y & 31) | x << y) & M",
    "(x << y & M) ^ x >> 32 - y",
    "(x >> 32 - y) + (x << y & M) & M",
]
# These look like rotations of 8 bits, and are not.
OTHERS = [
    "x << y | x >> 8 - y",
    "(x << y ^ x >> (8 - y) % 8) & 255",
    "(x << y | x >> 7 - y) & 255",
    "(x << y | x >> 9 - y) & 255",
    "x << y & 127 | x >> 8 - y",
    "(x << y | (x ^ 1) >> 8 - y) & 255",
    "(x << 8 - y | x >> 8 - (-y & 7)) & 255",
]


@pytest.mark.parametrize("value", ROTATIONS)
def test_each_spelling_is_five_rounds_of_swaps(value):
    swaps = sum(32 - 2**position for position in range(5))
    assert t_count(f"M = 2**32 - 1; return {value}, y", [32, 5], ancillas=1) == 4 * swaps


@pytest.mark.parametrize("value", OTHERS)
def test_near_misses_keep_their_meaning(value):
    function = traced(f"return {value}", [8, 3], 16)
    program = {"form": "in_place", "ancillas": 300, "allow_garbage": True, "effort": 0}
    rk.synthesize_clifford_t(function, **program)  # which checks all rows
    real = defined(f"def f(x, y):\n    return {value}\n")["f"]
    assert [function(row) for row in range(2048)] == [real(x & 255, x >> 8) for x in range(2048)]


def test_a_fixed_rotation_under_a_condition_needs_no_spare_word():
    body = "return (x << 1 | x >> 31) % 2**32 if y else x, y"
    assert t_count(body, [32, 1], ancillas=1) == 4 * 31
