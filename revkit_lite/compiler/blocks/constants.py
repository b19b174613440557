"""Sums and comparisons of a register and a fixed number, modulo a power of two.

On very few clean ancillas, a constant is added by halves, each of which borrows the other's lines
(Häner, Roetteler and Svore, "Factoring Using 2n+2 Qubits with Toffoli Based Modular
Multiplication"), or as in `venting.py`. A `control` has at most one line.
"""

from functools import partial
from typing import Any

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.integers import signed_digits
from revkit_lite.compiler.blocks import venting
from revkit_lite.compiler.blocks.adders import increment, ripple_digits
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, Work, complement
from revkit_lite.compiler.blocks.carries import Addend, Columns, add_in_chunks, digits_of, ripple
from revkit_lite.compiler.blocks.conjunctions import all_of, out_is_clean
from revkit_lite.compiler.blocks.prefixes import by_prefixes
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.blocks import Block, Label, Vented
from revkit_lite.ir.contracts import where

_MIN_VENTED_BITS = 12  # a shorter sum gains too little for a second form


def _with_the_constant(r: Any) -> dict[str, Any]:
    return {"y": where(r.control.fires, r.y + r.direction * r.value, r.y)}


@block(_with_the_constant)
def add_constant(b: Builder, y: Lines, control: Lines = (), *, value: int) -> None:
    """y += value.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add_constant, [8], [200], ancillas=6, value=99)
    (11, [43])
    """
    half = (len(y) + 1) // 2
    low, high = y[:half], y[half:]

    def by_halves() -> None:
        if low_value := value % (1 << half):
            with (
                b.ancillas(1) as carry,
                b.around(
                    below, b, complement(low), carry, control, high, value=low_value, clean=True
                ),
            ):
                increment(b, high, carry, low)
            add_constant(b, low, control, value=low_value)
        add_constant(b, high, control, value=value >> half)

    def by_increments() -> None:
        for position, sign in signed_digits(value, len(y)):
            with b.backwards(sign < 0):
                increment(b, y[position:], control, y[:position][: len(y) - position + 1])

    def by_venting() -> None:  # y - value = ~(~y + value)
        b.pair(*(partial(_add_vented, b, x, control, value=value) for x in (y, complement(y))))

    def without_vents() -> None:
        with b.without_vents():
            add_constant(b, y, control, value=value)

    if not (value := value % (1 << len(y))):
        return
    digits = digits_of(value, len(y), control)
    others: list[Work] = [partial(add_in_chunks, b, y, digits), by_halves, by_increments]
    if b.library.vents and len(y) >= _MIN_VENTED_BITS and b.available >= venting.ANCILLAS:
        others = [without_vents, by_venting]
    b.cheapest(partial(ripple_digits, b, y, digits), partial(b.cheapest, *others), first=True)


@block(_with_the_constant)
def _add_vented(b: Builder, y: Lines, control: Lines, *, value: int) -> None:
    with b.without_vents():
        add_constant(b, y, control, value=value)
    with b.ancillas(venting.ANCILLAS) as own:
        records = range(own[-1] + 1, own[-1] + len(y))
        venting.add_by_venting(inner := Builder(b.library, own), y, control, records, value=value)
    label, lines = Label("add_vented", (own[0],)), len(own) + len(records)
    b.vented = Vented(Block(label, inner.parts, lines, b.library.tally(inner.parts)), records.start)


@block(lambda r: {"y": r.y + r.direction * where(r.choice, r.constants[1], r.constants[0])})
def add_either(b: Builder, y: Lines, choice: Lines, *, constants: tuple[int, int]) -> None:
    """y += constants[choice], which a ripple does as cheaply as it adds a single constant.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add_either, [8, 1], [200, 1], ancillas=6, constants=(-7, 99))
    (11, [43, 1])
    """
    zero, one = constants
    by_both_bits: dict[tuple[int, int], Addend] = {
        (0, 1): choice,
        (1, 0): complement(choice),
        (1, 1): [],
    }
    digits = [by_both_bits.get((zero >> k & 1, one >> k & 1)) for k in range(len(y))]

    def in_turn() -> None:
        add_constant(b, y, value=zero)
        add_constant(b, y, choice, value=one - zero)

    rippled, in_chunks = (partial(way, b, y, digits) for way in (ripple_digits, add_in_chunks))
    b.cheapest(rippled, in_chunks, in_turn, first=True)


@block(
    lambda r: {"out": r.out ^ r.control.fires & (r.x < r.value)},
    needs=lambda r: [r.value < 1 << r.x.bits, *out_is_clean(r)],
)
def below(
    b: Builder,
    x: Lines,
    out: Lines,
    control: Lines = (),
    borrowed: Lines = (),
    *,
    value: int,
    clean: bool = False,
) -> None:
    """out ^= x < value, for a value that fits x. The borrowed lines may hold anything."""
    y, digits = complement(x), digits_of(value, len(x))
    # Column i has the carry k y ^ (y ^ k) c, for the digit k and the carry c from below.
    passes = [line if digit is None else ~line for line, digit in zip(y, digits, strict=True)]

    def toggle_carries() -> None:
        for i in reversed(range(1, len(y) - 1)):
            b.flip([passes[i], borrowed[i - 1]], borrowed[i])
        for i in range(len(y) - 1):
            if digits[i] is not None:
                b.flip([y[i]], borrowed[i])
            if i:
                b.flip([passes[i], borrowed[i - 1]], borrowed[i])

    def by_borrowing() -> None:
        if not 0 < len(y) - 1 <= len(borrowed):
            raise OutOfAncillasError
        for _ in range(2):
            all_of(b, [*control, passes[-1], borrowed[len(y) - 2]], out)
            toggle_carries()
        if digits[-1] is not None:
            b.hit([*control, y[-1]], out)

    def by_sums() -> None:
        if not out or len(y) <= 2:
            raise OutOfAncillasError
        add_constant(b, [*y, *out], control, value=value)
        add_constant(b, y, control, value=-value)

    def by_wide_gates() -> None:
        for i in bits(value):
            all_of(b, [*control, y[i], *passes[i + 1 :]], out)

    job = Columns(digits, y, control, out, clean, sums=False)
    candidates = partial(ripple, b, job), by_borrowing, partial(b.cheapest, by_sums, by_wide_gates)
    b.shallow_or(partial(by_prefixes, b, job), partial(b.cheapest, *candidates, first=True))
