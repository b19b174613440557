"""Division modulo an odd number, in place, by the binary GCD.

The GCD of x and the modulus is run first, and leaves only its decisions. These are then replayed on
(y, 0), which they take to (0, y / x). The steps are those of Pornin, "Optimized Binary GCD for
Modular Inversion".
"""

from revkit_lite.algebra.cubes import bits
from revkit_lite.synthesis.blocks.adders import add, less
from revkit_lite.synthesis.blocks.builder import Builder, Lines, block
from revkit_lite.synthesis.blocks.modular import add_modular, double


@block
def divide_modular(b: Builder, x: Lines, y: Lines, *, modulus: int) -> None:
    """y = y / x % modulus, for a unit x. Both have the modulus's bits.

    >>> from revkit_lite.synthesis.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(divide_modular, [4, 4], [5, 1], room=30, modulus=13)[1]
    [5, 8]
    """
    rounds = 2 * len(x) - 1
    with b.spare(rounds - len(x)) as above, b.spare(rounds) as swaps, b.spare(len(x)) as v:
        odds = [*x, *above]
        with b.around(_decide, b, odds, swaps, v[1:], modulus=modulus):  # it leaves v clean
            for is_odd, swapped in zip(odds, swaps, strict=True):
                b.swap(y, v, [swapped])
                with b.backwards():
                    double(b, y, modulus=modulus)
                    add_modular(b, v, y, [is_odd], modulus=modulus)
            b.move(v, y)


@block
def _decide(b: Builder, a: Lines, swaps: Lines, other: Lines, *, modulus: int) -> None:
    """If a is odd, put the larger number there, and subtract. Then halve a, by moving up a line.

    The other number stays odd, so its lowest bit needs no line. It ends as the GCD, 1.
    """
    b.flip([], *(other[position] for position in bits(modulus >> 1)))
    for i in range(len(a) - 1):
        upper = a[i + 1 : i + 1 + len(other)]
        rival = other[: len(upper)]
        less(b, upper, rival, [swaps[i]], [a[i]], clean=True)
        b.swap(upper, rival, [swaps[i]])
        with b.backwards():
            add(b, rival, upper, [a[i]])
