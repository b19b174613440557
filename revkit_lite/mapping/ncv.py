"""Map to NCV gates, choosing each gate's realization by a beam search over the whole circuit.

Ali, Hirayama, Yamanaka and Nishitani, "Quantum Cost Reduction of Reversible Circuits Using New
Toffoli Decomposition Techniques", choose by one neighbour from a table. Here every realization is
tried against the end of the circuit so far, under the same reduction rules.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import NamedTuple

from revkit_lite.ir.ops import Op, Turn, num_controls
from revkit_lite.ir.steps import NOT
from revkit_lite.mapping.ncv_rules import push, reduced, runs
from revkit_lite.mapping.realizations import NO_NEIGHBOUR, small_realizations, wide_realizations
from revkit_lite.steering.meter import Meter

_TAIL = 24  # how many of the last gates a new one may still merge with
# Short circuits can afford a wide beam, and every realization of their wider gates.
_WIDE_BEAM, _NARROW_BEAM, _FINALISTS = 24, 2, 3
_EXPOSED = 10  # how deep a twin is looked for, to decide whether a merge is worth trying
# So many times the beam is kept until the next choice, since the CNOT gates between sort them out.
_PLAIN_CHOICES = 2


class _NcvOption(NamedTuple):
    turns: list[Turn]
    front: set[tuple[int, int]]


class _Path(NamedTuple):
    price: tuple[int, int]
    tail: list[Turn]
    chosen: list[Turn]
    parent: _Path | None


_price = attrgetter("price")


def mapped(
    turns: Sequence[Turn], usable: int, clean: int, by_pair: bool, thorough: bool, meter: Meter
) -> list[Turn]:
    """Return NCV gates for turns of any size. `by_pair` minimizes runs rather than gates.

    Lines in the mask `usable` may be borrowed. Those in `clean` hold 0.
    """
    beam, size = [_Path((0, 0), [], [], None)], _WIDE_BEAM if thorough else _NARROW_BEAM
    for options in _choices(turns, usable, clean, by_pair, thorough):
        if meter.expired():
            beam, options = beam[:1], options[:1]
        if len(options) == 1:
            beam = [_extended(path, options[0].turns, by_pair) for path in beam]
        else:
            beam = _advanced(sorted(beam, key=_price)[:size], options, by_pair, size)
    finalists = sorted(beam, key=_price)[: _FINALISTS if thorough else 1]
    results = [reduced(_sequence(path, by_pair), by_pair) for path in finalists]
    return min(results, key=lambda result: rank(result, by_pair))


def _advanced(
    beam: list[_Path], options: list[_NcvOption], by_pair: bool, size: int
) -> list[_Path]:
    """Return the best extensions. One whose front meets no twin is priced without building it."""
    merging: list[_Path] = []
    apart: list[tuple[int, _Path, list[Turn]]] = []
    for path in beam:
        exposed = _front(path.tail[: -_EXPOSED - 1 : -1])
        for turns, front in options:
            if by_pair or not exposed.isdisjoint(front):
                merging.append(_extended(path, turns, by_pair))
            else:
                apart.append((path.price[0] + len(turns), path, turns))
    apart.sort(key=itemgetter(0))
    merging += [
        _Path((price, price), (path.tail + turns)[-max(_TAIL, len(turns) // 2) :], turns, path)
        for price, path, turns in apart[: _PLAIN_CHOICES * size]
    ]
    distinct: dict[tuple[Turn, ...], _Path] = {}
    for path in sorted(merging, key=_price):
        distinct.setdefault(tuple(path.tail[-_EXPOSED:]), path)
        if len(distinct) == _PLAIN_CHOICES * size:
            break
    return list(distinct.values())


def _front(turns: Iterable[Turn]) -> set[tuple[int, int]]:
    """Return the target and control of each NCV gate that can move to the start."""
    front, reads, writes = set(), 0, 0
    for target, care, _, _ in turns:
        if not (care & writes or reads >> target & 1):
            front.add((target, care))
        reads |= care
        writes |= 1 << target
    return front


def _options(realizations: Iterable[list[Turn]]) -> list[_NcvOption]:
    return [_NcvOption(turns, _front(turns[:_EXPOSED])) for turns in realizations]


@lru_cache(maxsize=1 << 12)
def _small_options(op: Op, by_pair: bool) -> list[_NcvOption]:
    return _options(small_realizations(op, by_pair))


def rank(turns: list[Turn], by_pair: bool) -> tuple[int, int]:
    """Return the key under which the best NCV circuit is least."""
    return runs(turns) if by_pair else len(turns), len(turns)


def _choices(
    turns: Sequence[Turn], usable: int, clean: int, by_pair: bool, thorough: bool
) -> Iterator[list[_NcvOption]]:
    wide = [NO_NEIGHBOUR, *(turn[:3] for turn in turns if num_controls(turn) > 2), NO_NEIGHBOUR]
    position = 0
    for turn in turns:
        if turn[3] != NOT:
            yield _options([[turn]])
        elif num_controls(turn) <= 2:
            yield _small_options(turn[:3], by_pair)
        else:
            before, op, after = wide[position : position + 3]
            position += 1
            yield _options(wide_realizations(op, before, after, usable, clean, thorough))


def _extended(path: _Path, option: list[Turn], by_pair: bool) -> _Path:
    tail, settled = list(path.tail), 0
    for position, turn in enumerate(option):
        push(tail, turn, by_pair)
        # Once a long realization has stopped cancelling, the rest of it is simply added.
        settled = settled + 1 if tail and tail[-1] is turn else 0
        if settled >= _TAIL // 4 and len(option) > _TAIL:
            tail += option[position + 1 :]
            break
    gates = len(tail) - len(path.tail)
    price = (
        path.price[0] + (runs(tail) - runs(path.tail) if by_pair else gates),
        path.price[1] + gates,
    )
    return _Path(price, tail[-max(_TAIL, len(option) // 2) :], option, path)


def _sequence(last: _Path, by_pair: bool) -> list[Turn]:
    chosen: list[list[Turn]] = []
    path: _Path | None = last
    while path:
        chosen.append(path.chosen)
        path = path.parent
    whole = [turn for option in reversed(chosen) for turn in option]
    if not by_pair:
        return whole
    ordered: list[Turn] = []
    for turn in whole:
        push(ordered, turn, by_pair)
    return ordered
