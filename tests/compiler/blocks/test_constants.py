import pytest

from revkit_lite.compiler.blocks.constants import add_constant, below
from tests.compiler.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("value", [1, 0b101101, -3])
def test_one_ancilla_is_enough_to_add_a_constant(value):
    assert_does(add_constant, [6, 1], lambda y, c: (y + c * value, c), least=1, value=value)


@pytest.mark.parametrize("value", [1, 22, 31])
def test_a_comparison_leaves_its_register_as_it_was(value):
    assert_does(below, [5, 1], lambda x, out: (x, out ^ (x < value)), least=1, value=value)


def test_the_low_zeros_of_a_constant_take_no_gate():
    assert t_count(add_constant, [16], 16, value=77 << 6) == t_count(
        add_constant, [10], 16, value=77
    )
