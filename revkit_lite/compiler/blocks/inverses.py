"""Division modulo an odd number, in place, by the binary GCD.

The GCD of x and the modulus is run first, and leaves only its decisions. These are then replayed on
(y, 0), which they take to (0, y / x). The steps are those of Pornin, "Optimized Binary GCD for
Modular Inversion".
"""

from typing import Any

from revkit_lite.algebra.cubes import bits
from revkit_lite.compiler.blocks.adders import add, less
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.modular import add_modular, double
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import inverse, is_unit, where


@block(
    lambda r: {"y": r.y * (inverse(r.x, r.modulus) if r.direction > 0 else r.x) % r.modulus},
    needs=lambda r: [r.modulus % 2, r.x < r.modulus, r.y < r.modulus, is_unit(r.x, r.modulus)],
    lemma="binary GCD",
)
def divide_modular(b: Builder, x: Lines, y: Lines, *, modulus: int) -> None:
    """y = y / x % modulus, for a unit x. Both have the modulus's bits.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(divide_modular, [4, 4], [5, 1], ancillas=30, modulus=13)[1]
    [5, 8]
    """
    rounds = 2 * len(x) - 1
    with b.ancillas(rounds - len(x)) as above, b.ancillas(rounds) as swaps, b.ancillas(len(x)) as v:
        odds = [*x, *above]
        with b.around(_binary_gcd, b, odds, swaps, v[1:], modulus=modulus):  # it leaves v clean
            for is_odd, swapped in zip(odds, swaps, strict=True):
                _swap(b, y, v, [swapped])
                with b.backwards():
                    double(b, y, modulus=modulus)
                    add_modular(b, v, y, [is_odd], modulus=modulus)
            b.move(v, y)


def _swapped(r: Any) -> dict[str, Any]:
    return {"x": where(r.control, r.y, r.x), "y": where(r.control, r.x, r.y)}


@block(_swapped)
def _swap(b: Builder, x: Lines, y: Lines, control: Lines) -> None:
    b.swap(x, y, control)


def _binary_gcd(b: Builder, a: Lines, swaps: Lines, other: Lines, *, modulus: int) -> None:
    """If a is odd, put the larger number there, and subtract. Then halve a, by moving up a line.

    The other number stays odd, so its lowest bit needs no line. It ends as the GCD, 1.
    """
    b.flip([], *(other[position] for position in bits(modulus >> 1)))
    for i in range(len(a) - 1):
        upper = a[i + 1 : i + 1 + len(other)]
        odd = other[: len(upper)]
        less(b, upper, odd, [swaps[i]], [a[i]], clean=True)
        _swap(b, upper, odd, [swaps[i]])
        with b.backwards():
            add(b, odd, upper, [a[i]])
