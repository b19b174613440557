"""Sums and comparisons of registers, modulo a power of two. `carries.py` cites the ripples.

A `control` has at most one line.
"""

from collections.abc import Sequence
from functools import partial

from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, complement
from revkit_lite.compiler.blocks.carries import (
    Addend,
    Columns,
    digits_of,
    ripple,
    ripples,
)
from revkit_lite.compiler.blocks.conjunctions import all_of, out_is_clean
from revkit_lite.compiler.blocks.prefixes import by_prefixes
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import where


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
    with b.ancillas(1) as carry, b.around(less, b, complement(low), x, carry, control, clean=True):
        increment(b, high, carry, [*x, *low][: len(high) + 1])
    add(b, x, low, control)


def _add_bit_by_bit(b: Builder, x: Lines, y: Lines, control: Lines) -> None:
    for i, bit in enumerate(x):
        increment(b, y[i:], [*control, bit], [*x[:i], *x[i + 1 :], *y[:i]][: len(y) - i + 1])


@block(lambda r: {"y": r.y + r.direction * r.controls.fires})
def increment(b: Builder, y: Lines, controls: Lines, borrowed: Lines) -> None:
    """y += 1 where up to two controls fire. The borrowed lines may hold anything."""

    def by_ripple() -> None:
        with b.product(*controls) as control:
            ripple_digits(b, y, digits_of(1, len(y), control))

    def by_borrowing() -> None:  # g + ~g = -1
        if len(controls) > 1 or len(borrowed) < len(controls) + len(y):
            raise OutOfAncillasError
        with b.backwards():
            add(b, borrowed, [*controls, *y])
            add(b, complement(borrowed), [*controls, *y])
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


def ripple_digits(b: Builder, y: Lines, digits: Sequence[Addend]) -> None:
    """Add a digit to each line of y, with every carry on a clean ancilla."""
    job = Columns(digits[:-1], y[:-1], [], y[-1:], False, sums=True)
    b.shallow_or(partial(by_prefixes, b, job), partial(ripple, b, job))
    if digits[-1] is not None:
        b.flip(digits[-1], y[-1])


@block(lambda r: {"out": r.out ^ r.control.fires & (r.x < r.y)}, needs=out_is_clean)
def less(
    b: Builder, x: Lines, y: Lines, out: Lines, control: Lines = (), *, clean: bool = False
) -> None:
    """out ^= x < y, which is the carry of ~x + y. With no line in `out`, the sign flips.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(less, [8, 8, 1], [99, 100, 0], ancillas=0)
    (15, [99, 100, 1])
    """
    shorter, longer = (y, complement(x)) if len(y) <= len(x) else (complement(x), y)
    addends = _padded(shorter, len(longer), None if len(y) <= len(x) else [])
    job = Columns(addends, longer, control, out, clean, sums=False)

    def by_parts() -> None:  # the lines that only one side has decide, unless they are all 0
        size = len(shorter)
        if size == len(longer):
            raise OutOfAncillasError
        zeros = [*control, *complement([*x[size:], *y[size:]])]
        with b.ancillas(1) as tied, b.around(all_of, b, zeros, tied, clean=True):
            less(b, x[:size], y[:size], out, tied, clean=clean)
            if len(y) > size:
                b.hit(tied, out)
                b.hit(control, out)

    candidates = *ripples(b, job, shorter), by_parts
    b.shallow_or(partial(by_prefixes, b, job), partial(b.cheapest, *candidates))
