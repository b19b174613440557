"""Compute a small S-box with few ANDs of parities, and any XORs.

No network has fewer ANDs than its outputs have independent nonlinear parts. This one takes only
ANDs that each add one of those, and where there is none, one more to help.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import full_table, variable_tables

Pair = tuple[int, int]

_MAX_HELPERS = 200  # that are tried, which are all for five variables and no AND yet


class AndNetwork(NamedTuple):
    """Each mask picks from the constant 1, the variables, and the `ands` so far."""

    ands: list[Pair]
    outputs: list[int]


@lru_cache(maxsize=256)
def and_network(count: int, targets: tuple[int, ...]) -> AndNetwork | None:
    """Return a network for some truth tables of so many variables, unless it needs more help.

    >>> a, b, c = variable_tables(3)
    >>> and_network(3, (a & b ^ a & c ^ b & c,))
    AndNetwork(ands=[(6, 10)], outputs=[18])
    """
    known = [full_table(count), *variable_tables(count)]
    ands = _useful_ands(known, targets)
    if _lacks(known, targets):
        for helper in islice(pairs_of_parities(len(known)), _MAX_HELPERS):
            more = _useful_ands(helped := [*known, product_of(helper, known)], targets)
            if not _lacks(helped, targets):
                known, ands = helped, [*ands, helper, *more]
                break
        else:
            return None
    return AndNetwork(ands, list(map(Span(known).coordinates, targets)))


def pairs_of_parities(count: int) -> Iterator[Pair]:
    """Yield masks of so many functions, but for the first, whose products differ nonlinearly."""
    for right in range(2, 1 << count, 2):
        yield from ((left, right) for left in range(2, right, 2) if right < left ^ right)


def product_of(pair: Pair, known: Sequence[int]) -> int:
    """Return the AND of two parities."""
    left, right = pair
    return combination(left, known) & combination(right, known)


def _lacks(known: Sequence[int], targets: Sequence[int]) -> bool:
    return None in map(Span(known).solve, targets)


def _useful_ands(known: list[int], targets: Sequence[int]) -> list[Pair]:
    """Add ANDs to the known functions for as long as each brings the targets nearer."""
    ands = []
    while _lacks(known, targets) and (pair := next(_useful(known, targets), None)):
        ands.append(pair)
        known.append(product_of(pair, known))
    return ands


def _useful(known: Sequence[int], targets: Sequence[int]) -> Iterator[Pair]:
    """For a given left side, the right ones are the solutions of linear equations."""
    have, wanted = Span(known), [*known, *targets]
    for left in range(2, 1 << len(known), 2):
        span, parity = Span(wanted), combination(left, known)
        for place, other in enumerate(known):
            if (mask := span.solve(parity & other)) is not None:
                pair = left, mask >> len(wanted) | 1 << place
                if have.solve(product_of(pair, known)) is None:
                    yield pair
            span.add(parity & other)
