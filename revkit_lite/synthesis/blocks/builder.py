"""Write blocks: gates, calls and spare lines, and the cheapest of several ways that fit.

A register is a sequence of signed lines, the lowest bit first. One of no lines, as a `control`,
always fires. Every price is counted from the gates that were written.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, wraps
from itertools import accumulate, chain, pairwise
from typing import Any, Concatenate, Literal, NamedTuple, ParamSpec, cast

from revkit_lite.ir.blocks import (
    Block,
    Call,
    Discard,
    Move,
    Pair,
    Part,
    Purpose,
    Tally,
    opposite,
    undone,
)
from revkit_lite.ir.gate import line_of
from revkit_lite.steering.meter import Meter

Lines = Sequence[int]
Work = Callable[[], object]
# Of a block's ways: the cheapest; the first, which is plainest; or one of few layers if it fits.
Style = Literal["cheap", "plain", "shallow"]
_Arguments = ParamSpec("_Arguments")


class NoRoomError(Exception):
    """Too few spare lines are left."""


class _Built(NamedTuple):
    room: int
    block: Block | None  # None if nothing fitted


class Workshop:
    """The price of a gate by its purpose and number of controls, and the blocks built so far."""

    def __init__(
        self,
        price: Callable[[Purpose, int], float],
        measures: bool,
        meter: Meter | None = None,
        style: Style = "cheap",
    ) -> None:
        self.style = style
        self.price, self.measures, self.meter = cache(price), measures, meter or Meter()
        held = sum(price(purpose, 2) for purpose in (Purpose.AND, Purpose.UNAND))
        self.holds_products = held + price(Purpose.FLIP, 1) < price(Purpose.FLIP, 2)
        self._built: dict[object, list[_Built]] = {}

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
        price = self.price(Purpose.UNAND, 2) + len(part.products) * self.price(Purpose.SIGN, 2)
        return price, price, 1 + len(part.products)

    def block(
        self, key: object, width: int, room: int, write: Callable[["Builder"], object]
    ) -> Block:
        """Return the best block for some room. It is also the best for less room, while it fits."""
        built = self._built.setdefault(key, [])
        for tried, block in built:
            if room <= tried and block is None:
                raise NoRoomError
            if block and block.spare <= room <= tried:
                return block
        self.meter.check_cutoff()
        builder, block = Builder(self, range(width, width + room)), None
        try:
            write(builder)
            block = Block(builder.parts, max(builder.reach - width, 0), self.tally(builder.parts))
        finally:
            built.append(_Built(room, block))
        return block


class _Trial(NamedTuple):
    price: float  # of both directions, since a block may be called in either
    reach: int
    parts: list[Part]


class Builder:
    """Collects parts. `free` has the spare lines, in rising order.

    >>> builder = Builder(Workshop(lambda _, controls: controls // 2, False), [3])
    >>> with builder.product(0, 1) as both:
    ...     builder.flip(both, 2)
    >>> [part.purpose.name for part in builder.parts]
    ['AND', 'FLIP', 'UNAND']
    """

    def __init__(self, workshop: Workshop, free: Lines) -> None:
        self.workshop, self.free = workshop, free
        self.parts: list[Part] = []
        self.reach = 0  # one past the highest spare line that has been used
        self._taken = 0

    @property
    def room(self) -> int:
        """How many spare lines are left."""
        return len(self.free) - self._taken

    @contextmanager
    def spare(self, count: int) -> Iterator[list[int]]:
        """Lend lines that are 0, and must be given back so."""
        if count > self.room:
            raise NoRoomError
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
        elif len(controls) == 2 and self.room and self.workshop.holds_products:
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

    def discard(self, products: Sequence[tuple[int, ...]], line: int) -> None:
        """Clear a line that holds the XOR of some products, by measuring it."""
        self.parts.append(Discard(products, line))

    @contextmanager
    def product(self, *controls: int) -> Iterator[Lines]:
        """Hold the AND of up to two controls as a register of up to one line."""
        if len(controls) < 2:
            yield controls
            return
        with self.spare(1) as line:
            self._gate(Purpose.AND, controls, line)
            yield line
            self._gate(Purpose.UNAND, controls, line)

    @contextmanager
    def toggled(self, controls: Lines, target: int) -> Iterator[None]:
        """XOR two controls' product into a line for a while. The body must restore all three."""
        self._gate(Purpose.OPEN, controls, [target])
        yield
        self._gate(Purpose.CLOSE, controls, [target])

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

    def pair(self, work: Work, undoing: Work) -> None:
        """Write one call, with another for when it is to be undone."""
        work()
        undoing()
        self.parts[-2:] = [Pair(*self.parts[-2:])]

    def _tried(self, work: Work) -> _Trial:
        self.workshop.meter.check_cutoff()
        parts, reach, self.parts = self.parts, self.reach, []
        try:
            work()
            tally = self.workshop.tally(self.parts)
            return _Trial(tally.price + tally.undoing_price, self.reach, self.parts)
        except NoRoomError:
            return _Trial(math.inf, reach, [])
        finally:
            self.parts, self.reach = parts, reach

    def price_of(self, work: Work) -> float:
        """Return the price of some work, which is infinite if it does not fit. Write nothing."""
        return self._tried(work).price

    def shallow_or(self, shallow: Work, otherwise: Work) -> None:
        """Write a way of few layers, if those are wanted and it fits."""
        if self.workshop.style == "shallow":
            self.cheapest(shallow, otherwise, first=True)
        else:
            otherwise()

    def cheapest(self, *ways: Work, first: bool = False) -> None:
        """Write the cheapest way that fits, or the `first` one. Past the deadline, the first."""
        best, first = _Trial(math.inf, 0, []), first or self.workshop.style == "plain"
        for way in ways:
            best = min(best, self._tried(way), key=lambda trial: (trial.price, trial.reach))
            if best.price < math.inf and (first or self.workshop.meter.expired()):
                break
        if best.price == math.inf:
            raise NoRoomError
        self.parts += best.parts
        self.reach = best.reach


def side_by_side(sizes: Iterable[int]) -> list[list[int]]:
    """Return registers of some sizes, from line 0 on."""
    return [list(range(*ends)) for ends in pairwise(accumulate(sizes, initial=0))]


def alone(
    workshop: Workshop, write: Callable[..., object], registers: Sequence[Lines], room: int
) -> Call:
    """Return what a function writes on registers that lie side by side, with spare lines after."""
    width = sum(map(len, registers))
    made = workshop.block(object(), width, room, lambda builder: write(builder, *registers))
    return Call(made, tuple(range(width + made.spare)))


def block(
    write: Callable[Concatenate[Builder, _Arguments], None],
) -> Callable[Concatenate[Builder, _Arguments], None]:
    """Make a function a block, which is built once for each shape, and then called.

    Its positional arguments are registers, and its keyword arguments are fixed values.
    """

    @wraps(write)
    def call(caller: Builder, /, *registers: Lines, **options: Any) -> None:
        sizes = tuple(map(len, registers))

        def written(builder: Builder) -> None:
            cast(Callable[..., None], write)(builder, *side_by_side(sizes), **options)

        key = write, sizes, *options.items()
        made = caller.workshop.block(key, sum(sizes), caller.room, written)
        with caller.spare(made.spare) as spare:
            caller.parts.append(Call(made, (*chain(*registers), *spare)))

    return cast(Callable[Concatenate[Builder, _Arguments], None], call)
