"""Products with fixed numbers, where the tables of `multiples.py` would be too many to make.

RSA-2048 reads 350,000 tables of 4,096 rows. So here a lookup visits every product of its index's
bits, whatever the entries, and takes the same Toffoli gates as any other of its size. Each block is
deferred: one template is built and counted, and a table is made only when its gates are asked for.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import attrs

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.blocks.builder import Builder, Lines
from revkit_lite.compiler.blocks.lookups import Table, chosen, measured, products_of, terms_of
from revkit_lite.compiler.blocks.modular import add_modular
from revkit_lite.compiler.blocks.windows import Window, WindowedSums, in_windows
from revkit_lite.compiler.blocks.writers import block
from revkit_lite.ir.contracts import entry, inverse, is_unit

_MAX_TAILORED = 1 << 20  # products times bits squared; more tables take minutes to make
_MAX_INDEX_BITS = 13  # a lookup of more rows costs more than a sum of 2,048 bits


@attrs.frozen
class Multiples:
    """The table of row * 2^shift * multipliers[choice] % modulus, with the choice lowest."""

    multipliers: Table
    shift: int
    bits: int
    modulus: int

    def __len__(self) -> int:
        return len(self.multipliers) << self.bits

    def __getitem__(self, index: Any) -> Any:
        row, choice = divmod(index, len(self.multipliers))
        return (row << self.shift) * entry(self.multipliers, choice) % self.modulus

    def __iter__(self) -> Iterator[int]:
        return map(self.__getitem__, range(len(self)))


@attrs.frozen
class Scaled:
    """The table of another's entries times a factor, modulo a number."""

    table: Any
    factor: int
    modulus: int

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, index: Any) -> Any:
        return self.table[index] * self.factor % self.modulus

    def __iter__(self) -> Iterator[int]:
        return map(self.__getitem__, range(len(self)))


@attrs.frozen
class Inverses:
    """The table of the inverses of some units."""

    units: Table
    modulus: int

    def __len__(self) -> int:
        return len(self.units)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int):
            return self._listed[index]
        return inverse(entry(self.units, index), self.modulus)

    @cached_property
    def _listed(self) -> Table:
        return tuple(inverse(unit, self.modulus) for unit in self.units)


def with_a_multiple(r: Any) -> dict[str, Any]:
    """State what adding x times the chosen multiplier does."""
    return {"y": (r.y + r.direction * (r.x * entry(r.multipliers, r.choice))) % r.modulus}


def needs_for_a_multiple(r: Any) -> list[Any]:
    """State what that needs."""
    return [r.y < (1 if r.clean else r.modulus), *_is_a_residue(r.multipliers, r.choice, r.modulus)]


def multiplied(r: Any) -> dict[str, Any]:
    """State what multiplying x by the chosen unit does."""
    unit = entry(r.multipliers, r.choice)
    return {"x": r.x * (unit if r.direction > 0 else inverse(unit, r.modulus)) % r.modulus}


def needs_for_a_product(r: Any) -> list[Any]:
    """State what that needs."""
    has_an_inverse = is_unit(entry(r.multipliers, r.choice), r.modulus)
    return [r.x < r.modulus, *_is_a_residue(r.multipliers, r.choice, r.modulus), has_an_inverse]


def _is_a_residue(table: Any, index: Any, modulus: int) -> list[Any]:
    return [entry(table, index) >= 0, entry(table, index) < modulus]


def suits(y: Lines, modulus: int, products: float) -> bool:
    """Tell whether so many products on a register have too many tables to make them all."""
    return products * len(y) ** 2 > _MAX_TAILORED and not is_power_of_two(modulus)


def _terms(table: Any, index: Lines, out: Lines) -> Sequence[int]:
    """A template flips every other line on each row, as a table does on the mean."""
    every_other = ((1 << 2 * len(out)) - 1) // 3 % (1 << len(out))
    return terms_of(list(table), len(index)) if table else [every_other] * (1 << len(index))


@block(lambda r: {"out": r.out ^ entry(r.table, r.index)}, defers="table")
def _qrom(b: Builder, index: Lines, out: Lines, *, table: Any) -> None:
    """The products of any low bits are held. Each of the others then takes a gate for each line."""
    terms, low = _terms(table, index, out), _held_bits(b, len(index), len(out))
    high = index[low:]

    def visit(mask: int, product: Lines) -> None:
        first, *others = terms[mask << low : mask + 1 << low]
        b.flip(product, *chosen(out, first))
        for position, line in enumerate(out if low else ()):
            summands = [
                x for (x,), term in zip(lows[1:], others, strict=True) if term >> position & 1
            ]
            with (
                b.ancillas(1) as parity,
                b.around(b.copy, summands, [*parity] * len(summands)),
                b.product(*product, *parity) as both,
            ):
                b.flip(both, line)
        for position in range(mask.bit_length(), len(high)):
            with b.product(*product, high[position]) as longer:
                visit(mask | 1 << position, longer)

    with products_of(b, index[:low]) as lows:
        visit(0, [])


