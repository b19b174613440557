import pytest

import revkit_lite as rk
from revkit_lite.compiler.stage1_normalize.normal_form import normalized
from revkit_lite.ir.function import words_of
from revkit_lite.ir.word_operators import Operator
from revkit_lite.ir.word_values import results_on
from tests.compiler.spellings import traced


@pytest.mark.parametrize(
    "result",
    [
        "(x - 9) // (y - 20) + (x - 9) % (y - 20)",
        "(x - 7) // (y + 1) * 16 + (x - 7) % (y + 1)",
        "(x - 9) // 3 * 8 + (x - 9) % 3 + x % -5",
        "x // y if y else 3",
        "(x << y) + (x - 8 >> y)",
        "abs(x - y) + (x - y).bit_count() + (x - y).bit_length()",
        "pow(x, y, 13) + pow(3, x, 11) + x * pow(2, y, 9) % 9 + x ** (y & 3)",
    ],
)
def test_the_same_function_on_plainer_operators(result):
    words = words_of(traced(f"return ({result}) % 512", [4, 4]))
    plain = normalized(words)
    assert results_on(plain, range(256)) == results_on(words, range(256))
    for node in plain.nodes:
        assert node.operator.name not in ("POWER", "SHIFT_LEFT", "ABSOLUTE", "BIT_COUNT")
        if node.operator in (Operator.QUOTIENT, Operator.REMAINDER):
            dividend, divisor = (plain.nodes[x >> 1] for x in node.operands)
            assert dividend.low >= 0 < divisor.low


def test_an_input_that_an_assertion_fixes_is_still_returned_in_place():
    def function(c, x):
        assert c != 1
        return (x + c) % 2**20

    routine = rk.compile_function(function, [1, 20], [20], form="add", assume_assertions=True)
    assert routine.verdict and routine(0, 5) == 5
