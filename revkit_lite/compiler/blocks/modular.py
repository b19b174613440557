"""Sums modulo any number, on registers that hold residues.

After Vedral, Barenco and Ekert, "Quantum Networks for Elementary Arithmetic Operations": subtract
the modulus, add it back if that left a sign, and then erase the sign by what the result shows.
"""

from revkit_lite.compiler.blocks.adders import add, less
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.constants import add_constant, below
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import where


def add_modular(b: Builder, x: Lines, y: Lines, control: Lines = (), *, modulus: int) -> None:
    """y = (y + x) % modulus.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add_modular, [4, 4], [9, 8], ancillas=5, modulus=13)
    (24, [9, 4])
    """
    if modulus == 1 << len(y):
        add(b, x, y, control)
    else:
        _add_modular(b, x, y, control, modulus=modulus)


@block(
    lambda r: {"y": where(r.control.fires, r.y + r.direction * r.x, r.y) % r.modulus},
    needs=lambda r: [r.x < r.modulus, r.y < r.modulus],
)
def _add_modular(b: Builder, x: Lines, y: Lines, control: Lines, *, modulus: int) -> None:
    _add_and_reduce(b, x, y, control, modulus)


@block(
    lambda r: {"y": (r.y + r.direction * where(r.control.fires, r.x, 0)) % r.modulus},
    needs=lambda r: [where(r.control.fires, r.x, 0) < r.modulus, r.y < r.modulus],
)
def add_modular_guarded(b: Builder, x: Lines, y: Lines, control: Lines, *, modulus: int) -> None:
    """The same, for an x that need be a residue only where the control fires."""
    _add_and_reduce(b, x, y, control, modulus)


def _add_and_reduce(b: Builder, x: Lines, y: Lines, control: Lines, modulus: int) -> None:
    with b.ancillas(1) as sign:
        add(b, x, [*y, *sign], control, clean_top=True)
        add_constant(b, [*y, *sign], value=-modulus)
        add_constant(b, y, sign, value=modulus)
        b.flip([], *sign)
        with b.backwards():
            less(b, y, x, sign, control, clean=True)


def add_modular_constant(
    b: Builder, y: Lines, control: Lines = (), *, value: int, modulus: int
) -> None:
    """y = (y + value) % modulus."""
    if modulus == 1 << len(y):
        add_constant(b, y, control, value=value)
    elif value := value % modulus:
        _add_modular_constant(b, y, control, value=value, modulus=modulus)


@block(
    lambda r: {"y": where(r.control.fires, r.y + r.direction * r.value, r.y) % r.modulus},
    needs=lambda r: [r.y < r.modulus],
)
def _add_modular_constant(
    b: Builder, y: Lines, control: Lines, *, value: int, modulus: int
) -> None:
    with b.ancillas(1) as sign:
        add_constant(b, [*y, *sign], control, value=value - modulus)
        add_constant(b, y, sign, value=modulus)
        b.flip(control, *sign)
        with b.backwards():
            below(b, y, sign, control, value=value, clean=True)


def reflect(b: Builder, y: Lines, control: Lines = (), *, modulus: int) -> None:
    """y = modulus - 1 - y, which is one less than its negation."""
    b.flip(control, *y)
    add_constant(b, y, control, value=modulus)


@block(
    lambda r: {"y": pow(2, r.direction, r.modulus) * r.y % r.modulus},
    needs=lambda r: [r.y < r.modulus, r.modulus % 2],
)
def double(b: Builder, y: Lines, *, modulus: int) -> None:
    """y = 2 y % modulus, for an odd modulus. The result is odd just if it was reduced."""
    with b.ancillas(1) as lowest:
        shifted, sign = [*lowest, *y[:-1]], y[-1:]
        add_constant(b, [*shifted, *sign], value=-modulus)
        add_constant(b, shifted, sign, value=modulus)
        b.flip([~shifted[0]], *sign)
        b.move(shifted[::-1], y[::-1])
