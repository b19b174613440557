"""The widths of a piecewise polynomial, the intervals that they allow, and about what it costs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import attrs

from revkit_lite.compiler.blocks.truncated import estimate_of_product, estimate_of_sum
from revkit_lite.compiler.reals.fits import Aligned, Fit, Fits, rescaled
from revkit_lite.ir.piecewise import Piecewise, Shifter, StepTable, TruncatedProduct

_PROOF_MARGIN = 0.01  # of the error, which is left so that the proof needs few cells
_ALMOST = 0.98  # of a unit, by which a real sum may pass a limit that the whole one keeps
_LOOKUP_LINES = 3  # the fewest ancillas with which a lookup or a sum is not far dearer
_FLAGS_PER_ROOT = 2.3  # of the pieces, to erase a lookup; it would be 2 if all groups were full
_GATES_PER_CONTROL = 4  # of a wide AND and its undoing, on few ancillas
LACKING_A_LINE = 1e6  # counts as so many gates, so that a search finds its way to what fits


class Room(NamedTuple):
    """Where a polynomial is to go: into so many lines, with so many ancillas."""

    width: int
    ancillas: int
    measures: bool
    is_xored: bool = False


class Piece(NamedTuple):
    """An interval, and its polynomial in the position within a `window` of so many bits."""

    interval: Aligned
    window: int
    coefficients: Sequence[float]
    lift: float  # which is added to it


@attrs.frozen(cache_hash=True)
class Shape:
    """Horner's sum k counts in 2^units[k] of the result's last bit.

    After the first, it stays below 2^heights[k - 1] in size. An interval of up to 2^top indices
    has a polynomial, and the shifter has so many `stages`. Each product lacks `cut` of its rows.
    """

    units: tuple[int, ...]
    heights: tuple[int, ...] = ()
    top: int = 0
    stages: int = 0
    cut: int = 0

    @cached_property
    def products(self) -> tuple[TruncatedProduct, ...]:
        """The product that goes into each sum but the last."""
        products = []
        for unit, inner, height in zip(self.units, self.units[1:], self.heights, strict=False):
            width, drop = height - inner + 1, 1 + unit - inner
            products.append(TruncatedProduct(min(width - drop - self.cut, self.top), width, drop))
        return tuple(products)

    @cached_property
    def shifter(self) -> Shifter:
        """What brings each interval's position to the top."""
        kept = max((product.rows for product in self.products), default=0)
        return Shifter(self.top, kept, max(min((1 << self.stages) - 1, self.top - 1), 0))

    @property
    def dropped(self) -> float:
        """The most that the last sum's guard bits can hold."""
        return max(1 - 2.0 ** self.units[0], 0)

    @property
    def is_valid(self) -> bool:
        """Whether it has no empty register."""
        has_lines = all(min(each.rows, each.width - 1) > 0 for each in self.products)
        return has_lines and self.cut >= 0 and 0 <= self.stages <= max(self.top - 1, 0).bit_length()

    @cached_property
    def noises(self) -> list[float]:
        """How far each sum can be off, by the dropped bits and the rounding of coefficients."""
        noises = [2.0 ** self.units[-1] / 2]
        for product, unit in reversed(list(zip(self.products, self.units, strict=False))):
            noises.insert(0, noises[0] + 2.0**unit * (product.noise + 0.5))
        return noises

    def neighbours(self) -> Iterator[Shape]:
        """Yield the shapes that differ by one step."""
        for step in (-1, 1):
            yield attrs.evolve(self, units=tuple(unit + step for unit in self.units))
            if not self.heights:
                continue
            scaled = tuple(height + step * k for k, height in enumerate(self.heights, 1))
            yield attrs.evolve(self, top=self.top + step, heights=scaled)
            yield attrs.evolve(self, heights=scaled)
            yield attrs.evolve(self, top=self.top + step)
            yield attrs.evolve(self, stages=self.stages + step)
            yield attrs.evolve(self, cut=self.cut + step)
            yield from (attrs.evolve(self, heights=x) for x in _with_one_moved(self.heights, step))
            yield from (attrs.evolve(self, units=x) for x in _with_one_moved(self.units, step))


