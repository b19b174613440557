"""Sums modulo a power of two, and the carries that compare. `carries.py` cites the ripples.

On very few clean ancillas, a constant is added by halves, each of which borrows the other's lines
(Häner, Roetteler and Svore, "Factoring Using 2n+2 Qubits with Toffoli Based Modular
Multiplication"), or as in `venting.py`. A `control` has at most one line.
"""

from collections.abc import Sequence
from functools import partial

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.integers import signed_digits
from revkit_lite.compiler.blocks import venting
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, Work
from revkit_lite.compiler.blocks.carries import (
    Addend,
    Columns,
    add_in_chunks,
    digits_of,
    ripple,
    ripples,
)
from revkit_lite.compiler.blocks.conjunctions import all_of, out_is_clean
from revkit_lite.compiler.blocks.prefixes import by_prefixes
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.blocks import Block, Label, Vented
from revkit_lite.ir.contracts import where

_MIN_VENTED_BITS = 12  # a shorter sum gains too little for a second form


def _padded(x: Lines, count: int, fill: Addend = None) -> list[Addend]:
    return [[x[i]] if i < len(x) else fill for i in range(count)]


@block(
    lambda r: {"y": where(r.control.fires, r.y + r.direction * r.x, r.y)},
    needs=lambda r: [r.x.bits < r.y.bits, r.y < 1 << r.y.bits - 1] if r.clean_top else [],
)
def add(b: Builder, x: Lines, y: Lines, control: Lines = (), *, clean_top: bool = False) -> None:
    """y += x. With `clean_top`, x is shorter than y, and the top line of y is 0.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(add, [8, 8], [200, 100], ancillas=0)
    (13, [200, 44])
    """
    if control and len(x) >= len(y):
        job = Columns(_padded(x, len(y)), y, control, None, clean=False, sums=True)
    else:
        job = Columns(_padded(x, len(y) - 1), y[:-1], control, y[-1:], clean_top, sums=True)
        if len(x) >= len(y) > 0:
            b.flip([x[len(y) - 1]], y[-1])
    rippled = partial(b.cheapest, *ripples(b, job, x[: len(job.y)]))
    short = partial(_add_short, b, x, y, control), partial(_add_bit_by_bit, b, x, y, control)
    candidates = [rippled, partial(b.cheapest, *short)] if len(x) < len(y) else [rippled]
    b.shallow_or(partial(by_prefixes, b, job), partial(b.cheapest, *candidates, first=True))


def _add_short(b: Builder, x: Lines, y: Lines, control: Lines) -> None:
    low, high = y[: len(x)], y[len(x) :]
    with b.ancillas(1) as carry, b.around(less, b, _not(low), x, carry, control, clean=True):
        increment(b, high, carry, [*x, *low][: len(high) + 1])
    add(b, x, low, control)


def _add_bit_by_bit(b: Builder, x: Lines, y: Lines, control: Lines) -> None:
    for i, bit in enumerate(x):
        increment(b, y[i:], [*control, bit], [*x[:i], *x[i + 1 :], *y[:i]][: len(y) - i + 1])


def _not(x: Lines) -> list[int]:
    return [~line for line in x]


