"""Choose the degree, the intervals and the widths of a piecewise polynomial, and prove its error.

For each degree a local search goes by estimates. The best few are then counted from their gates.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from revkit_lite.compiler.blocks.builder import (
    BlockLibrary,
    OutOfAncillasError,
    alone,
    side_by_side,
)
from revkit_lite.compiler.blocks.horner import add_piecewise, xor_piecewise
from revkit_lite.compiler.reals.fits import MAX_DEGREE, Aligned, Fits, foldings
from revkit_lite.compiler.reals.shapes import (
    LACKING_A_LINE,
    Partition,
    Piece,
    Room,
    Shape,
    estimate,
    polynomial_of,
)
from revkit_lite.ir.piecewise import Piecewise
from revkit_lite.prover.reals.errors import Target, error_bound
from revkit_lite.steering.meter import Meter

MAX_PIECES = 1 << 13  # more take minutes to build and to prove

_FEW_PIECES = 1 << 8  # the search starts with the degrees that need no more
_PROMISING = 1.5  # times the best estimate; a search seldom gains more than that
_CLOSE = 1.2  # times the best estimate, which is about how wrong an estimate can be
_COUNTED = 4  # designs, each of which takes some tenths of a second
_MAX_PROOFS = 12  # each shows where the samples have missed something
_MAX_WIDTH = 80  # of a sum, above the error; no proof in floats holds a wider one
_MAX_VISITS = 1_000_000  # to intervals in one search, which take some ten seconds
_FINEST = 10  # further bits of a sum that are tried, where limits or rounding leave little room


class Design(NamedTuple):
    """A polynomial, what is to be added to it, and the error that is proved of their sum."""

    polynomial: Piecewise
    offset: int
    error: float
    lacks_lines: bool


class _Draft(NamedTuple):
    gates: float
    shape: Shape
    pieces: Sequence[Piece]
    partition: Partition

    @property
    def polynomial(self) -> Piecewise:
        return polynomial_of(self.partition.fits, self.shape, self.pieces)


def designed(target: Target, room: Room, library: BlockLibrary) -> Design | None:
    """Return the cheapest that was found, or the leanest if none fits, or None if none is proved.

    >>> from revkit_lite.algebra.runs import Run
    >>> from revkit_lite.ir.formulas import Formula, word
    >>> from revkit_lite.prover.reals.curves import Curve
    >>> growth = Curve(Formula("exp", (x := word(literal=2),)), x, exponent=-30)
    >>> target = Target(growth, 30, [Run(0, 2**30 - 1)], shift=20, error=30)
    >>> library = BlockLibrary(lambda _, controls: controls // 2, measures=False)
    >>> design = designed(target, Room(22, 60, measures=False), library)
    >>> abs(design.polynomial.value(2**29) - math.exp(0.5) * 2**20) <= design.error <= 30
    True
    """
    for fits in (*foldings(target), Fits(target)):
        search = _Search(Partition(fits), room, library.meter)
        for _ in range(_MAX_PROOFS):
            if not (drafts := search.drafts()):
                break
            best = _cheapest(drafts, room, library)
            library.meter.begin("bounding the error")
            polynomial, lacks_lines = best.polynomial, best.gates > LACKING_A_LINE
            bound = error_bound(polynomial, fits.target, library.meter.check_cutoff)
            if bound.error is not None:
                return Design(polynomial, fits.target.offset, bound.error, lacks_lines)
            search.mend(best, sorted(map(fits.index_of, bound.suspects)))
    return None


def _cheapest(drafts: Sequence[_Draft], room: Room, library: BlockLibrary) -> _Draft:
    def counted(draft: _Draft) -> float:
        writer = xor_piecewise if room.is_xored else add_piecewise
        action = partial(writer, polynomial=draft.polynomial)
        registers = side_by_side([draft.partition.fits.target.bits, room.width])
        try:
            return alone(library, action, registers, room.ancillas).block.tally.price
        except OutOfAncillasError:
            return math.inf

    close = [draft for draft in drafts[:_COUNTED] if draft.gates <= _CLOSE * drafts[0].gates]
    return min(close, key=counted) if close[1:] and not library.meter.expired() else drafts[0]


class _Search:
    def __init__(self, partition: Partition, room: Room, meter: Meter) -> None:
        self._partition, self._room, self._meter = partition, room, meter
        self._seen: dict[Shape, _Draft | None] = {}
        self._kept: Shape | None = None

    def drafts(self) -> list[_Draft]:
        """Return the ends of some local searches, the best first."""
        self._meter.begin("fitting polynomials")
        if self._kept and (again := self._draft(self._kept, MAX_PIECES)):
            return [again]
        ends: dict[Shape, _Draft] = {}
        for start in sorted(self._starts(), key=lambda draft: draft.gates):
            best = min(ends.values(), key=lambda draft: draft.gates, default=None)
            if not best or self._may_beat(start, best):
                end = self._descended(start)
                ends[end.shape] = end
        return sorted(ends.values(), key=lambda draft: draft.gates)

    def _may_beat(self, start: _Draft, best: _Draft) -> bool:
        """A start of the next degree may be dear only for lines that a search will save."""
        if self._is_spent(best):
            return False
        is_near = 0 <= len(start.shape.units) - len(best.shape.units) <= 1
        return is_near or start.gates <= _PROMISING * best.gates

    def mend(self, draft: _Draft, indices: Sequence[int]) -> None:
        """Halve the pieces on which a proof has failed. If that takes many, search anew."""
        sizes = {piece.interval.bits for piece in draft.pieces}
        own = {piece.interval for piece in draft.pieces}
        around = ((Aligned(x >> bits << bits, bits), x) for x in indices for bits in sizes)
        failed = {interval: index for interval, index in around if interval in own}
        self._partition.too_large |= failed.keys()
        self._partition.fits.look_at(list(failed.values()))
        self._seen.clear()
        self._kept = draft.shape if self._draft(draft.shape, _CLOSE * len(own) + 4) else None
        self._seen.clear()

    def _draft(self, shape: Shape, most: float) -> _Draft | None:
        if shape not in self._seen:
            self._meter.check_cutoff()
            is_valid = shape.is_valid and shape.top <= self._partition.fits.root.bits
            is_valid &= shape.units[0] < self._room.width
            pieces = self._partition.pieces(shape, min(most, MAX_PIECES)) if is_valid else None
            gates = estimate(shape, pieces, self._room) if pieces else math.inf
            self._seen[shape] = _Draft(gates, shape, pieces, self._partition) if pieces else None
        return self._seen[shape]

    def _is_spent(self, best: _Draft) -> bool:
        """Past the deadline, the first that fits will do."""
        is_late = best.gates < LACKING_A_LINE and self._meter.expired()
        return is_late or self._partition.visits > _MAX_VISITS

    def _descended(self, draft: _Draft) -> _Draft:
        before = None
        while draft is not before and not self._is_spent(draft):
            before, most = draft, min(draft.gates, 3 * len(draft.pieces) + 8)
            for shape in before.shape.neighbours():
                if (other := self._draft(shape, most)) and other.gates < draft.gates:
                    draft = other
        return draft

    def _starts(self) -> list[_Draft]:
        """Higher degrees go first, since they soon show how many pieces could pay."""
        found: list[_Draft] = []
        for most in (_FEW_PIECES, MAX_PIECES):
            self._seen.clear()
            for degree in reversed(range(MAX_DEGREE + 1)):
                best = min((draft.gates for draft in found), default=math.inf)
                found += self._starts_of(degree, best if best < LACKING_A_LINE else most)
            if found and min(draft.gates for draft in found) < LACKING_A_LINE:
                break
        return found

    def _starts_of(self, degree: int, most: float) -> Iterator[_Draft]:
        """Take the widths that an ample shape uses, with a shifter and without one."""
        fits = self._partition.fits
        bits, coarsest = fits.root.bits, math.floor(math.log2(fits.target.error))
        if not degree:
            units = range(min(coarsest + 1, self._room.width - 1), -1, -1)
            yield from filter(None, (self._draft(Shape((x,)), most) for x in {*units[:3], 0}))
            return
        fine, tall = coarsest - _FINEST - degree, coarsest + _MAX_WIDTH
        ample = Shape((fine,) * (degree + 1), (tall,) * degree, bits, (bits - 1).bit_length())
        pieces = self._partition.pieces(ample, most) if bits else None
        if not pieces or all(len(piece.coefficients) <= degree for piece in pieces):
            return
        sloped = [piece for piece in pieces if piece.coefficients[1:]]
        sizes = sorted(piece.interval.bits for piece in sloped)
        depth = sizes[-1] - sizes[0]
        for top, stages in {(sizes[len(sizes) * 3 // 4], 0), (sizes[-1], depth.bit_length())}:
            heights = _heights(sloped, top, stages, degree, coarsest)
            rows = sum(min(height - coarsest + 4, top) for height in heights)
            first = min(coarsest - rows.bit_length(), self._room.width - 1)
            shapes = (
                Shape((unit,) * (degree + 1), heights, top, min(stages, (top - 1).bit_length()))
                for unit in range(first, first - _FINEST, -1)
            )
            drafts = (self._draft(shape, min(most, 4 * len(pieces) + 16)) for shape in shapes)
            if draft := next(filter(None, drafts), None):
                yield draft


def _heights(
    pieces: Sequence[Piece], top: int, stages: int, degree: int, least: int
) -> tuple[int, ...]:
    """Return heights that hold nearly all of some pieces. The steepest are better halved."""
    heights = []
    for k in range(1, degree + 1):
        sizes = sorted(
            math.frexp(size)[1] + (0 if stages else k * (top - piece.window))
            for piece in pieces
            if (size := sum(map(abs, piece.coefficients[k:])))
        )
        sizes = [least] * (len(pieces) - len(sizes)) + sizes
        heights.append(min(max(sizes[len(sizes) * 9 // 10], least + 1), least + _MAX_WIDTH))
    return tuple(heights)
