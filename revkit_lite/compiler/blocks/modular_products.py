"""Products and squares of registers, modulo a fixed number.

The whole product is made on ancillas, and reduced once. Only on few ancillas is each row reduced.
"""

from collections.abc import Callable, Sequence
from functools import partial

from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, Work
from revkit_lite.compiler.blocks.modular import add_modular, double
from revkit_lite.compiler.blocks.multiples import add_multiple
from revkit_lite.compiler.blocks.products import add_product, divide
from revkit_lite.compiler.blocks.truncated import Squared, add_squares
from revkit_lite.compiler.blocks.writers import block


@block(
    lambda r: {"out": (r.out + r.direction * (r.x * r.y)) % r.modulus},
    needs=lambda r: [r.x <= r.highs[0], r.y <= r.highs[1], r.out < (1 if r.clean else r.modulus)],
)
def add_modular_product(
    b: Builder, x: Lines, y: Lines, out: Lines, *, highs: Sequence[int], modulus: int, clean: bool
) -> None:
    """out = (out + x y) % modulus, where x and y are at most their `highs`.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> options = {"highs": (100, 100), "modulus": 101, "clean": False}
    >>> toffolis_and_result(add_modular_product, [7] * 3, [50, 60, 9], 40, **options)[1]
    [50, 60, 80]
    """
    high_x, high_y = highs

    def by_doubling() -> None:
        bits, residue = (x, y) if high_y < modulus else (y, x)
        if min(highs) >= modulus or not modulus & 1:
            raise OutOfAncillasError
        with b.backwards():
            for _ in range(0 if clean else len(bits) - 1):
                double(b, out, modulus=modulus)
        for i in reversed(range(len(bits))):
            add_modular(b, residue, out, [bits[i]], modulus=modulus)
            if i:
                double(b, out, modulus=modulus)

    product = partial(add_product, b, x, y, clean=True)
    b.cheapest(*_reductions(b, product, high_x * high_y, out, modulus, clean), by_doubling)


@block(
    lambda r: {"out": (r.out + r.direction * (r.x * r.x)) % r.modulus},
    needs=lambda r: [r.x <= r.high, r.out < (1 if r.clean else r.modulus)],
)
def add_modular_square(
    b: Builder, x: Lines, out: Lines, *, high: int, modulus: int, clean: bool
) -> None:
    """out = (out + x x) % modulus, where x is at most `high`."""

    def as_a_product() -> None:
        with b.ancillas(len(x)) as copy, b.around(b.copy, x, copy):
            add_modular_product(b, x, copy, out, highs=(high, high), modulus=modulus, clean=clean)

    square = partial(add_squares, b, x, words=(Squared(len(x), is_signed=False),), clean=True)
    b.cheapest(*_reductions(b, square, high * high, out, modulus, clean), as_a_product)


def _reductions(
    b: Builder, write: Callable[[Lines], None], high: int, out: Lines, modulus: int, clean: bool
) -> list[Work]:
    """Return the ways to add a number of at most `high`, which `write` leaves on clean lines."""
    size, wrap = len(out), (1 << len(out)) % modulus

    def add_residue(lines: Lines) -> None:
        if clean:
            b.copy(lines, out)
        else:
            add_modular(b, lines, out, modulus=modulus)

    def add_by_tables(whole: Lines) -> None:
        add_residue(whole[: size - 1])
        if upper := whole[size - 1 :]:
            add_multiple(
                b, upper, out, [], multipliers=(1 << size - 1,), modulus=modulus, clean=False
            )

    def by_division() -> None:
        with (
            b.ancillas(size + (high // modulus).bit_length()) as whole,
            b.around(write, whole),
            b.around(divide, b, [], whole, size=size, value=modulus),
        ):
            add_residue(whole[:size])

    def by_tables() -> None:
        with b.ancillas(high.bit_length()) as whole, b.around(write, whole):
            add_by_tables(whole)

    def by_folding() -> None:  # 2^n is the small number `wrap`, as for 2^255 - 19
        most = (1 << size) - 1 + (high >> size) * wrap
        if not high >> size or 2 * wrap.bit_length() > size:
            raise OutOfAncillasError
        with (
            b.ancillas(high.bit_length()) as whole,
            b.around(write, whole),
            b.ancillas(most.bit_length() - size) as carries,
        ):
            folded = [*whole[:size], *carries]
            options = {"multipliers": (wrap,), "modulus": 1 << len(folded), "clean": False}
            with b.around(add_multiple, b, whole[size:], folded, [], **options):
                add_by_tables(folded)

    return [by_division, by_tables, by_folding]
