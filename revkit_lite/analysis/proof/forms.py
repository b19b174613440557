"""Tell values that are equal by their form alone, in one pass and however rarely they are 1.

A value is an XOR of inputs and products. Each of those gets a random tag of 128 bits, and an XOR
gets the XOR of its tags, with the constant 1 in the lowest bit. Equal tags are equal values,
but for a chance of 2^-127 that does not depend on the function. Unequal tags show nothing.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

from revkit_lite.ir.graph import Graph

_TAG_BITS = 128


class Forms:
    """The products met so far.

    >>> forms = Forms()
    >>> a, b = forms.unknown(), forms.unknown()
    >>> forms.product(a, b ^ 1) == forms.product(b, a) ^ a
    True
    """

    def __init__(self) -> None:
        self._random_bits = random.Random(0).getrandbits
        self._products: dict[tuple[int, int], int] = {}

    def unknown(self) -> int:
        """Return a value that equals no other."""
        return self._random_bits(_TAG_BITS) & ~1

    def product(self, first: int, second: int) -> int:
        """Return the AND of two values. Negations are multiplied out: (a ^ 1) b = ab ^ b."""
        a, b = first & ~1, second & ~1
        if a == b or not (a and b):
            tag = a if a == b else 0
        elif (tag := self._products.get(key := (a, b) if a < b else (b, a), 0)) == 0:
            tag = self._products[key] = self.unknown()
        if first & 1:
            tag ^= second
        return tag ^ a if second & 1 else tag

    def all_of(self, values: Iterable[int]) -> int:
        """Return the AND of any number of values."""
        result = 1
        for value in values:
            result = value if result == 1 else self.product(result, value)
        return result

    def outputs(self, graph: Graph, inputs: Sequence[int]) -> list[int]:
        """Return a graph's outputs, given its inputs."""
        values, product = [0, *inputs], self.product
        for is_and, left, right in graph.nodes[graph.inputs + 1 :]:
            a, b = values[left >> 1] ^ left & 1, values[right >> 1] ^ right & 1
            values.append(product(a, b) if is_and else a ^ b)
        return [values[literal >> 1] ^ literal & 1 for literal in graph.outputs]
