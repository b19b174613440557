import pytest

from revkit_lite.ir.assumptions import assumed_ranges
from revkit_lite.ir.function import words_of
from revkit_lite.ir.word_operators import Operator
from tests.compiler.spellings import traced


@pytest.mark.parametrize(
    ("assertions", "wanted"),
    [
        ("assert 3 < x <= 90", (4, 90)),
        ("assert y; assert x != 0; assert not x >= 7", (1, 6)),
        ("assert x < y < 100", (0, 98)),
        ("assert x < 9 or y < 9", None),
        ("if y: assert x < 9", None),
    ],
)
def test_the_range_of_x(assertions, wanted):
    words = words_of(traced(f"{assertions}; return x", [8, 8]))
    (index,) = (
        k for k, n in enumerate(words.nodes) if n.operator is Operator.INPUT and not n.detail[0]
    )
    assert assumed_ranges(words).get(index) == wanted
