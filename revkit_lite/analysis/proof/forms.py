"""Tell values that are equal by their form alone, in one pass and however rarely they are 1.

A value is an XOR of inputs and products. Each of those gets a random tag of 128 bits, and an XOR
gets the XOR of its tags, with the constant 1 in the lowest bit. Equal tags are equal values,
but for a chance of 2^-127 that does not depend on the function. Unequal tags show nothing.
"""

import random
from collections.abc import Sequence

from revkit_lite.algebra.literals import image_of
from revkit_lite.ir.graph import Graph

_TAG_BITS = 128  # so that two forms never share a tag by chance


class ProductForms:
    """The products met so far.

    >>> forms = ProductForms()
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
        key = (first, second) if first < second else (second, first)
        if (tag := self._products.get(key)) is None:
            a, b = first & ~1, second & ~1
            if first & 1 or second & 1:
                tag = self.product(a, b) ^ (second if first & 1 else 0) ^ (a if second & 1 else 0)
            else:
                tag = a if a == b else self.unknown() if a and b else 0
            self._products[key] = tag
        return tag

    def outputs(self, graph: Graph, inputs: Sequence[int]) -> list[int]:
        """Return a graph's outputs, given its inputs."""
        values, product = [0, *inputs], self.product
        for is_and, left, right in graph.nodes[graph.inputs + 1 :]:
            a, b = image_of(values, left), image_of(values, right)
            values.append(product(a, b) if is_and else a ^ b)
        return [image_of(values, literal) for literal in graph.outputs]
