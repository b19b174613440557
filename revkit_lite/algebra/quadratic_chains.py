"""Write some truth tables one after another, each as a quadratic form of those before it.

A measurement erases a quadratic form of other lines for nothing. So lines that hold such a chain
are erased from its end, and only the products that help it on take a gate.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span
from revkit_lite.algebra.tables import full_table, variable_tables


class Link(NamedTuple):
    """The XOR of some products, of variables and earlier links by their places.

    It is the `target` of that number, or with None one product that helps.
    """

    products: list[tuple[int, ...]]
    target: int | None


class _Forms:
    def __init__(self, count: int, known: Sequence[int]) -> None:
        self.products = [x for size in (0, 1, 2) for x in combinations(range(len(known)), size)]
        ends = ([known[k] for k in product] or [full_table(count)] for product in self.products)
        self._span = Span(each[0] & each[-1] for each in ends)

    def link_to(self, targets: dict[int, int]) -> Link | None:
        for number, table in targets.items():
            if (mask := self._span.solve(table)) is not None:
                return Link([self.products[k] for k in bits(mask)], number)
        return None


def quadratic_chain(count: int, targets: Sequence[int]) -> list[Link] | None:
    """Return a chain to functions of so many variables, unless it gets stuck for over one product.

    >>> a, b, c, d = variable_tables(4)
    >>> for link in quadratic_chain(4, [a & b & c & d, a & b & c]):
    ...     print(*link)
    [(0, 1)] None
    [(2, 4)] 1
    [(3, 5)] 0
    """
    known, left, chain = list(variable_tables(count)), dict(enumerate(targets)), list[Link]()
    while left:
        if (link := _Forms(count, known).link_to(left)) and link.target is not None:
            known.append(left.pop(link.target))
            chain.append(link)
            continue
        for i, j in combinations(range(len(known)), 2):
            if _Forms(count, [*known, known[i] & known[j]]).link_to(left):
                known.append(known[i] & known[j])
                chain.append(Link([(i, j)], None))
                break
        else:
            return None
    return chain
