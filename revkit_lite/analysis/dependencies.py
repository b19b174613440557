"""Find the products of a circuit that are sums of earlier values, by elimination.

A product is a vector: its table on all rows where there are few, and else its polynomial in the
inputs and the earlier products. Tables also show that a(bc) is (ab)c.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import count, product

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import Span
from revkit_lite.analysis.proof.miter import every_row
from revkit_lite.analysis.simulation.sampling import Sample, fired
from revkit_lite.analysis.tags import Tags
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import Step

_MAX_MONOMIALS = 400  # a product of longer sums is related to no other


class _Atoms:
    """Independent values, of which the constant 1 is the first. A sum of them is a mask."""

    def __init__(self) -> None:
        self.tags: list[int] = []
        self._span = Span()
        self._monomials: dict[tuple[int, int], int] = defaultdict(count().__next__)

    def add(self, vector: int, tag: int) -> int:
        """Return a new atom, which is this vector unless that is 0."""
        self._span.add(vector)
        self.tags.append(tag)
        return 1 << len(self.tags) - 1

    def sum_for(self, vector: int, tag: int) -> int:
        """Return the sum that a vector is. If there is none, it becomes an atom with this tag."""
        mask = self._span.solve(vector)
        return self.add(vector, tag) if mask is None else mask

    def polynomial(self, first: int, second: int) -> int:
        """Multiply plain sums out. An atom is its own square, and enters the basis as that."""
        if first.bit_count() * second.bit_count() > _MAX_MONOMIALS:
            return 1 << self._monomials[-first, -second]
        vector = 0
        for a, b in product(bits(first), bits(second)):
            low, high = min(a, b), max(a, b)
            if low == high and (high, high) not in self._monomials:
                self._span.equate(1 << self._monomials[high, high], 1 << high)
            vector ^= 1 << self._monomials[low, high]
        return vector


def learned(steps: Sequence[Step], constants: Sequence[int | None], on_all_rows: bool) -> Tags:
    """Return tags that know the sums among NOT gates of at most two controls.

    >>> steps = [(2, (0, 1), 2), (2, (0, 2), 3)]
    >>> for on_all_rows in (False, True):
    ...     print(len(set(learned(steps, [None, None, 0, 0], on_all_rows).followed(steps).results)))
    2
    1
    """
    tags = Tags(constants)
    atoms, held = _Atoms(), list(tags.starts)
    sample = every_row(constants) if on_all_rows else Sample([0] * len(held), 0)
    planes, full = sample.planes, sample.full
    atoms.add(full, TRUE)
    sums = [tag if tag <= TRUE else atoms.add(x, tag) for x, tag in zip(planes, held, strict=True)]
    known: dict[tuple[int, int], int] = {}  # the sum for each pair of plain sums

    def plain_product(first: int, second: int) -> int:
        a, b = sums[first] & ~1, sums[second] & ~1
        if a == b or FALSE in (a, b):
            return a & b
        if (key := (min(a, b), max(a, b))) not in known:
            plain = [~line if held[line] & 1 else line for line in (first, second)]
            vector = fired(plain, planes, full) if on_all_rows else atoms.polynomial(*key)
            known[key] = atoms.sum_for(vector, tags.fresh())
            summands = [atoms.tags[index] for index in bits(known[key])]
            tags.define(held[first] & ~1, held[second] & ~1, summands)
        return known[key]

    for _, controls, target in steps:
        values = [held[line_of(c)] ^ (c < 0) for c in controls]
        masks = [sums[line_of(c)] ^ (c < 0) for c in controls]
        if len(controls) == 2:  # (a ^ 1) b = ab ^ b
            a, b = masks
            sums[target] ^= (
                plain_product(*map(line_of, controls)) ^ b * (a & 1) ^ (a & ~1) * (b & 1)
            )
        else:
            sums[target] ^= min(masks, default=TRUE)
        planes[target] ^= fired(controls, planes, full)
        held[target] ^= reduce(tags.product, values, TRUE)
    return tags
