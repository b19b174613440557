"""Residues of an odd modulus that are held in the middle of their register's range.

The register holds the residue plus `offset_of(modulus)`. Then the top line tells whether the
residue is above half the modulus, and the complement of the lines is the modulus less the residue.
So halving takes one sum where it else takes two, and a step by a sign three and not five.
"""

from typing import Any

from revkit_lite.compiler.blocks.adders import add, less
from revkit_lite.compiler.blocks.builder import Builder, Lines, complement
from revkit_lite.compiler.blocks.constants import add_either
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import where


def offset_of(modulus: int) -> int:
    """Return what a register holds for the residue 0."""
    return ((1 << modulus.bit_length()) - modulus) // 2


def add_or_subtract_centred(
    b: Builder, x: Lines, y: Lines, subtracts: Lines, *, modulus: int
) -> None:
    """y = (y + x) % modulus, or (y - x) % modulus.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> seven, one = (residue + offset_of(11) for residue in (7, 1))
    >>> _, (_, gap, _) = toffolis_and_result(
    ...     add_or_subtract_centred, [4, 4, 1], [seven, one, 1], ancillas=5, modulus=11
    ... )
    >>> gap - offset_of(11)
    5
    """
    with b.around(_complement_unless, b, x, subtracts):
        _subtract_centred(b, x, y, modulus=modulus)


@block(lambda r: {"x": where(r.stays, r.x, (1 << r.x.bits) - 1 - r.x)})
def _complement_unless(b: Builder, x: Lines, stays: Lines) -> None:
    b.flip([~stays[0]], *x)


def _is_centred(register: Any, modulus: int, up_to_the_modulus: bool = False) -> list[Any]:
    low = offset_of(modulus)
    return [register >= low, register < low + modulus + up_to_the_modulus]


@block(
    lambda r: {"y": (r.y - r.x) % r.modulus + offset_of(r.modulus)},
    needs=lambda r: [*_is_centred(r.x, r.modulus, True), *_is_centred(r.y, r.modulus)],
)
def _subtract_centred(b: Builder, x: Lines, y: Lines, *, modulus: int) -> None:
    """The complement of 0 is the modulus itself, so x may be that."""
    low = offset_of(modulus)
    with b.ancillas(1) as borrow:
        with b.around(b.flip, [], *y):  # ~(~y + x) = y - x
            add(b, x, [*y, *borrow], clean_top=True)
            add_either(b, y, borrow, constants=(-low, low + 1))
        b.flip([], *borrow)
        with b.backwards():
            less(b, y, complement(x), borrow, clean=True)


def _halved(r: Any) -> dict[str, Any]:
    low = offset_of(r.modulus)
    return {"y": where((r.y ^ low) & 1, r.y + (low + r.modulus), r.y + low) >> 1}


@block(_halved, needs=lambda r: _is_centred(r.y, r.modulus))
def halve_centred(b: Builder, y: Lines, *, modulus: int) -> None:
    """y = y / 2 % modulus. The result is in the upper half just if the residue was odd.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(halve_centred, [4], [2 + 3], 3, modulus=11)[1] == [2 + 7]
    True
    """
    low, is_odd = offset_of(modulus), y[:1]
    b.flip([], *is_odd[: low & 1])
    add_either(b, y[1:], is_odd, constants=((low + 1) // 2, -((low + 1) // 2)))
    b.swap(y[:-1], y[1:])