@block(lambda r: {"y": r.y + r.direction * r.controls.fires})
def increment(b: Builder, y: Lines, controls: Lines, borrowed: Lines) -> None:
    """y += 1 where up to two controls fire. The borrowed lines may hold anything."""

    def by_ripple() -> None:
        with b.product(*controls) as control:
            _ripple_constant(b, y, control, 1)

    def by_borrowing() -> None:  # g + ~g = -1
        if len(controls) > 1 or len(borrowed) < len(controls) + len(y):
            raise OutOfAncillasError
        with b.backwards():
            add(b, borrowed, [*controls, *y])
            add(b, _not(borrowed), [*controls, *y])
        b.flip([], *controls)

    def by_halves() -> None:
        low, high = y[: len(y) // 2 + 1], y[len(y) // 2 + 1 :]
        if not high:
            raise OutOfAncillasError
        with b.ancillas(1) as carry, b.around(all_of, b, [*controls, *low], carry, clean=True):
            increment(b, high, carry, low[: len(high) + 1])
        increment(b, low, controls, [*high, *borrowed][: len(low) + 1])

    def by_wide_gates() -> None:
        for i in reversed(range(len(y))):
            all_of(b, [*controls, *y[:i]], [y[i]])

    others = partial(b.cheapest, by_borrowing, by_halves, by_wide_gates)
    b.cheapest(by_ripple, others, first=True)


def _ripple_constant(b: Builder, y: Lines, control: Lines, value: int) -> None:
    _ripple_digits(b, y, digits_of(value, len(y), control))


def _ripple_digits(b: Builder, y: Lines, digits: Sequence[Addend]) -> None:
    job = Columns(digits[:-1], y[:-1], [], y[-1:], False, sums=True)
    b.shallow_or(partial(by_prefixes, b, job), partial(ripple, b, job))
    if digits[-1] is not None:
        b.flip(digits[-1], y[-1])


@block(lambda r: {"y": where(r.control.fires, r.y + r.direction * r.value, r.y)})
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
                b.around(below, b, _not(low), carry, control, high, value=low_value, clean=True),
            ):
                increment(b, high, carry, low)
            add_constant(b, low, control, value=low_value)
        add_constant(b, high, control, value=value >> half)

    def by_increments() -> None:
        for position, sign in signed_digits(value, len(y)):
            with b.backwards(sign < 0):
                increment(b, y[position:], control, y[:position][: len(y) - position + 1])

    def by_venting() -> None:  # y - value = ~(~y + value)
        b.pair(*(partial(_add_vented, b, x, control, value=value) for x in (y, _not(y))))

    def without_vents() -> None:
        with b.without_vents():
            add_constant(b, y, control, value=value)

    if not (value := value % (1 << len(y))):
        return
    others: list[Work] = [partial(add_in_chunks, b, y, digits_of(value, len(y), control))]
    others += by_halves, by_increments
    if b.library.vents and len(y) >= _MIN_VENTED_BITS and b.available >= venting.ANCILLAS:
        others = [without_vents, by_venting]
    rippled = partial(_ripple_constant, b, y, control, value)
    b.cheapest(rippled, partial(b.cheapest, *others), first=True)


@block(lambda r: {"y": where(r.control.fires, r.y + r.direction * r.value, r.y)})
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
    by_both_bits: dict[tuple[int, int], Addend] = {(0, 1): choice, (1, 0): _not(choice), (1, 1): []}
    digits = [by_both_bits.get((zero >> k & 1, one >> k & 1)) for k in range(len(y))]

    def in_turn() -> None:
        add_constant(b, y, value=zero)
        add_constant(b, y, choice, value=one - zero)

    rippled, in_chunks = (partial(way, b, y, digits) for way in (_ripple_digits, add_in_chunks))
    b.cheapest(rippled, in_chunks, in_turn, first=True)


@block(lambda r: {"out": r.out ^ r.control.fires & (r.x < r.y)}, needs=out_is_clean)
def less(
    b: Builder, x: Lines, y: Lines, out: Lines, control: Lines = (), *, clean: bool = False
) -> None:
    """out ^= x < y, which is the carry of ~x + y. With no line in `out`, the sign flips.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(less, [8, 8, 1], [99, 100, 0], ancillas=0)
    (15, [99, 100, 1])
    """
    shorter, longer = (y, _not(x)) if len(y) <= len(x) else (_not(x), y)
    addends = _padded(shorter, len(longer), None if len(y) <= len(x) else [])
    job = Columns(addends, longer, control, out, clean, sums=False)

    def by_parts() -> None:  # the lines that only one side has decide, unless they are all 0
        size = len(shorter)
        if size == len(longer):
            raise OutOfAncillasError
        zeros = [*control, *_not([*x[size:], *y[size:]])]
        with b.ancillas(1) as tied, b.around(all_of, b, zeros, tied, clean=True):
            less(b, x[:size], y[:size], out, tied, clean=clean)
            if len(y) > size:
                b.hit(tied, out)
                b.hit(control, out)

    candidates = *ripples(b, job, shorter), by_parts
    b.shallow_or(partial(by_prefixes, b, job), partial(b.cheapest, *candidates))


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
    y, digits = _not(x), digits_of(value, len(x))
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
