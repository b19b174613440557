"""Give each value on a line a tag, so that equal values are seen wherever they stand.

As in `proof/forms.py`, inputs and products get random tags of 128 bits, an XOR gets the XOR of its
tags, and the lowest bit negates. Unlike there, a product that is a sum of earlier values gets
their sum: ab ^ a(b ^ c) is ac.
"""

import random
from collections.abc import Sequence
from functools import reduce
from operator import xor
from typing import NamedTuple

from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import NOT, Step

TAG_BITS = 128  # so that two values never share a tag by chance
_MAX_ATOMS = 64  # a longer sum counts as an atom of its own

_Factors = tuple[int, int]  # plain tags, the lesser first


class Followed(NamedTuple):
    """Steps whose controls are distinct and not constant, and the tag that each leaves."""

    steps: list[Step]
    starts: list[int]  # of the lines
    results: list[int]

    def changes(self) -> list[int]:
        """Return what each step XORs into its target."""
        held, changes = list(self.starts), []
        for (_, _, target), result in zip(self.steps, self.results, strict=True):
            changes.append(held[target] ^ result)
            held[target] = result
        return changes


class Tags:
    """The products of one circuit. A plain tag is one that is not negated.

    >>> steps = [(NOT, (0, ~1), 2), (NOT, (0,), 2), (NOT, (0, 1), 2)]
    >>> Tags([None, None, 0]).followed(steps).results[-1]
    0
    """

    def __init__(self, constants: Sequence[int | None]) -> None:
        self._random_bits = random.Random(0).getrandbits
        self.starts = [self.fresh() if value is None else value for value in constants]
        self._products: dict[_Factors, int] = {}
        self._atoms: dict[int, frozenset[int]] = {FALSE: frozenset()}
        self._roots: list[int] = []  # what each V gate leaves, which equals no other value

    def fresh(self) -> int:
        """Return the tag of a value that equals no other."""
        return self._random_bits(TAG_BITS) & ~1

    def atoms(self, tag: int) -> frozenset[int]:
        """Return the inputs and the earlier products whose XOR is a product, but for its sign."""
        return self._atoms.get(tag & ~1, frozenset([tag & ~1]))

    def define(self, first: int, second: int, atoms: Sequence[int]) -> None:
        """Learn that the product of two plain values is the XOR of some atoms, and perhaps of 1."""
        tag = self._products[min(first, second), max(first, second)] = reduce(xor, atoms, FALSE)
        self._atoms[tag & ~1] = frozenset(atoms) - {TRUE}

    def _sum(self, first: int, second: int) -> int:
        if len(atoms := self.atoms(first) ^ self.atoms(second)) <= _MAX_ATOMS:
            self._atoms.setdefault((first ^ second) & ~1, atoms)
        return first ^ second

    def product(self, first: int, second: int) -> int:
        """Return the AND of two values. (a ^ 1) b = ab ^ b."""
        a, b = first & ~1, second & ~1
        if a == b or not a or not b:
            tag = a & b
        elif (known := self._products.get(key := (a, b) if a < b else (b, a))) is None:
            tag = self._products[key] = self._random_bits(TAG_BITS) & ~1
        else:
            tag = known
        return tag ^ (second if first & 1 else 0) ^ (a if second & 1 else 0)

    def _joined(self, old: _Factors, new: _Factors) -> _Factors:
        """Relate two products on one line that share a factor. Return the factors of their sum."""
        shared = old[0] if old[0] in new else old[1]
        other, products = old[0] ^ old[1] ^ new[0] ^ new[1], self._products
        if other in (FALSE, shared):
            return new
        total = (shared, other) if shared < other else (other, shared)
        if total not in products:
            products[total] = self._sum(products[old], self.product(*new))
        elif new not in products:
            products[new] = self._sum(products[old], products[total])
        return total

    def followed(self, steps: Sequence[Step]) -> Followed:
        """Drop the controls that are constant or repeat another, and the gates that never fire."""
        held, kept, results = list(self.starts), list[Step](), list[int]()
        last: dict[int, _Factors] = {}  # of what each line has lately been given
        roots, product = 0, self.product
        for step in steps:
            turns, controls, target = step
            if len(controls) == 1 and turns == NOT:  # a shortcut for the commonest gate
                (control,) = controls
                if (value := held[control] if control >= 0 else held[~control] ^ 1) > TRUE:
                    held[target] = value = held[target] ^ value
                    kept.append(step)
                    results.append(value)
                    continue
            values = [held[c] if c >= 0 else held[~c] ^ 1 for c in controls]
            if values and (min(values) <= TRUE or len({v | 1 for v in values}) < len(values)):
                distinct = dict(zip(values, controls, strict=True))
                distinct.pop(TRUE, None)
                if FALSE in distinct or any(value ^ 1 in distinct for value in distinct):
                    continue
                values, step = list(distinct), (turns, tuple(distinct.values()), target)
            if turns != NOT:
                self._roots += [self.fresh()] if roots == len(self._roots) else []
                held[target], roots = self._roots[roots], roots + 1
            elif len(values) == 2:
                a, b = values[0] & ~1, values[1] & ~1
                factors, old = (a, b) if a < b else (b, a), last.get(target)
                last[target] = (
                    self._joined(old, factors) if old and (a in old or b in old) else factors
                )
                if (fires := product(*values)) == FALSE:
                    continue
                held[target] ^= fires
            else:
                held[target] ^= reduce(product, sorted(values)) if values else TRUE
            kept.append(step)
            results.append(held[target])
        return Followed(kept, self.starts, results)
