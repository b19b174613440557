"""With measurement, compute only the products that are no sum of earlier values.

A spare line gathers the summands of such a product as they pass. At the product's gate it holds
the product, whose factors are then on lines, so a measurement erases it. Each other product takes
one AND, of four T gates. So the ANDs are as many as the products' rank.

Three gates fire on ab, ac and a(b ^ c). Lines 6 and 7 take the first two, and 6 also their sum:

>>> steps = [(NOT, (0, 1), 3), (NOT, (0, 2), 3), (NOT, (1,), 2), (NOT, (0, 2), 5)]
>>> tags = Tags([None] * 6 + [0, 0])
>>> (found,) = Accumulation(tags.followed(steps), tags).on([6, 7])
>>> [(controls, target) for _, controls, target in found if len(controls) == 2]
[((0, 1), 6), ((0, 2), 7), ((0, 2), 7), ((0, 2), 6)]
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from revkit_lite.analysis.tags import Followed, Tags
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import NOT, Step

_MAX_SUMMANDS = 64  # each takes CX gates, so a longer sum is not worth its T gates


class _Summand(NamedTuple):
    """The product of the step at a position, or what a `line` began with and still holds there."""

    position: int
    line: int = -1


_Sums = dict[int, frozenset[_Summand]]  # by the position of the gate that takes each, in order


class _Row(NamedTuple):
    """Some atoms, as the sum of some sources."""

    atoms: frozenset[int]
    sources: frozenset[_Summand]
    earliest: _Summand


class Accumulation:
    """The sums among the products of some steps, which are found once for any number of lines."""

    def __init__(self, followed: Followed, tags: Tags) -> None:
        self.followed, self.tags = followed, tags

    @cached_property
    def _sums(self) -> _Sums | None:
        given = self.followed, self.tags
        return None if _has_nothing_to_gain(*given) else _sums(*given)

    def on(self, spare: Sequence[int]) -> Iterator[list[Step]]:
        """Yield steps in which each Toffoli gate has a clean target, or leaves one.

        The `spare` lines are constant, and no step touches them. One of them serves the products
        that are used once. If the others are too few for the sums, further steps do without it.
        """
        if (sums := self._sums) is None:
            yield self.followed.steps
            return
        for lines in (len(spare) - 1, len(spare)):
            chosen = _fitting(sums, lines)
            yield _Accumulator(self.followed, self.tags, spare).steps(chosen)
            if len(chosen) == len(sums):
                break


def _fitting(sums: _Sums, lines: int) -> _Sums:
    """Return the most sums that some lines can gather, each on the line that was freed last."""
    chosen, ends = {}, list[float]()
    for taker, sources in sums.items():
        starts = (min(each.position, taker) - (each.line >= 0) / 2 for each in sources)
        if place := bisect_right(ends, min(starts, default=taker)):
            del ends[place - 1]
        if len(ends) < lines:
            chosen[taker] = sources
            ends.append(taker)
    return chosen


def _has_nothing_to_gain(followed: Followed, tags: Tags) -> bool:
    """A shortcut for what synthesis makes: each gate erases, or puts a new atom on a clean line."""
    held, seen = list(followed.starts), set(followed.starts)
    for (_, controls, target), result in zip(followed.steps, followed.results, strict=True):
        if len(controls) == 2:
            tag = _plain_product(tags, held, controls) & ~1
            if result > TRUE and (held[target] > TRUE or tag in seen or tags.atoms(tag) != {tag}):
                return False
            seen.add(tag)
        held[target] = result
    return True


def _sums(followed: Followed, tags: Tags) -> _Sums:
    """Return the sources of each dependent product, by its position.

    The basis prefers late sources, so that each sum is gathered over the shortest time.
    """
    steps, starts, results = followed
    changed = {target: position for position, (_, _, target) in reversed(list(enumerate(steps)))}
    basis: dict[int, _Row] = {}
    for line, tag in enumerate(starts):
        if tag > TRUE:
            source = _Summand(changed.get(line, len(steps)), line)
            basis[tag] = _Row(frozenset([tag]), frozenset([source]), source)
    held, sums = list(starts), {}
    for position, (_, controls, target) in enumerate(steps):
        if len(controls) == 2:
            own, tag = _Summand(position), _plain_product(tags, held, controls)
            row = _Row(tags.atoms(tag), frozenset([own]), own)
            while row.atoms and len(row.sources) <= _MAX_SUMMANDS:
                other = basis.setdefault(top := max(row.atoms), row)
                if other is row:
                    break
                if other.earliest < row.earliest:
                    basis[top] = row
                earliest = min(row.earliest, other.earliest)
                row = _Row(row.atoms ^ other.atoms, row.sources ^ other.sources, earliest)
            if not row.atoms and results[position] > TRUE:
                sums[position] = row.sources - {own}
        held[target] = results[position]
    return sums


def _plain_product(tags: Tags, held: list[int], controls: Sequence[int]) -> int:
    first, second = controls
    return tags.product(held[line_of(first)] & ~1, held[line_of(second)] & ~1)


class _Accumulator:
    """A taker is the position of a gate whose product is a sum."""

    def __init__(self, followed: Followed, tags: Tags, spare: Sequence[int]) -> None:
        self._followed, self._tags, self._held = followed, tags, list(followed.starts)
        self._spare, self._free = spare, list(spare[::-1])
        self._gathering: dict[int, int] = {}  # each taker's line
        self._steps: list[Step] = []

    def steps(self, sums: _Sums) -> list[Step]:
        (steps, starts, results), held = self._followed, self._held
        takers: dict[int, list[int]] = defaultdict(list)
        copies: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for taker, sources in sums.items():
            for position, line in sorted(sources):
                if line < 0:
                    takers[position].append(taker)
                else:
                    copies[min(position, taker)].append((line, taker))
        for position, (step, result) in enumerate(zip(steps, results, strict=True)):
            _, controls, target = step
            for line, taker in copies.get(position, ()):
                self._add([line], self._lines([taker]))
            if len(controls) == 2:
                self._toffoli(step, result, self._gathering.pop(position, None), takers[position])
            else:
                self._steps.append(step)
            held[target] = result
        return self._steps + [(NOT, (), x) for x in self._spare if held[x] != starts[x]]

    def _lines(self, takers: Sequence[int]) -> list[int]:
        self._gathering |= {x: self._free.pop() for x in takers if x not in self._gathering}
        return [self._gathering[taker] for taker in takers]

    def _add(self, sources: Sequence[int], targets: Iterable[int]) -> None:
        for target, source in product(targets, sources):
            self._steps.append((NOT, (source,), target))
            self._held[target] ^= self._held[source]

    def _settle(self, line: int, tag: int) -> None:
        """Make a line hold a value, of which it may hold the negation."""
        self._steps += [(NOT, (), line)] if self._held[line] != tag else []
        self._held[line] = tag

    def _toffoli(self, step: Step, result: int, carrier: int | None, takers: list[int]) -> None:
        """Sums are of plain products, so a negated factor adds the other: (a ^ 1) b = ab ^ b."""
        (_, controls, target), held = step, self._held
        lines = list(map(line_of, controls))
        plain = tuple(~line if held[line] & 1 else line for line in lines)
        rest = [x for x, c, p in zip(lines[::-1], controls, plain, strict=True) if c != p]
        if carrier is None and (min(held[target], result) <= TRUE or not self._free):
            self._add([target, *rest], gathering := self._lines(takers))
            self._steps.append(step)
            held[target] = result
            self._add([target], gathering)
            return
        if carrier is None and not takers:
            plain, rest, tag = controls, [], held[target] ^ result
        else:
            tag = _plain_product(self._tags, held, controls)
        if carrier is None:
            self._settle(carrier := self._free.pop(), FALSE)
            self._steps.append((NOT, plain, carrier))
            held[carrier] = tag
        self._settle(carrier, tag)
        self._add([carrier, *rest], [target])
        self._settle(target, result)
        heirs = [taker for taker in takers if taker not in self._gathering][:1]
        self._gathering |= dict.fromkeys(heirs, carrier)
        self._add([carrier], self._lines([taker for taker in takers if taker not in heirs]))
        if not heirs:
            self._steps.append((NOT, plain, carrier))
            held[carrier] = FALSE
            self._free.append(carrier)
