"""Cut a pair of circuits into pieces that can be compared one by one."""

from collections.abc import Iterator, Sequence

from revkit_lite.analysis.simulation.sampling import Sample, fired, turn
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.steps import NOT, Step


def shared_ends(left: Sequence[Step], right: Sequence[Step]) -> tuple[int, int]:
    """Return how many steps the two share at the start, and then at the end."""
    shortest = min(len(left), len(right))
    head = next((k for k in range(shortest) if left[k] != right[k]), shortest)
    tail = next((k for k in range(shortest - head) if left[~k] != right[~k]), shortest - head)
    return head, tail


def without_repeats(steps: Sequence[Step]) -> list[Step]:
    """Cancel equal NOT-type steps within each stretch in which no step reads a target."""
    result: list[Step] = []
    stretch: dict[Step, None] = {}
    reads: set[int] = set()
    writes: set[int] = set()
    for step in steps:
        lines = [line_of(control) for control in step[1]]
        if step[2] in reads or not writes.isdisjoint(lines):
            result += stretch
            stretch, reads, writes = {}, set(), set()
        reads.update(lines)
        writes.add(step[2])
        if step[0] != NOT:
            result.append(step)
        elif step in stretch:
            del stretch[step]
        else:
            stretch[step] = None
    return [*result, *stretch]


def anchored(steps: Sequence[Step]) -> list[Step]:
    """Return equal steps under which the all-zero input stays zero until the very end.

    Two circuits that differ only in where their NOT gates stand then pass through the same states.
    """
    if any(turns != NOT for turns, _, _ in steps):
        return list(steps)
    flipped: set[int] = set()
    result: list[Step] = []
    for _, controls, target in steps:
        if controls:
            controls = tuple([~c if line_of(c) in flipped else c for c in controls])
            result.append((NOT, controls, target))
        if max(controls, default=-1) < 0:
            flipped ^= {target}
            result += [(NOT, (), target)] if controls else []
    return result + [(NOT, (), line) for line in sorted(flipped)]


class StateHash:
    """Every line's value on a sample, with a hash that each step updates in constant time."""

    def __init__(self, sample: Sample) -> None:
        self._high, self._low = list(sample.planes), [0] * len(sample.planes)
        self._full = sample.full
        self._size = (sample.rows + 7) // 8
        self._parts = [self._part(line) for line in range(len(sample.planes))]
        self.value = 0

    def _part(self, line: int) -> int:
        # An int's own hash is a residue, under which rows 61 apart look alike.
        return hash((line, self._high[line].to_bytes(self._size), self._low[line]))

    def apply(self, step: Step) -> bool:
        """Apply a step, and tell whether it fired on any row."""
        turns, controls, target = step
        rows = fired(controls, self._high, self._full)
        if not rows:
            return False
        if turns == NOT:
            self._high[target] ^= rows
        else:
            turn(turns, rows, target, self._high, self._low)
        part = self._part(target)
        self.value ^= part ^ self._parts[target]
        self._parts[target] = part
        return True


def _hashes(steps: Sequence[Step], sample: Sample) -> Iterator[int]:
    state = StateHash(sample)
    for step in steps:
        state.apply(step)
        yield state.value


def agreeing_pieces(
    left: Sequence[Step], right: Sequence[Step], sample: Sample
) -> Iterator[tuple[slice, slice]]:
    """Yield the differing stretches between points at which both sides agree on the sample."""
    positions: dict[int, list[int]] = {}
    for position, value in reversed(list(enumerate(_hashes(right, sample), 1))):
        positions.setdefault(value, []).append(position)
    cuts = [(0, 0)]
    for position, value in enumerate(_hashes(left, sample), 1):
        later = positions.get(value, [])
        while later and later[-1] <= cuts[-1][1]:
            later.pop()
        if later:
            cuts.append((position, later[-1]))
    for (i, j), (k, m) in zip(cuts, [*cuts[1:], (len(left), len(right))], strict=True):
        if left[i:k] != right[j:m]:
            yield slice(i, k), slice(j, m)