def _with_one_moved(numbers: tuple[int, ...], step: int) -> Iterator[tuple[int, ...]]:
    return ((*numbers[:k], x + step, *numbers[k + 1 :]) for k, x in enumerate(numbers))


class Partition:
    """Finds the largest intervals on which a shape meets the error."""

    def __init__(self, fits: Fits) -> None:
        self.fits, self.visits = fits, 0
        self.too_large: set[Aligned] = set()  # as a proof has shown
        self._widened: dict[tuple[Aligned, int, int], tuple[Fit, list[float], list[float]]] = {}

    def pieces(self, shape: Shape, most: float) -> list[Piece] | None:
        """Return the pieces in order, or None if it takes more than `most`."""
        if shape.products and shape.noises[0] + shape.dropped / 2 > self.fits.target.error:
            return None
        pieces, level = list[Piece](), [self.fits.root]
        while level:
            if len(pieces) + len(level) > most:
                return None
            found = list(self._on_a_level(shape, level))
            self.visits += len(level)
            pieces += filter(None, found)
            failed = [interval for interval, piece in zip(level, found, strict=True) if not piece]
            if failed and not failed[0].bits:
                return None
            level = [half for interval in failed for half in self.fits.halves(interval)]
        return sorted(pieces)

    def _on_a_level(self, shape: Shape, level: Sequence[Aligned]) -> Iterator[Piece | None]:
        (top, kept, most), unit, noise = shape.shifter, 2.0 ** shape.units[0], shape.noises[0]
        bits, error = level[0].bits, self.fits.target.error
        window, dropped = min(max(bits, top - most), top), shape.dropped
        error *= 1 - _PROOF_MARGIN * (bits > 0)
        low, high = self.fits.limits
        low = low + (-low % unit if math.isfinite(low) else 0) - _ALMOST * unit
        high = high - (high % unit if math.isfinite(high) else 0) + dropped + _ALMOST * unit
        slacks = [2.0**-product.rows - 2.0 ** -max(window, kept) for product in shape.products]
        caps = [2.0**height - x for height, x in zip(shape.heights, shape.noises[1:], strict=True)]
        degrees = len(shape.units) if bits <= top else 1
        for interval, fits in zip(level, self.fits.of(level), strict=True):
            for fit in () if interval in self.too_large else fits[:degrees]:
                least = max(fit.most_gap - error + dropped, low - fit.low)
                spare = (min(fit.least_gap + error, high - fit.high) - least) / 2
                if not slacks and spare >= 0:  # a table's entry has no noise but its own rounding
                    noise = abs(math.remainder(fit.coefficients[0] + least + spare, unit))
                if spare < noise:
                    continue
                coefficients, sizes = self._in_a_window(interval, fit, window)
                lost = noise + sum(map(float.__mul__, slacks, sizes))
                if lost <= spare and all(map(float.__le__, sizes, caps)):
                    yield Piece(interval, window, coefficients, least + spare)
                    break
            else:
                yield None

    def _in_a_window(
        self, interval: Aligned, fit: Fit, window: int
    ) -> tuple[list[float], list[float]]:
        """Return the coefficients, and a bound on each sum after the first."""
        key = interval, len(fit.coefficients), window
        if key not in self._widened or self._widened[key][0] is not fit:
            gain, before = 2.0 ** (window - interval.bits), interval.start % (1 << window)
            offset = gain - 1 - 2 * (before >> interval.bits)
            own = rescaled(fit.coefficients, gain, offset)
            self._widened[key] = fit, own, [sum(map(abs, own[k:])) for k in range(1, len(own))]
        return self._widened[key][1:]


def _lookup_gates(pieces: Sequence[Piece], room: Room, free: int) -> float:
    """Return about what a lookup and its erasure cost, where a sum costs 1 for each bit."""
    count, highest = len(pieces) - 1, pieces[0].interval.start ^ pieces[-1].interval.start
    depth = max(highest.bit_length() - min(piece.interval.bits for piece in pieces), 0)
    writing = float(count)
    if free < count.bit_length():  # a wide AND is done and undone for each part that the lines hold
        writing += _GATES_PER_CONTROL * depth * count / 2 ** max(free - 1, 0)
    measuring = _FLAGS_PER_ROOT * math.sqrt(count) + depth  # lines, and as many gates
    return writing + (measuring if room.measures and measuring <= room.ancillas else writing)


