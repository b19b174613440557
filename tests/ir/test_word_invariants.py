import pytest

from revkit_lite.compiler.stage1_normalize.normal_form import checked_as_normal
from revkit_lite.ir.errors import VerificationError
from revkit_lite.ir.word_builder import WordBuilder
from revkit_lite.ir.word_invariants import well_formed
from revkit_lite.ir.word_operators import Operator


def graph_of(operator, first_offset, second_offset):
    builder = WordBuilder()
    a = builder.make(Operator.ADD, builder.input(0, 4), first_offset)
    b = builder.make(Operator.ADD, builder.input(4, 3), second_offset)
    return builder.graph([4, 3], [builder.make(operator, a, b)], [8])


@pytest.mark.parametrize(
    ("operator", "offsets", "message"),
    [
        (Operator.REMAINDER, (-1, 1), "dividend that can be negative"),
        (Operator.QUOTIENT, (0, 0), "divisor that need not be positive"),
        (Operator.SHIFT_RIGHT, (0, 0), "not fixed"),
        (Operator.SHIFT_LEFT, (0, 0), "has no block"),
    ],
)
def test_what_no_block_can_do_is_not_canonical(operator, offsets, message):
    with pytest.raises(VerificationError, match=message):
        checked_as_normal(graph_of(operator, *offsets))


def test_a_plain_remainder_is_canonical():
    words = graph_of(Operator.REMAINDER, 0, 1)
    assert checked_as_normal(words) is words


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"operands": (0, 40)}, "reads a later node"),
        ({"low": 9, "high": 8}, "empty range"),
    ],
)
def test_a_malformed_node_is_named(change, message):
    words = graph_of(Operator.MULTIPLY, 0, 0)
    *others, last = words.nodes
    with pytest.raises(VerificationError, match=f"MULTIPLY, .*{message}"):
        well_formed(words._replace(nodes=(*others, last._replace(**change))))