def _held_bits(b: Builder, count: int, width: int) -> int:
    """Return for how many of an index's bits it pays to hold the products.

    The ancillas are counted exactly, since a table is written on just those that its template took.
    """

    def ands(low: int) -> int:
        return (1 << low) + (1 << count - low) * (width + 1 if low else 1)

    fitting = (low for low in range(count) if (1 << low) + count - 2 * low <= b.available)
    return min([0, *fitting], key=ands)


@block(lambda r: {"out": 0}, needs=lambda r: [r.out == entry(r.table, r.index)], defers="table")
def _uncompute_qrom(b: Builder, index: Lines, out: Lines, *, table: Any) -> None:
    measured(b, index, out, _terms(table, index, out))


def _look_up(b: Builder, index: Lines, out: Lines, *, table: Any) -> None:
    if b.library.measures:
        b.pair(*(partial(each, b, index, out, table=table) for each in (_qrom, _uncompute_qrom)))
    else:
        _qrom(b, index, out, table=table)


@block(
    lambda r: {"y": (r.y + r.direction * entry(r.table, r.index)) % r.modulus},
    needs=lambda r: [r.y < r.modulus, *_is_a_residue(r.table, r.index, r.modulus)],
    defers="table",
)
def _add_row(b: Builder, index: Lines, y: Lines, *, table: Any, modulus: int) -> None:
    with b.ancillas(len(y)) as row, b.around(_look_up, b, index, row, table=table):
        add_modular(b, row, y, modulus=modulus)


_UNIFORM = WindowedSums(
    _look_up, _add_row, lambda table, factor, ring: table and Scaled(table, factor, ring)
)


@block(with_a_multiple, needs_for_a_multiple, defers="multipliers")
def _add_windows(
    b: Builder,
    x: Lines,
    y: Lines,
    choice: Lines,
    *,
    multipliers: Any,
    modulus: int,
    window: int,
    clean: bool,
    reduces_once: bool,
) -> None:
    windows = []
    for start in range(0, len(x), window):
        part = x[start : start + window]
        table = multipliers and Multiples(multipliers, start, len(part), modulus)
        windows.append(Window([*choice, *part], table))
    if reduces_once:
        _UNIFORM.reduced_once(b, windows, y, modulus)
    else:
        _UNIFORM.in_turn(b, windows, y, modulus, clean)


@block(multiplied, needs_for_a_product, defers="multipliers")
def _multiply_by_windows(
    b: Builder,
    x: Lines,
    choice: Lines,
    *,
    multipliers: Table,
    modulus: int,
    window: int,
    reduces_once: bool,
) -> None:
    inverses = multipliers and Inverses(multipliers, modulus)
    add = partial(
        _add_windows, b, modulus=modulus, window=window, clean=True, reduces_once=reduces_once
    )
    with b.ancillas(len(x)) as y:
        add(x, y, choice, multipliers=multipliers)
        with b.backwards():
            add(y, x, choice, multipliers=inverses)
        b.move(y, x)


def _in_the_best_windows(
    b: Builder,
    x: Lines,
    y: Lines,
    choice: Lines,
    write: Callable[..., None],
    modulus: int,
    clean: bool,
) -> None:
    """A window's price does not depend on its place. If y has no lines, it is on ancillas."""

    def typical(reduces_once: bool, size: int) -> None:
        window = Window([*choice, *x[:size]], ())
        with b.ancillas(0 if y else len(x)) as own:
            if reduces_once:
                _UNIFORM.share_of(b, window, -(-len(x) // size), y or own, modulus)
            else:
                _UNIFORM.in_turn(b, [window], y or own, modulus, clean=False)

    def by_windows(reduces_once: bool) -> None:
        def whole(size: int) -> None:
            write(window=size, reduces_once=reduces_once)

        in_windows(b, len(x), _MAX_INDEX_BITS - len(choice), partial(typical, reduces_once), whole)

    ways = [True, False] if clean and modulus % 2 else [False]
    b.cheapest(*(partial(by_windows, reduces_once) for reduces_once in ways))


def add_multiple(b: Builder, x: Lines, y: Lines, choice: Lines, **options: Any) -> None:
    """Do what its namesake in `multiples.py` does."""
    write = partial(_add_windows, b, x, y, choice, **options)
    _in_the_best_windows(b, x, y, choice, write, options["modulus"], options["clean"])


def multiply(b: Builder, x: Lines, choice: Lines, *, multipliers: Table, modulus: int) -> None:
    """x = x * multipliers[choice] % modulus, where all are units.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(multiply, [7, 1], [3, 1], 20, multipliers=(5, 77), modulus=101)[1]
    [29, 1]
    """
    if set(multipliers) != {1}:
        write = partial(
            _multiply_by_windows, b, x, choice, multipliers=multipliers, modulus=modulus
        )
        _in_the_best_windows(b, x, [], choice, write, modulus, clean=True)
