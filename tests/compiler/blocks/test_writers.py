import pytest

from revkit_lite.compiler.blocks.builder import BlockLibrary, Builder, OutOfAncillasError
from revkit_lite.compiler.blocks.writers import block


def test_a_block_is_built_once_for_a_shape_and_again_only_for_more_ancillas():
    built, library = [], BlockLibrary(lambda _, controls: controls, False)

    @block(lambda _: {})
    def held(b, x, out):
        built.append(b.available)
        with b.product(*x) as both:
            b.flip(both, *out)

    for ancillas in (3, 3, 1, 5):
        held(Builder(library, range(3, 3 + ancillas)), [0, ~1], [2])
    with pytest.raises(OutOfAncillasError):
        held(Builder(library, []), [0, 1], [2])
    assert built == [3, 5, 0]
