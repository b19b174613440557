import pytest

from revkit_lite.compiler.blocks.adders import add
from tests.compiler.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("controls", [0, 1])
@pytest.mark.parametrize("shape", [(1, 1), (4, 4), (3, 4), (1, 6), (5, 3)])
def test_a_sum_needs_no_ancilla(shape, controls):
    assert_does(add, [*shape, controls], lambda x, y, c: (x, y + x * (c == controls), c))


def test_each_ancilla_saves_four_t_gates_down_to_gidneys_count():
    counts = [t_count(add, [16, 16], ancillas) for ancillas in range(17)]
    assert counts == sorted(counts, reverse=True) and counts[-1] == 4 * 15
