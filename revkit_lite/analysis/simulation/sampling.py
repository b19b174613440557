"""Sample rows, held as one Python integer per line, that can refute but never prove."""

import random
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step, V, undo

# A gate with more controls than this fires on too few random rows, and gets rows of its own.
WIDE_CONTROLS = 5


class Sample(NamedTuple):
    """Each line's value on `rows` rows."""

    planes: list[int]
    rows: int

    @property
    def full(self) -> int:
        """The plane that is 1 on every row."""
        return (1 << self.rows) - 1

    def row(self, rows: int) -> int:
        """Return the input on the highest row that is set in `rows`."""
        index = rows.bit_length() - 1
        return sum((plane >> index & 1) << line for line, plane in enumerate(self.planes))

    def on_lines(self, constants: Sequence[int | None]) -> "Sample":
        """Put the planes on the lines that are not constant, and fill in the others."""
        free = iter(self.planes)
        return Sample([next(free) if c is None else self.full * c for c in constants], self.rows)


def joined(samples: Sequence[Sample]) -> Sample:
    """Return the rows of several samples of the same lines."""
    planes, rows = samples[0]
    for more in samples[1:]:
        if more.rows:
            planes = [old | new << rows for old, new in zip(planes, more.planes, strict=True)]
            rows += more.rows
    return Sample(planes, rows)


def fired(controls: Iterable[int], planes: Sequence[int] | Mapping[int, int], full: int) -> int:
    """Return the rows on which all controls fire."""
    rows = full
    for control in controls:
        rows &= planes[control] if control >= 0 else planes[~control] ^ full
    return rows


def turn(turns: int, rows: int, target: int, high: list[int], low: list[int]) -> None:
    """Add quarter turns to `target` on `rows`, in place. A line holds V^(2 high + low)|0>."""
    if turns == NOT:
        high[target] ^= rows
    else:
        high[target] ^= rows & (low[target] if turns == V else ~low[target])
        low[target] ^= rows


def run_steps(steps: Iterable[Step], sample: Sample) -> tuple[list[int], int]:
    """Return the output planes, and the rows on which a control or an output is not Boolean."""
    high, low, full = list(sample.planes), [0] * len(sample.planes), sample.full
    non_boolean, has_v = 0, False
    for turns, controls, target in steps:
        has_v = has_v or turns != NOT
        if not has_v:
            high[target] ^= fired(controls, high, full)
            continue
        for control in controls:
            non_boolean |= low[line_of(control)]
        turn(turns, fired(controls, high, full), target, high, low)
    for plane in low:
        non_boolean |= plane
    return high, non_boolean


def directed_sample(
    circuits: Iterable[Sequence[Step]],
    constants: Sequence[int | None],
    random_rows: int,
    directed_rows: int,
) -> Sample:
    """Return random rows, and for each circuit up to `directed_rows` that fire its wide gates."""
    rng = random.Random(0)
    samples = [Sample([rng.getrandbits(random_rows) for _ in constants], random_rows)]
    samples += [_firing_sample(steps, len(constants), directed_rows, rng) for steps in circuits]
    planes, rows = joined(samples)
    full = (1 << rows) - 1
    pairs = zip(planes, constants, strict=True)
    return Sample([plane if value is None else full * value for plane, value in pairs], rows)


def _firing_sample(steps: Sequence[Step], width: int, limit: int, rng: random.Random) -> Sample:
    """Set each wide gate's controls in rows of its own, and run the circuit backwards."""
    wide = sum(len(controls) > WIDE_CONTROLS for _, controls, _ in steps)
    if not wide:
        return Sample([], 0)
    each = min(max(limit // wide, 1), 4)
    stride = -(-wide * each // limit)
    rows = each * -(-wide // stride)
    high, low = [rng.getrandbits(rows) for _ in range(width)], [0] * width
    full, slot, seen = (1 << rows) - 1, (1 << each) - 1, 0
    for turns, controls, target in undo(steps):
        if len(controls) > WIDE_CONTROLS:
            if seen % stride == 0:
                for control in controls:
                    line = line_of(control)
                    high[line] = high[line] | slot if control >= 0 else high[line] & ~slot
                slot <<= each
            seen += 1
        turn(turns, fired(controls, high, full), target, high, low)
    return Sample(high, rows)
