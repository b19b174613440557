"""The gates for a table that is an inverse in a tower of fields, as the S-box of AES is.

Erasing it by measurement takes only the ANDs before the last product, which is a quadratic form.
"""

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.networks import ands_held, parities
from revkit_lite.synthesis.tensors.towers import Tower


def xor_by_a_tower(b: Builder, index: Lines, out: Lines, tower: Tower) -> None:
    """out ^= the table at the index.

    >>> from revkit_lite import compile_function, cost
    >>> from revkit_lite.algebra.binary_fields import field_product
    >>> rows = range(256)
    >>> inverse = [0, *(y for x in rows for y in rows if field_product(x, y, 0x11D) == 1)]
    >>> cost(compile_function(lambda x, k: inverse[x ^ k], [8, 8], [8], measure=True))
    32
    """

    def having(term: int) -> list[int]:
        return [line for line, mask in zip(out, tower.outputs, strict=True) if mask >> term & 1]

    b.flip([], *having(0))
    with ands_held(b, index, tower.ands) as lines:
        for term, pair in enumerate(tower.products, 1):
            with parities(b, lines, *pair) as controls:
                b.flip(controls, *having(term))


def erase_by_a_tower(b: Builder, index: Lines, out: Lines, tower: Tower) -> None:
    """Clear the lines that hold the table, by measuring them."""
    factors, in_the_inverse = [(), *((line,) for line in index)], Span(tower.inverse).coordinates
    with ands_held(b, index, tower.ands) as lines, parities(b, lines, *tower.inverse) as inverse:
        for line, mask in zip(out, tower.outputs, strict=True):
            products = set[tuple[int, ...]]([()] if mask & 1 else [])
            for left, right in (tower.products[term] for term in bits(mask >> 1)):
                seconds = [inverse[k] for k in bits(in_the_inverse(right))]
                products ^= {(*factors[k], second) for k in bits(left) for second in seconds}
            b.uncompute(sorted(products), line)
