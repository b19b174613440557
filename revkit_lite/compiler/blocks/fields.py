"""Products in GF(2^n), by the Chinese remainder theorem. They need no ancilla."""

from revkit_lite.algebra.cubes import lowest
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.lookups import chosen
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import field_product
from revkit_lite.synthesis.tensors.convolutions import field_product_steps


@block(lambda r: {"out": r.out ^ field_product(r.x, r.y, r.modulus)})
def xor_field_product(b: Builder, x: Lines, y: Lines, out: Lines, *, modulus: int) -> None:
    """out ^= x y. Each Toffoli gate takes a parity of each factor, which is gathered in place.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(xor_field_product, [8] * 3, [0x57, 0x83, 0], 0, modulus=0x11B)
    (26, [87, 131, 193])
    """

    def gather(lines: Lines, mask: int) -> None:
        host, *others = chosen(lines, mask)
        b.copy(others, [host] * len(others))

    for left, right, targets in field_product_steps(len(x), modulus):
        with b.around(gather, x, left), b.around(gather, y, right):
            b.flip([x[lowest(left)], y[lowest(right)]], *chosen(out, targets))
