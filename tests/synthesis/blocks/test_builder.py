import pytest

from revkit_lite.synthesis.blocks.builder import Builder, NoRoomError, Workshop, block


def test_a_block_is_built_once_for_a_shape_and_again_only_for_more_room():
    built, workshop = [], Workshop(lambda _, controls: controls, False)

    @block
    def held(b, x, out):
        built.append(b.room)
        with b.product(*x) as both:
            b.flip(both, *out)

    for room in (3, 3, 1, 5):
        held(Builder(workshop, range(3, 3 + room)), [0, ~1], [2])
    with pytest.raises(NoRoomError):
        held(Builder(workshop, []), [0, 1], [2])
    assert built == [3, 5, 0]
