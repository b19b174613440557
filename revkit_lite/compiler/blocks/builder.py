"""Write blocks: gates, calls and clean ancillas, and the cheapest of several candidates that fit.

A register is a sequence of signed lines, the lowest bit first. One of no lines, as a `control`,
always fires. Every price is counted from the gates that were written.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import accumulate, chain, pairwise
from typing import Any, Literal, NamedTuple

import attrs

from revkit_lite.ir.block_rewrites import coherent
from revkit_lite.ir.blocks import (
    Adding,
    Block,
    Call,
    Label,
    Move,
    Pair,
    Part,
    Purpose,
    Site,
    Tally,
    Uncompute,
    Vented,
    opposite,
    undone,
    whole,
)
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.steering.meter import Meter

Lines = Sequence[int]
Work = Callable[[], object]
# Which decomposition is taken: the cheapest; the first, which is plainest; or one of few layers.
Style = Literal["cheap", "plain", "shallow"]


class OutOfAncillasError(Exception):
    """Too few clean ancillas are left."""


class _Built(NamedTuple):
    ancillas: int
    block: Block | None  # None if nothing fitted


class BlockLibrary:
    """The price of a gate by its purpose and number of controls, and the blocks built so far."""

    def __init__(
        self,
        price: Callable[[Purpose, int], float],
        measures: bool,
        meter: Meter | None = None,
        style: Style = "cheap",
        vents: bool = False,
    ) -> None:
        self.style, self.vents = style, vents
        self.price, self.measures, self.meter = cache(price), measures, meter or Meter()
        held = sum(price(purpose, 2) for purpose in (Purpose.AND, Purpose.UNAND))
        self.holds_products = held + price(Purpose.FLIP, 1) < price(Purpose.FLIP, 2)
        self._repriced: dict[Block, Block] = {}
        self._built: dict[Label, list[_Built]] = {}

    @cached_property
    def without_vents(self) -> "BlockLibrary":
        """The library at the same prices whose blocks have no vented form."""
        return BlockLibrary(self.price, self.measures, self.meter, self.style)

    def tally(self, parts: Sequence[Part]) -> Tally:
        """Add up some parts."""
        price = undoing_price = 0.0
        gates = 0
        for part in parts:
            forwards, backwards, more = self._tally_of(part)
            price, undoing_price, gates = price + forwards, undoing_price + backwards, gates + more
        return Tally(price, undoing_price, gates)

    def _tally_of(self, part: Part) -> tuple[float, float, int]:
        if isinstance(part, Move):
            count, controls = len(part.targets) or 1, len(part.controls)
            price = count * self.price(part.purpose, controls)
            return price, count * self.price(opposite(part.purpose), controls), count
        if isinstance(part, Call):
            price, undoing_price, gates = part.block.tally
            return (undoing_price, price, gates) if part.backwards else part.block.tally
        if isinstance(part, Pair):
            one, other = self.tally([part.part]), self.tally([part.undoing])
            return one.price, other.price, max(one.gates, other.gates)
        signs = len(part.products) - (() in part.products[:1])  # the constant comes first
        price = self.price(Purpose.UNAND, 2) + signs * self.price(Purpose.SIGN, 2)
        return price, price, 1 + signs

    def block(self, label: Label, ancillas: int, write: Callable[["Builder"], object]) -> Block:
        """Return the best block for some ancillas. While it fits, it is the best for fewer too."""
        built = self._built.setdefault(label, [])
        for tried, block in built:
            if ancillas <= tried and block is None:
                raise OutOfAncillasError
            if block and block.ancillas <= ancillas <= tried:
                return block
        self.meter.check_cutoff()
        width = sum(label.sizes)
        builder, block = Builder(self, range(width, width + ancillas)), None
        try:
            write(builder)
            taken, tally = max(builder.reach - width, 0), self.tally(builder.parts)
            if builder.vented:
                tally = tally._replace(price=builder.vented.block.tally.price)
            block = Block(label, builder.parts, taken, tally, builder.sites, vented=builder.vented)
        finally:
            built.append(_Built(ancillas, block))
        return block

    def repriced(self, block: Block) -> Block:
        """Return another library's block at our prices, and with no measurement that we lack."""
        if block not in self._repriced:
            own = block if self.measures else coherent(whole(block)).block
            prices = Adding(lambda gate: self._tally_of(gate)[0], self.vents)
            forwards, backwards = (prices.of(whole(own, way)) for way in (False, True))
            self._repriced[block] = attrs.evolve(
                own, tally=Tally(forwards, backwards, own.tally.gates)
            )
        return self._repriced[block]

    def adopt(self, block: Block) -> None:
        """Take a block as the best for any number of ancillas that holds it."""
        self._built[block.label] = [_Built(MAX_LINES, block)]


