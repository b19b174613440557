"""A piecewise polynomial, by a pruned lookup of its coefficients and Horner's rule.

The method is that of Häner, Roetteler and Svore, "Optimizing Quantum Circuits for Arithmetic", with
the aligned intervals and truncated products of Gu, Kemeny, Yelin and Lukin, "Discovering
State-of-the-Art Quantum Circuits with Large Language Models".
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import accumulate, pairwise

from revkit_lite.compiler.blocks.adders import add, increment
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError
from revkit_lite.compiler.blocks.constants import add_constant
from revkit_lite.compiler.blocks.pruned import Tables, look_up_steps
from revkit_lite.compiler.blocks.truncated import add_truncated
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import where
from revkit_lite.ir.piecewise import Piecewise, shifted_up


@block(lambda r: {"y": r.polynomial.added(r.y, r.y.bits, r.x, r.direction)})
def add_piecewise(b: Builder, x: Lines, y: Lines, *, polynomial: Piecewise) -> None:
    """y += the polynomial at x."""
    target = y[max(polynomial.scale, 0) :]
    with _folded(b, x, polynomial) as index, _negating(b, x, target, polynomial):
        _add_by_horner(b, index, target, polynomial=polynomial)


@block(lambda r: {"y": r.y + r.direction * r.polynomial.after_the_fold(r.index)})
def _add_by_horner(b: Builder, index: Lines, y: Lines, *, polynomial: Piecewise) -> None:
    """The last product may go straight into y. A lookup of its own frees the constant's lines."""
    p, (constant, *others) = polynomial, polynomial.coefficients

    def straight(is_one_lookup: bool, holds: bool) -> None:
        if p.scale < 0 or not others:
            raise OutOfAncillasError
        if not is_one_lookup:
            with _looked_up(b, index, (constant,)) as (lines,):
                add(b, lines, y)
        tables = p.distances, *others, *([constant] if is_one_lookup else [])
        with _looked_up(b, index, tables) as (distance, *sums):
            if is_one_lookup:
                add(b, sums.pop(), y)
            with _sums_held(b, index, distance, sums, p, holds) as t:
                add_truncated(b, t[-p.products[0].rows :], sums[0], y, product=p.products[0])

    def by_the_whole_sum(holds: bool) -> None:
        with _whole_sum(b, index, p, holds) as total:
            add(b, total, y)

    ways = [partial(straight, False), partial(straight, True), partial(by_the_whole_sum)]
    b.cheapest(*(partial(way, holds) for way in ways for holds in (False, True)))
    _less_the_zero(b, y, p)


@block(lambda r: {"y": r.y ^ r.polynomial.added(0, r.y.bits, r.x)})
def xor_piecewise(b: Builder, x: Lines, y: Lines, *, polynomial: Piecewise) -> None:
    """y ^= the polynomial at x, with the coefficients looked up only once if there is room."""
    p, target = polynomial, y[max(polynomial.scale, 0) :]

    def write(total: Lines, result: Lines) -> None:
        with _negating(b, x, result, p):
            add(b, total, result)
            _less_the_zero(b, result, p)

    def by_the_whole_sum(holds: bool) -> None:
        with (
            _folded(b, x, p) as index,
            _whole_sum(b, index, p, holds) as total,
            b.ancillas(len(target)) as result,
            b.around(write, total, result),
        ):
            b.copy(result, target)

    def by_adding_twice() -> None:
        with b.ancillas(len(y)) as result, b.around(add_piecewise, b, x, result, polynomial=p):
            b.copy(result, y)

    once = partial(b.cheapest, *(partial(by_the_whole_sum, holds) for holds in (False, True)))
    b.cheapest(once, by_adding_twice)


@contextmanager
def _folded(b: Builder, x: Lines, p: Piecewise) -> Iterator[Lines]:
    if not p.fold:
        yield x
        return
    *body, is_upper = x
    with ExitStack() as held:
        held.enter_context(b.around(b.flip, [~is_upper], *body))
        if p.fold == "negate":
            body += held.enter_context(b.ancillas(1))
            held.enter_context(b.around(increment, b, body, [~is_upper], []))
        yield body


@contextmanager
def _negating(b: Builder, x: Lines, y: Lines, p: Piecewise) -> Iterator[None]:
    with b.around(b.flip, [~x[-1]], *(y if p.is_odd else [])):
        yield


def _less_the_zero(b: Builder, y: Lines, p: Piecewise) -> None:
    if upper := y[p.coefficients[0].width - 1 + min(p.scale, 0) :]:
        add_constant(b, upper, value=(1 << len(upper)) - 1)


@contextmanager
def _looked_up(b: Builder, index: Lines, tables: Tables) -> Iterator[list[Lines]]:
    ends = list(accumulate((table.width for table in tables), initial=0))
    with b.ancillas(ends[-1]) as lines, b.around(look_up_steps, b, index, lines, tables=tables):
        yield [lines[start:stop] for start, stop in pairwise(ends)]


@contextmanager
def _whole_sum(b: Builder, index: Lines, p: Piecewise, holds: bool) -> Iterator[Lines]:
    with (
        _looked_up(b, index, (p.distances, *p.coefficients)) as (distance, *sums),
        _sums_held(b, index, distance, sums, p, holds),
    ):
        yield sums[0][max(-p.scale, 0) :]


@contextmanager
def _sums_held(
    b: Builder, index: Lines, distance: Lines, sums: list[Lines], p: Piecewise, holds: bool
) -> Iterator[Lines]:
    """Turn the last coefficients into Horner's sums, and yield the position within the interval.

    If it `holds` each product on lines of its own, that is erased only once.
    """
    t = index[p.shifter.top - p.shifter.kept : p.shifter.top]
    with ExitStack() as held:
        for bit, lines in p.shifter.stages():
            window = index[lines.start : lines.stop]
            held.enter_context(b.around(_shift_up, b, window, [distance[bit]], step=1 << bit))
        for (factor, total), product in zip(pairwise(sums[::-1]), p.products[::-1], strict=False):
            multiply = partial(add_truncated, b, t[-product.rows :], factor, product=product)
            if holds:
                own = held.enter_context(b.ancillas(min(product.most.bit_length(), len(total))))
                held.enter_context(b.around(multiply, own, clean=True))
                held.enter_context(b.around(add, b, own, total))
            else:
                held.enter_context(b.around(multiply, total))
        yield t


@block(lambda r: {"x": where(r.control, shifted_up(r.x, r.x.bits, r.step), r.x)})
def _shift_up(b: Builder, x: Lines, control: Lines, *, step: int) -> None:
    b.swap(x[step:][::-1], x[:-step][::-1], control)