def estimate(shape: Shape, pieces: Sequence[Piece], room: Room) -> float:
    """Return about the Toffoli gates of the cheapest way in `blocks/horner.py`."""
    scale, products = shape.units[0], shape.products
    tallest = max(abs(piece.coefficients[0]) for piece in pieces)
    widths = [int(tallest * 2.0**-scale).bit_length() + 1, *(each.width for each in products)]
    target = room.width - max(scale, 0)
    shifts = 2 * sum(len(lines) - (1 << bit) for bit, lines in shape.shifter.stages())
    ancillas = room.ancillas - shape.stages - room.is_xored * target

    def way(first: int, lookups: int) -> float:
        """The sums from the `first` on are held, and with one lookup the constant is too."""
        free = ancillas - sum(widths[lookups - 1 :])
        if (lacking := _LOOKUP_LINES - min(free, ancillas - widths[0])) > 0:
            return LACKING_A_LINE * lacking + len(pieces)
        spare = [free, ancillas - widths[0]][:lookups]
        looking_up = sum(_lookup_gates(pieces, room, lines) for lines in spare)
        held = list(zip(products, widths, strict=False))[first:]
        sums = sum(estimate_of_product(*each, min(free, 4 * target)).toffolis for each in held)
        if (left := free - sum(each.most.bit_length() for each, _ in held)) >= _LOOKUP_LINES:
            rows = (x.size for product, _ in held for x in product.layout)
            apart = sum(estimate_of_sum(size, size + 1, left) for size in rows)
            if (apart := apart + sum(width for _, width in held)) < sums:
                sums, free = apart, left
        last = estimate_of_product(products[0], target, min(free, 4 * target))[0] if first else 0
        adding = estimate_of_sum(widths[0], target, free if lookups == 1 else ancillas - widths[0])
        gates = looking_up + shifts + 2 * sums + last + adding
        return gates + room.is_xored * (gates if first else adding)

    straight = [way(1, 1), way(1, 2)] if products and scale >= 0 else []
    return min([way(0, 1), *straight])


def polynomial_of(fits: Fits, shape: Shape, pieces: Sequence[Piece]) -> Piecewise:
    """Round the coefficients. Each takes away what its product gives for 0."""
    most = max(shape.top - piece.window for piece in pieces)
    shifter, products = shape.shifter._replace(most=most), shape.products
    starts = tuple(piece.interval.start for piece in pieces)
    rows = [_as_the_shifter_leaves_it(piece, shifter, len(shape.units)) for piece in pieces]
    tables = []
    for k, (unit, column) in enumerate(zip(shape.units, zip(*rows, strict=True), strict=True)):
        added = products[k].most if k < len(products) else 0
        values = [round(x * 2.0**-unit - added / 2 - (0.5 if k else 0)) for x in column]
        reach = max(-min(values) - 1, max(values) + added, 0)
        width = products[k - 1].width if k else max(reach.bit_length() + 1, 1 - unit)
        entries = tuple((value + (1 << width - 1)) % (1 << width) for value in values)
        tables.append(StepTable(starts, entries, width))
    distances = tuple(shape.top - piece.window for piece in pieces)
    return Piecewise(
        fits.target.bits,
        fits.fold,
        fits.is_odd,
        tuple(piece.interval.bits for piece in pieces),
        shifter,
        StepTable(starts, distances, most.bit_length()),
        tuple(tables),
        products,
        shape.units[0],
    )


def _as_the_shifter_leaves_it(piece: Piece, shifter: Shifter, count: int) -> list[float]:
    """A position of few bits has fixed ones below it, which move it a little."""
    (start, _), window, coefficients, lift = piece
    moved = 0.0
    if window < shifter.kept:
        fill = shifter.value(start >> window << window, shifter.top - window)
        moved = (2 * fill + 1) * 2.0**-shifter.kept - 2.0**-window
    first, *others = rescaled(coefficients, 1, -moved)
    return [first + lift, *others, *[0.0] * count][:count]