class _Trial(NamedTuple):
    price: float  # of both directions, since a block may be called in either
    reach: int
    parts: list[Part]


class Builder:
    """Collects parts. `free` has the clean ancillas, in rising order.

    >>> builder = Builder(BlockLibrary(lambda _, controls: controls // 2, False), [3])
    >>> with builder.product(0, 1) as both:
    ...     builder.flip(both, 2)
    >>> [part.purpose.name for part in builder.parts]
    ['AND', 'FLIP', 'UNAND']
    """

    def __init__(self, library: BlockLibrary, free: Lines) -> None:
        self.library, self.free = library, free
        self.parts: list[Part] = []
        self.sites: Sequence[Site | None] = ()  # if the parts are those of a plan
        self.vented: Vented | None = None
        self.reach = 0  # one past the highest clean ancilla that has been used
        self._taken = 0

    @property
    def available(self) -> int:
        """How many clean ancillas are left."""
        return len(self.free) - self._taken

    @contextmanager
    def ancillas(self, count: int) -> Iterator[list[int]]:
        """Lend lines that are 0, and must be given back so."""
        if count > self.available:
            raise OutOfAncillasError
        lines = list(self.free[self._taken : self._taken + count])
        self.reach = max(self.reach, lines[-1] + 1 if lines else 0)
        self._taken += count
        try:
            yield lines
        finally:
            self._taken -= count

    def _gate(self, purpose: Purpose, controls: Lines, targets: Lines) -> None:
        self.parts.append(Move(purpose, tuple(controls), tuple(map(line_of, targets))))

    def flip(self, controls: Lines, *targets: int) -> None:
        """Flip some lines where all controls fire."""
        if not targets:
            return
        if len(controls) < 2:
            self._gate(Purpose.FLIP, controls, targets)
        elif len(controls) == 2 and self.available and self.library.holds_products:
            with self.product(*controls) as both:
                self.flip(both, *targets)
        else:
            self.flip(targets[:1], *targets[1:])
            self._gate(Purpose.FLIP, controls, targets[:1])
            self.flip(targets[:1], *targets[1:])

    def hit(self, controls: Lines, out: Lines, clean: bool = False) -> None:
        """Flip the line of `out`, which may be known to be `clean`. With no line, flip the sign."""
        if not out:
            self._gate(Purpose.SIGN, controls, ())
        elif clean and len(controls) == 2:
            self._gate(Purpose.AND, controls, out)
        else:
            self.flip(controls, *out)

    def copy(self, source: Lines, target: Lines) -> None:
        """XOR one register into another, as far as both go."""
        for control, line in zip(source, target, strict=False):
            self.flip([control], line)

    def move(self, source: Lines, target: Lines) -> None:
        """Move a register onto clean lines, bit by bit."""
        for old, new in zip(source, target, strict=True):
            self.flip([old], new)
            self.flip([new], old)

    def swap(self, first: Lines, second: Lines, control: Lines = ()) -> None:
        """Exchange two registers."""
        for a, b in zip(first, second, strict=True):
            self.flip([a], b)
            self.flip([*control, b], a)
            self.flip([a], b)

    def call(self, block: Block, *registers: Lines, backwards: bool = False) -> None:
        """Call a block on some registers, and lend it its ancillas."""
        with self.ancillas(block.ancillas) as ancillas:
            self.parts.append(Call(block, (*chain(*registers), *ancillas), backwards))

    def uncompute(self, products: Sequence[tuple[int, ...]], line: int) -> None:
        """Clear a line that holds the XOR of some products, by measuring it."""
        self.parts.append(Uncompute(products, line))

    @contextmanager
    def product(self, *controls: int) -> Iterator[Lines]:
        """Hold the AND of up to two controls as a register of up to one line."""
        if len(controls) < 2:
            yield controls
            return
        with self.ancillas(1) as line:
            self._gate(Purpose.AND, controls, line)
            yield line
            self._gate(Purpose.UNAND, controls, line)

    @contextmanager
    def toggled(self, controls: Lines, target: int) -> Iterator[None]:
        """XOR two controls' product into a line for a while. The body must restore all three."""
        self._gate(Purpose.RCCX, controls, [target])
        yield
        self._gate(Purpose.RCCX_DAGGER, controls, [target])

    @contextmanager
    def around(
        self, work: Callable[..., object], *arguments: Any, **options: Any
    ) -> Iterator[None]:
        """Do some work before the body, and undo it afterwards."""
        start = len(self.parts)
        work(*arguments, **options)
        done = self.parts[start:]
        yield
        self.parts += undone(done)

    @contextmanager
    def backwards(self, wanted: bool = True) -> Iterator[None]:
        """Write the inverse of the body."""
        start = len(self.parts)
        yield
        if wanted:
            self.parts[start:] = undone(self.parts[start:])

    @contextmanager
    def without_vents(self) -> Iterator[None]:
        """Write a body whose blocks have no vented form."""
        library, self.library = self.library, self.library.without_vents
        try:
            yield
        finally:
            self.library = library

    def pair(self, work: Work, undoing: Work) -> None:
        """Write one call, with another for when it is to be undone."""
        work()
        undoing()
        self.parts[-2:] = [Pair(*self.parts[-2:])]

    def _tried(self, work: Work) -> _Trial:
        self.library.meter.check_cutoff()
        parts, reach, self.parts = self.parts, self.reach, []
        try:
            work()
            tally = self.library.tally(self.parts)
            return _Trial(tally.price + tally.undoing_price, self.reach, self.parts)
        except OutOfAncillasError:
            return _Trial(math.inf, reach, [])
        finally:
            self.parts, self.reach = parts, reach

    def price_of(self, work: Work) -> float:
        """Return the price of some work, which is infinite if it does not fit. Write nothing."""
        return self._tried(work).price

    def shallow_or(self, shallow: Work, otherwise: Work) -> None:
        """Write a candidate of few layers, if those are wanted and it fits."""
        if self.library.style == "shallow":
            self.cheapest(shallow, otherwise, first=True)
        else:
            otherwise()

    def cheapest(self, *candidates: Work, first: bool = False) -> None:
        """Write the cheapest candidate that fits, or the `first`, as also past the deadline."""
        best, first = _Trial(math.inf, 0, []), first or self.library.style == "plain"
        for candidate in candidates:
            best = min(best, self._tried(candidate), key=lambda trial: (trial.price, trial.reach))
            if best.price < math.inf and (first or self.library.meter.expired()):
                break
        if best.price == math.inf:
            raise OutOfAncillasError
        self.parts += best.parts
        self.reach = best.reach


def complement(lines: Lines) -> list[int]:
    """Return a register that reads as another with each bit negated, which takes no gate."""
    return [~line for line in lines]


def side_by_side(sizes: Iterable[int]) -> list[list[int]]:
    """Return registers of some sizes, from line 0 on."""
    return [list(range(*ends)) for ends in pairwise(accumulate(sizes, initial=0))]


def alone(
    library: BlockLibrary, write: Callable[..., object], registers: Sequence[Lines], ancillas: int
) -> Call:
    """Return what a function writes on registers that lie side by side, before the ancillas."""
    label = Label("gates", tuple(map(len, registers)), (("unlike any other", object()),))
    return whole(library.block(label, ancillas, lambda builder: write(builder, *registers)))
