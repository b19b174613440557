"""Write some truth tables one after another, each as a quadratic form of those before it.

A measurement erases a quadratic form of other lines for nothing. So lines that hold such a chain
are erased from its end, and only the products that help it on take a gate.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import chain, combinations
from operator import xor
from typing import NamedTuple

from revkit_lite.algebra.and_networks import Pair, pairs_of_parities, product_of
from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span
from revkit_lite.algebra.tables import full_table, variable_tables

_MAX_MIXED_VARIABLES = 5  # of which 155 products of parities are tried; six would have 651


class Link(NamedTuple):
    """The XOR of a `target` and some later `others` is that of some products.

    Targets go by their numbers. A factor is a variable or an earlier link, by its place.
    """

    target: int
    others: list[int]
    products: list[tuple[int, ...]]


class Helper(NamedTuple):
    """A link that is the product of two parities. Each is a mask of the places."""

    left: int
    right: int


class _Chain(NamedTuple):
    links: list[Link | Helper]
    known: list[int]  # the tables of the variables, and then of the links
    left: dict[int, int]  # the targets that it has yet to reach, by their numbers


def _extended(count: int, start: _Chain) -> _Chain:
    """Add links for as long as they need no help."""
    links, known, left = list(start.links), list(start.known), dict(start.left)
    while link := _link_to(count, known, left):
        links.append(link)
        known.append(reduce(xor, map(left.__getitem__, link.others), left.pop(link.target)))
    return _Chain(links, known, left)


def _link_to(count: int, known: Sequence[int], targets: dict[int, int]) -> Link | None:
    products = [x for size in (0, 1, 2) for x in combinations(range(len(known)), size)]
    ends = ([known[k] for k in product] or [full_table(count)] for product in products)
    span, numbers = Span(each[0] & each[-1] for each in ends), list(targets)
    for number, table in targets.items():
        if (mask := span.solve(table)) is not None:
            others = [numbers[k] for k in bits(mask >> len(products))]
            return Link(number, others, [products[k] for k in bits(mask % (1 << len(products)))])
        span.add(table)
    return None


def _helpers(count: int, known: int) -> Iterator[Pair]:
    """Yield two of the known functions, and then two parities of the variables."""
    plain = ((1 << i, 1 << j) for i, j in combinations(range(known), 2))
    parities = pairs_of_parities(count + 1) if count <= _MAX_MIXED_VARIABLES else ()
    return chain(plain, ((a >> 1, b >> 1) for a, b in parities))


@lru_cache(maxsize=256)
def quadratic_chain(count: int, targets: tuple[int, ...]) -> list[Link | Helper] | None:
    """Return a chain to functions of so many variables, unless it gets stuck for over one product.

    >>> a, b, c, d = variable_tables(4)
    >>> for link in quadratic_chain(4, (a & b & c & d, a & b & c)):
    ...     print(link)
    Helper(left=1, right=2)
    Link(target=1, others=[], products=[(2, 4)])
    Link(target=0, others=[], products=[(3, 5)])
    """
    whole = _extended(count, _Chain([], list(variable_tables(count)), dict(enumerate(targets))))
    while whole.left:
        best = whole
        for pair in _helpers(count, len(whole.known)):
            links, known = [*whole.links, Helper(*pair)], whole.known
            helped = _extended(count, _Chain(links, [*known, product_of(pair, known)], whole.left))
            if not (best := min(best, helped, key=lambda each: len(each.left))).left:
                break
        if best is whole:
            return None
        whole = best
    return whole.links
