import pytest

from revkit_lite.compiler.blocks.carries import Columns, add_in_chunks, digits_of, ripple
from tests.compiler.blocks.bench import assert_does, t_count


@pytest.mark.parametrize("in_place", range(4))
def test_any_mix_of_held_carries_and_carries_in_place(in_place):
    def write(b, x, y, out):
        ripple(b, Columns([[line] for line in x], y, [], out, clean=True, sums=True), in_place)

    assert_does(write, [4, 4, 1], lambda x, y, z: not z and (x, x + y, x + y >> 4), least=3)


def _add_in_chunks(b, y, control, *, value):
    add_in_chunks(b, y, digits_of(value, len(y), control))


@pytest.mark.parametrize("value", [1, 0b10110100, 255])
def test_chunks_add_a_constant(value):
    assert_does(_add_in_chunks, [8, 1], lambda y, c: (y + c * value, c), least=3, value=value)


def test_each_ancilla_saves_a_gate_of_the_chunks():
    counts = [t_count(_add_in_chunks, [64, 0], k, value=3**40) // 4 for k in range(16, 21)]
    assert counts == list(range(counts[0], counts[0] - 5, -1)) and counts[0] < 2 * 64
