"""Ripples of carries, which adders and comparators share.

A carry is held on a clean ancilla, where a measurement can erase it (Gidney, "Halving the Cost of
Quantum Addition"), or on the addend's own line (Cuccaro, Draper, Kutin and Moulton, "A New Quantum
Ripple-Carry Addition Circuit"). With no clean ancilla at all, the ripple is that of Takahashi, Tani
and Kunihiro, "Quantum Addition Circuits and Unbounded Fan-Out".
"""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple, TypeAlias

from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, Work, complement
from revkit_lite.compiler.blocks.conjunctions import all_of

# The controls on which a bit of the addend is 1: a line, or none for a fixed 1. None is a fixed 0.
Addend: TypeAlias = Lines | None


class Columns(NamedTuple):
    """An addend over a register, and what is wanted of their sum where `control` fires."""

    addends: Sequence[Addend]
    y: Lines
    control: Lines
    out: Lines | None  # takes the last carry, as in `Builder.hit`. None drops it
    clean: bool  # `out` is 0
    sums: bool  # y becomes the sum; or else it stays


def digits_of(value: int, count: int, control: Lines = ()) -> list[Addend]:
    """Return a fixed number, or 0 where the control does not fire, as addends."""
    return [control if value >> position & 1 else None for position in range(count)]


def ripple(b: Builder, job: Columns, in_place: int = 0) -> None:
    """Hold `in_place` carries on lines of the addend, and the others on clean ancillas.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> def add_5(b, y, out):
    ...     ripple(b, Columns(digits_of(5, 3), y, [], out, clean=True, sums=True))
    >>> toffolis_and_result(add_5, [3, 1], [6, 0], ancillas=1)
    (3, [3, 1])
    """
    carry: int | None = None
    with ExitStack() as later:
        for column, (x, y) in enumerate(zip(job.addends, job.y, strict=True), 1):
            product, linear = _prepared(b, x, y, carry)
            later.callback(_finish, b, job, x, y, carry)
            if column == len(job.y) and (job.out is None or not job.control):
                if job.out is not None and product is not None:
                    b.hit(product, job.out, job.clean)
                if job.out is not None and linear is not None:
                    b.hit(linear, job.out)
                return
            if product is not None and linear and in_place:
                (carry,), in_place = linear, in_place - 1
                later.enter_context(b.toggled(product, carry))
            elif product is not None:
                (carry,) = later.enter_context(b.product(*product))
                if linear is not None:
                    later.enter_context(b.around(b.flip, linear, carry))
        if job.out is not None and carry is not None:
            b.hit([*job.control, carry], job.out, job.clean)


def _prepared(b: Builder, x: Addend, y: int, carry: int | None) -> tuple[Addend, Addend]:
    """Return two products whose XOR is the next carry: (y ^ x)(carry ^ x) ^ x."""
    if x is None:
        return None if carry is None else [y, carry], None
    if carry is None:
        return [*x, y], None
    b.flip(x, y, carry)
    return [y, carry], x


def _finish(b: Builder, job: Columns, x: Addend, y: int, carry: int | None) -> None:
    change = x if carry is None else [carry]
    if x is not None and carry is not None and job.sums and not job.control:
        b.flip(x, carry)
        b.flip([carry], y)
        return
    if job.sums and change is not None:
        b.flip([*job.control, *change], y)
    if x is not None and carry is not None:
        b.flip(x, y, carry)


def add_in_chunks(b: Builder, y: Lines, digits: Sequence[Addend]) -> None:
    """Add fixed digits on too few ancillas for one ripple. About the root of 2n will do.

    Only the carry between two chunks is kept. It is erased as that of ~sum + the digits, which is
    the same, so each chunk but the last is rippled twice.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(lambda b, y: add_in_chunks(b, y, digits_of(999, 12)), [12], [77], 5)
    (27, [1076])
    """

    def add_from(start: int, carry: Lines) -> None:
        """A carry comes in as the line of a lowest column whose digit is 1."""
        ones: list[Addend] = [[]] * len(carry)
        rest = len(y) - start
        if rest <= b.available + 2:
            addends, below_the_top = [*ones, *digits[start:-1]], [*carry, *y[start:-1]]
            ripple(b, Columns(addends, below_the_top, [], y[-1:], clean=False, sums=True))
            b.flip([], *carry)
            if digits[-1] is not None:
                b.flip(digits[-1], y[-1])
            return
        stop = start + min(b.available, rest - b.available - 1)
        chunk, addends = y[start:stop], [*ones, *digits[start:stop]]
        with b.ancillas(1) as out:
            ripple(b, Columns(addends, [*carry, *chunk], [], out, clean=True, sums=True))
            b.flip([], *carry)
            add_from(stop, out)
            with b.backwards():
                negated = [*carry, *complement(chunk)]
                ripple(b, Columns(addends, negated, [], out, clean=True, sums=False))

    if b.available * (b.available + 1) // 2 + 2 < len(y):
        raise OutOfAncillasError
    add_from(0, [])


def ripples(b: Builder, job: Columns, x: Lines) -> list[Work]:
    """Return the candidates for an addend that is the register x, with fixed bits above it."""
    short = max(len(job.y) - 1 - b.available, 0)
    counts = sorted({short, short + 1, short + 2, len(job.y)})
    candidates: list[Work] = [partial(ripple, b, job, count) for count in counts]
    return (
        [*candidates, partial(_without_ancillas, b, job, x)]
        if len(x) == len(job.y) > 0
        else candidates
    )


def _without_ancillas(b: Builder, job: Columns, x: Lines) -> None:
    """Each line of x but the first comes to hold its own bit XOR its carry."""
    y, control = job.y, job.control

    def mix() -> None:
        b.copy(x[1:], y[1:])
        b.copy(x[-2:0:-1], x[:1:-1])

    with b.around(mix), ExitStack() as later:
        for i in range(1, len(y)):
            later.enter_context(b.toggled([x[i - 1], y[i - 1]], x[i]))
            if job.sums:
                later.callback(b.flip, [*control, x[i]], y[i])
        if job.out is not None:
            all_of(b, [*control, x[-1], y[-1]], job.out, clean=job.clean)
    if job.out is not None and len(y) > 1:
        b.hit([*control, x[-1]], job.out)
    if job.sums:
        b.flip([*control, x[0]], y[0])
