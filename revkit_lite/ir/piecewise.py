"""Truncated products and piecewise polynomials, as the very integer steps that their gates take.

Each `value` runs on integers, on arrays of them, and on the prover's symbols.

A register of w bits that holds R stands for R + 1/2 - 2^(w - 1), so that its complement is its
negative. A multiplier's bits stand for +1/2 or -1/2, +1/4 or -1/4, and so on from the top. So each
row of a product is the multiplicand or its complement, and no row needs a control.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np

from revkit_lite.ir.contracts import where

# How the lower half of a range is laid on the upper one: as ~x, which takes no Toffoli gate, or -x.
Fold = Literal["", "complement", "negate"]


def _low_bits(number: Any, count: int) -> Any:
    return number & (1 << count) - 1


class ProductRow(NamedTuple):
    """The multiplicand without so many `dropped` bits, which leaves `size`, at some `offset`."""

    dropped: int
    size: int
    offset: int

    @property
    def most(self) -> int:
        """Its greatest value."""
        return (1 << self.size) - 1 << self.offset


class TruncatedProduct(NamedTuple):
    """The top row drops `drop` bits of the multiplicand, and each further one drops another.

    >>> product = TruncatedProduct(rows=4, width=8, drop=1)  # 7/16 of 100.5 is 43.97
    >>> product.value(0b1011, 228) - product.most / 2
    44.0
    """

    rows: int
    width: int
    drop: int

    @property
    def sizes(self) -> tuple[int, int]:
        """The bits of the multiplier and of the multiplicand."""
        return self.rows, self.width

    @property
    def layout(self) -> list[ProductRow]:
        """The row for each bit of the multiplier, from the lowest."""
        drops = range(self.drop + self.rows - 1, self.drop - 1, -1)
        return [ProductRow(max(k, 0), self.width - max(k, 0), max(-k, 0)) for k in drops]

    @property
    def most(self) -> int:
        """The greatest value. Half of it stands for 0."""
        return sum(row.most for row in self.layout)

    @property
    def noise(self) -> float:
        """The most by which the dropped bits can change the value."""
        return sum(0.5 - 0.5 ** (row.dropped + 1) for row in self.layout)

    def added(self, total: Any, width: int, multiplier: Any, multiplicand: Any) -> Any:
        """Return the low bits of a total plus the value."""
        return _low_bits(total + self.value(multiplier, multiplicand), width)

    def value(self, multiplier: Any, multiplicand: Any) -> Any:
        """Add up the rows."""
        total = 0
        for position, (dropped, size, offset) in enumerate(self.layout):
            flips = (multiplier >> position & 1 ^ 1) * ((1 << size) - 1)
            total = total + ((_low_bits(multiplicand >> dropped, size) ^ flips) << offset)
        return total


@attrs.frozen(cache_hash=True)
class StepTable:
    """A value of `width` bits for each of some aligned intervals, by their sorted `starts`.

    An index finds its interval by only the bits in which the starts differ. So one that lies in no
    interval gets the value of some other.

    >>> StepTable((0, 8, 12), (5, 6, 7), width=3)[9]
    6
    """

    starts: tuple[int, ...]
    values: tuple[int, ...]
    width: int

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, np.ndarray):  # of indices that do lie in the intervals
            return np.array(self.values)[np.searchsorted(self.starts, index, "right") - 1]
        return self._entry(index, range(len(self.starts)))

    def _entry(self, index: Any, rows: range) -> Any:
        if len(set(self.values[rows.start : rows.stop])) == 1:
            return self.values[rows.start]
        bit, lower, upper = branch(self.starts, rows)
        if isinstance(flag := index >> bit & 1, int):
            return self._entry(index, upper if flag else lower)
        return where(flag, self._entry(index, upper), self._entry(index, lower))


class Branch(NamedTuple):
    """The highest bit in which some starts differ, and their rows on each side of it."""

    bit: int
    lower: range
    upper: range


def branch(starts: Sequence[int], rows: range) -> Branch:
    """Split two or more rows of a table."""
    bit = (starts[rows[0]] ^ starts[rows[-1]]).bit_length() - 1
    middle = bisect_left(starts, starts[rows[-1]] >> bit << bit, rows.start, rows.stop)
    return Branch(bit, range(rows.start, middle), range(middle, rows.stop))


def side_by_side_at(tables: Sequence[StepTable], index: Any) -> Any:
    """Return the entries of some tables as one number, the first lowest."""
    total, start = 0, 0
    for table in tables:
        total, start = total | _low_bits(table[index], table.width) << start, start + table.width
    return total


def shifted_up(number: Any, size: int, step: int) -> Any:
    """Return what swaps of each line with that `step` below it do, from the top down."""
    spilt, turn = _low_bits(number >> size - step, step), size % step
    return _low_bits(number, size - step) << step | _low_bits(
        spilt << turn | spilt >> step - turn, step
    )


class Shifter(NamedTuple):
    """Moves the low `top` bits of a number up by at `most` so many, and keeps `kept` of them."""

    top: int
    kept: int
    most: int

    def stages(self) -> Iterator[tuple[int, range]]:
        """Yield each bit of the distance, with the lines that it moves."""
        for bit in reversed(range(self.most.bit_length())):
            needed = self.kept + min((2 << bit) - 1, self.most)
            yield bit, range(max(self.top - needed, 0), self.top)

    def value(self, number: Any, distance: Any) -> Any:
        """Return the bits that are kept."""
        for bit, lines in self.stages():
            window = _low_bits(number >> lines.start, len(lines))
            window = where(distance >> bit & 1, shifted_up(window, len(lines), 1 << bit), window)
            number = _low_bits(window, len(lines)) << lines.start
        return _low_bits(number >> self.top - self.kept, self.kept)


@attrs.frozen(cache_hash=True)
class Piecewise:
    """A polynomial on each of some aligned intervals, in the position within that interval.

    The input has so many `bits`. With a `fold`, its lower half is mirrored onto the upper one,
    and gives the negative if the function `is_odd`. The shifter moves each interval's position to
    the same lines. The constant coefficient comes first, and has its lowest bit at 2^`scale`. Each
    of the `products` goes from the sum at one coefficient into the coefficient before it.
    """

    bits: int
    fold: Fold
    is_odd: bool
    interval_bits: tuple[int, ...]  # the logarithm of each interval's size
    shifter: Shifter
    distances: StepTable
    coefficients: tuple[StepTable, ...]
    products: tuple[TruncatedProduct, ...]
    scale: int

    @property
    def sizes(self) -> tuple[int]:
        """The bits of the one operand."""
        return (self.bits,)

    @cached_property
    def zero(self) -> int:
        """What the last sum is where the polynomial is 0."""
        return 1 << self.coefficients[0].width - 1

    def value(self, x: Any) -> Any:
        """Return the result, rounded down to an integer."""
        total = self.after_the_fold(self._index(x)) << max(self.scale, 0)
        return where(x >> self.bits - 1 & 1, total, -total) if self.is_odd else total

    def added(self, total: Any, width: int, x: Any, direction: int = 1) -> Any:
        """Return the low bits of total + value(x), in the way of the gates: ~(~y + v) = y - v."""
        low = min(max(self.scale, 0), width)
        upper, flips = _low_bits(total >> low, width - low), 0
        if self.is_odd:
            flips = (x >> self.bits - 1 & 1 ^ 1) * ((1 << width - low) - 1)
        upper = (upper ^ flips) + direction * self.after_the_fold(self._index(x))
        return (_low_bits(upper, width - low) ^ flips) << low | _low_bits(total, low)

    def _index(self, x: Any) -> Any:
        index, is_lower = _low_bits(x, self.bits - bool(self.fold)), x >> self.bits - 1 & 1 ^ 1
        if self.fold:
            index = index ^ is_lower * ((1 << self.bits - 1) - 1)
        return _low_bits(index + is_lower, self.bits) if self.fold == "negate" else index

    def after_the_fold(self, index: Any) -> Any:
        """Return the result at an index, without its sign and its low zeros."""
        position = self.shifter.value(index, side_by_side_at([self.distances], index))
        *others, total = (side_by_side_at([table], index) for table in self.coefficients)
        for product, coefficient in reversed(list(zip(self.products, others, strict=True))):
            multiplier = _low_bits(position >> self.shifter.kept - product.rows, product.rows)
            total = coefficient + product.value(multiplier, _low_bits(total, product.width))
        dropped = max(-self.scale, 0)
        return (total >> dropped) - (self.zero >> dropped)
