"""Map to NCV gates, choosing each gate's realization by a beam search over the whole circuit.

Ali, Hirayama, Yamanaka and Nishitani, "Quantum Cost Reduction of Reversible Circuits Using New
Toffoli Decomposition Techniques", choose by one neighbour from a table. Here every realization is
tried against the end of the circuit so far, under the same reduction rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from revkit_lite.ir.ops import Turn, num_controls
from revkit_lite.ir.steps import NOT
from revkit_lite.mapping.ncv_rules import push, reduced, runs
from revkit_lite.mapping.realizations import NO_NEIGHBOUR, small_realizations, wide_realizations

_TAIL = 24  # how many of the last gates a new one may still merge with
# Short circuits can afford a wide beam, and every realization of their wider gates.
_WIDE_BEAM, _NARROW_BEAM = 24, 2


class _Path(NamedTuple):
    price: tuple[int, int]
    tail: list[Turn]
    chosen: list[Turn]
    parent: _Path | None


def mapped(
    turns: Sequence[Turn],
    usable: int,
    clean: int,
    by_pair: bool,
    thorough: bool,
    expired: Callable[[], bool],
) -> list[Turn]:
    """Return NCV gates for turns of any size. `by_pair` minimizes runs rather than gates.

    Lines in the mask `usable` may be borrowed. Those in `clean` hold 0.
    """
    beam = [_Path((0, 0), [], [], None)]
    for options in _choices(turns, usable, clean, by_pair, thorough):
        if expired():
            beam, options = [min(beam, key=_price)], options[:1]
        if len(options) > 1:
            distinct = {tuple(path.tail): path for path in sorted(beam, key=_price, reverse=True)}
            beam = sorted(distinct.values(), key=_price)[: _WIDE_BEAM if thorough else _NARROW_BEAM]
        beam = [_extended(path, option, by_pair) for path in beam for option in options]
    finalists = sorted(beam, key=_price)[: _WIDE_BEAM if thorough else 1]
    results = [reduced(_sequence(path, by_pair), by_pair) for path in finalists]
    return min(results, key=lambda result: rank(result, by_pair))


def rank(turns: list[Turn], by_pair: bool) -> tuple[int, int]:
    """Return the key under which the best NCV circuit is least."""
    return runs(turns) if by_pair else 0, len(turns)


def _price(path: _Path) -> tuple[int, int]:
    return path.price


def _choices(
    turns: Sequence[Turn], usable: int, clean: int, by_pair: bool, thorough: bool
) -> Iterator[list[list[Turn]]]:
    wide = [NO_NEIGHBOUR, *(turn[:3] for turn in turns if num_controls(turn) > 2), NO_NEIGHBOUR]
    position = 0
    for turn in turns:
        if turn[3] != NOT:
            yield [[turn]]
        elif num_controls(turn) <= 2:
            yield small_realizations(turn[:3], by_pair)
        else:
            before, op, after = wide[position : position + 3]
            position += 1
            yield wide_realizations(op, before, after, usable, clean, thorough)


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
    return _Path(price, tail[-max(_TAIL, len(option) // 2) :], option, path._replace(tail=[]))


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
