"""Sums and comparisons in logarithmically many layers of ANDs, on many clean ancillas.

The carries come from the prefix tree of Sklansky, "Conditional-Sum Addition Logic". They are erased
as those of ~sum + x, which are the same (Draper, Kutin, Rains and Svore, "A Logarithmic-Depth
Quantum Carry-Lookahead Adder"). With measurement that takes no layer at all.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache, partial

from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError, complement
from revkit_lite.compiler.blocks.carries import Columns
from revkit_lite.compiler.blocks.writers import block


def by_prefixes(b: Builder, job: Columns) -> None:
    """Do what `ripple` does.

    >>> from revkit_lite.compiler.blocks.carries import digits_of
    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> def add_5(b, y, out):
    ...     by_prefixes(b, Columns(digits_of(5, 3), y, [], out, clean=True, sums=True))
    >>> toffolis_and_result(add_5, [3, 1], [6, 0], ancillas=20)[1]
    [3, 1]
    """
    if len(job.y) < 3:
        raise OutOfAncillasError

    def load() -> None:
        for addend, line in zip(job.addends, x, strict=True):
            if addend is not None:
                b.hit([*addend, *job.control], [line], clean=True)

    with b.ancillas(len(job.y)) as x, b.around(load):
        registers = x, job.y, job.out or []
        if job.sums:
            b.pair(partial(_sum, b, *registers), partial(_difference, b, *registers))
        else:
            _last_carry(b, *registers)


@contextmanager
def _carries(b: Builder, x: Lines, y: Lines, ends: Sequence[int]) -> Iterator[list[int]]:
    """Hold the carries out of the lowest columns of x + y, for some numbers of them."""
    with b.around(b.copy, x, y), ExitStack() as held:

        def both(first: int, second: int) -> int:
            (line,) = held.enter_context(b.product(first, second))
            return line

        def halves(of: Callable[[int, int], int], low: int, high: int) -> tuple[int, int]:
            middle = low + (1 << (high - low - 1).bit_length() - 1)
            return both(passes(middle, high), of(low, middle)), middle

        @cache
        def passes(low: int, high: int) -> int:
            return y[low] if high - low == 1 else halves(passes, low, high)[0]

        @cache
        def makes(low: int, high: int) -> int:
            if high - low == 1:
                return both(x[low], ~y[low])
            line, middle = halves(makes, low, high)
            held.enter_context(b.around(b.flip, [makes(middle, high)], line))
            return line

        yield [makes(0, end) for end in ends]


@block(lambda r: {"out": r.out ^ (r.x + r.y) >> r.y.bits})
def _last_carry(b: Builder, x: Lines, y: Lines, out: Lines) -> None:
    with _carries(b, x, y, [len(y)]) as carry:
        b.hit(carry, out)


@block(lambda r: {"y": r.y + r.x, "out": r.out ^ (r.x + r.y) >> r.y.bits & r.out.bits})
def _sum(b: Builder, x: Lines, y: Lines, out: Lines) -> None:
    """y += x, and any line of `out` takes the last carry."""
    with b.ancillas(len(y) - 1) as carries:
        with _carries(b, x, y, range(1, len(y) + len(out))) as found:
            b.copy(found, [*carries, *out])
        b.copy(x, y)
        b.copy(carries, y[1:])
        if not b.library.measures:
            with _carries(b, x, complement(y), range(1, len(y))) as found:
                b.copy(found, carries)
        for i in reversed(range(len(carries) if b.library.measures else 0)):
            below = [(line, carry) for line in (x[i], ~y[i]) for carry in carries[i - 1 : i]]
            b.uncompute([(x[i], ~y[i]), *below], carries[i])


@block(lambda r: {"y": r.y - r.x, "out": r.out ^ (r.y < r.x) & r.out.bits})
def _difference(b: Builder, x: Lines, y: Lines, out: Lines) -> None:
    """~(~y + x) is y - x, and its carry is the borrow."""
    with b.around(b.flip, [], *y):
        _sum(b, x, y, out)
