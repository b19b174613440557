"""Division modulo an odd number, in place, by the binary GCD.

The GCD of x and the modulus is run first, and leaves only its decisions. These are then replayed on
(0, y), which they take to (y / x, y / x), as in Pornin, "Optimized Binary GCD for Modular
Inversion". Both numbers are kept odd: the larger becomes half their sum or half their difference,
whichever is odd. That takes the rounds of the usual steps, but no sum needs a control.
"""

from typing import Any

from revkit_lite.algebra.cubes import bits
from revkit_lite.compiler.blocks.adders import add, less
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.centred import add_or_subtract_centred, halve_centred, offset_of
from revkit_lite.compiler.blocks.constants import add_constant
from revkit_lite.compiler.blocks.modular import add_modular_constant, reflect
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
    count, low, is_even = 2 * len(x) - 3, offset_of(modulus), [~x[0]]
    _negate(b, y, is_even, modulus=modulus)
    add_constant(b, y, value=low)
    with b.ancillas(count) as larger, b.ancillas(count - 1) as swaps, b.ancillas(1) as top:
        u = [*x[1:], *top]  # the GCD leaves these lines clean
        with b.around(_binary_gcd, b, larger, x, swaps, modulus=modulus):
            b.flip([], *(u[position] for position in bits(low)))
            for k, subtracts in enumerate(larger):
                add_or_subtract_centred(b, y, u, [subtracts], modulus=modulus)
                halve_centred(b, u, modulus=modulus)
                if k < len(swaps):
                    _swap(b, u, y, [swaps[k]])
            _erase_copy(b, y, u)
    add_constant(b, y, value=-low)


def _binary_gcd(b: Builder, larger: Lines, x: Lines, swaps: Lines, *, modulus: int) -> None:
    """Start from the modulus, and from x or its negation.

    The lowest bit of an odd number needs no line. The larger is halved by moving up a line, and the
    one that it leaves tells whether the round subtracted. The last round takes no gates, since its
    numbers are 3 and 1, or 1 and 1.
    """
    smaller = x[1:]
    b.flip([], *(larger[position] for position in bits(modulus >> 1)))
    _reflect(b, smaller, [~x[0]], top=modulus >> 1)
    for k, swapped in enumerate(swaps):
        total = larger[k : k + len(x)]
        _add_or_subtract_to_odd(b, smaller[: len(total)], total)
        pair = total[1:], smaller[: len(total) - 1]
        less(b, *pair, [swapped], clean=True)
        _swap(b, *pair, [swapped])


@block(lambda r: {"y": where((r.x ^ r.y) & 1, r.y - r.x, r.y + r.x)})
def _add_or_subtract_to_odd(b: Builder, x: Lines, y: Lines) -> None:
    """Of the odd numbers 2y + 1 and 2x + 1, half the sum is odd unless x and y differ in parity."""
    with b.ancillas(1) as differ:
        b.copy([x[0], y[0]], [*differ] * 2)
        with b.around(b.flip, differ, *y):
            add(b, x, y)
        b.copy(y, differ)


@block(lambda r: {"y": where(r.control, r.top - r.y, r.y)})
def _reflect(b: Builder, y: Lines, control: Lines, *, top: int) -> None:
    reflect(b, y, control, modulus=top + 1)


@block(
    lambda r: {"y": where(r.control & (r.y > 0), r.modulus - r.y, r.y)},
    needs=lambda r: [r.y < r.modulus],
)
def _negate(b: Builder, y: Lines, control: Lines, *, modulus: int) -> None:
    _reflect(b, y, control, top=modulus - 1)
    add_modular_constant(b, y, control, value=1, modulus=modulus)


@block(lambda r: {"y": 0 if r.direction > 0 else r.x}, needs=lambda r: [r.y == r.x])
def _erase_copy(b: Builder, x: Lines, y: Lines) -> None:
    b.copy(x, y)


def _swapped(r: Any) -> dict[str, Any]:
    return {"x": where(r.control, r.y, r.x), "y": where(r.control, r.x, r.y)}


@block(_swapped)
def _swap(b: Builder, x: Lines, y: Lines, control: Lines) -> None:
    b.swap(x, y, control)
