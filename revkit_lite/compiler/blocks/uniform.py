"""Products with fixed numbers, where the tables of `multiples.py` would be too many to make.

RSA-2048 reads 350,000 tables of 4,096 rows. So here a lookup visits every product of its index's
bits, whatever the entries, and takes the same Toffoli gates as any other of its size. Each block is
deferred: one template is built and counted, and a table is made only when its gates are asked for.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import attrs

from revkit_lite.algebra.integers import is_power_of_two
from revkit_lite.compiler.blocks.builder import Builder, Lines, OutOfAncillasError
from revkit_lite.compiler.blocks.lookups import Table, chosen, measured, terms_of
from revkit_lite.compiler.blocks.modular import add_modular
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
    terms = _terms(table, index, out)

    def visit(mask: int, product: Lines) -> None:
        b.flip(product, *chosen(out, terms[mask]))
        for position in range(mask.bit_length(), len(index)):
            with b.product(*product, index[position]) as longer:
                visit(mask | 1 << position, longer)

    visit(0, [])


@block(lambda r: {"out": 0}, needs=lambda r: [r.out == entry(r.table, r.index)], defers="table")
def _uncompute_qrom(b: Builder, index: Lines, out: Lines, *, table: Any) -> None:
    measured(b, index, out, _terms(table, index, out))


def _look_up(b: Builder, index: Lines, out: Lines, table: Any) -> None:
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
    with b.ancillas(len(y)) as row, b.around(_look_up, b, index, row, table):
        add_modular(b, row, y, modulus=modulus)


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
) -> None:
    for start in range(0, len(x), window):
        part = x[start : start + window]
        table = multipliers and Multiples(multipliers, start, len(part), modulus)
        if clean and not start:
            _look_up(b, [*choice, *part], y, table)
        else:
            _add_row(b, [*choice, *part], y, table=table, modulus=modulus)


@block(multiplied, needs_for_a_product, defers="multipliers")
def _multiply_by_windows(
    b: Builder, x: Lines, choice: Lines, *, multipliers: Table, modulus: int, window: int
) -> None:
    inverses = multipliers and Inverses(multipliers, modulus)
    add = partial(_add_windows, b, modulus=modulus, window=window, clean=True)
    with b.ancillas(len(x)) as y:
        add(x, y, choice, multipliers=multipliers)
        with b.backwards():
            add(y, x, choice, multipliers=inverses)
        b.move(y, x)


def _best_window(b: Builder, x: Lines, y: Lines, choice: Lines, modulus: int) -> int:
    """A window's price does not depend on its place, so one of each size tells the best."""
    best, least = 0, math.inf
    for size in range(1, min(len(x), _MAX_INDEX_BITS - len(choice)) + 1):
        one = partial(_add_row, b, [*choice, *x[:size]], y, table=(), modulus=modulus)
        price = b.price_of(one) * -(-len(x) // size)
        if price > least * (1 + 1 / size) or (best and b.library.meter.expired()):
            break
        if price < least:
            best, least = size, price
    if not best:
        raise OutOfAncillasError
    return best


def add_multiple(b: Builder, x: Lines, y: Lines, choice: Lines, **options: Any) -> None:
    """Do what its namesake in `multiples.py` does."""
    window = _best_window(b, x, y, choice, options["modulus"])
    _add_windows(b, x, y, choice, window=window, **options)


def multiply(b: Builder, x: Lines, choice: Lines, *, multipliers: Table, modulus: int) -> None:
    """x = x * multipliers[choice] % modulus, where all are units.

    >>> from revkit_lite.compiler.blocks.examples import toffolis_and_result
    >>> toffolis_and_result(multiply, [7, 1], [3, 1], 20, multipliers=(5, 77), modulus=101)[1]
    [29, 1]
    """
    if set(multipliers) != {1}:
        with b.ancillas(len(x)) as y:
            window = _best_window(b, x, y, choice, modulus)
        _multiply_by_windows(b, x, choice, multipliers=multipliers, modulus=modulus, window=window)
