"""A table of eight bits that is the inverse in GF(256) between affine maps, in 32 ANDs.

1/x is x^16 over the norm x^17, which lies in GF(16) (Canright, "A Very Compact S-Box for AES"). The
norm takes 9 ANDs, its inverse 5, and the product 18. The affine maps are found by guessing one
value and drawing all that follows (Biryukov, De Cannière, Braeken and Preneel, "A Toolbox for
Cryptanalysis: Linear and Affine Equivalence Algorithms").
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from revkit_lite.algebra.and_networks import Pair, and_network, product_of
from revkit_lite.algebra.binary_fields import field_product
from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.table_rows import columns_of
from revkit_lite.synthesis.tensors.convolutions import field_product_steps

_FIELD, _SUBFIELD = 0x11B, 0b10011  # any others of their degrees would do
_ROWS = range(256)


class Tower(NamedTuple):
    """Each mask picks from the constant 1, the eight bits of the index, and the `ands` so far.

    Each output is an XOR of the constant and of some `products`, by its mask. Every product is of a
    parity of the index, and one of the four bits of the norm's `inverse`.
    """

    ands: list[Pair]
    inverse: list[int]
    products: list[Pair]
    outputs: list[int]


@cache
def _powers() -> list[int]:
    powers = [1]
    while len(powers) < 255:
        powers.append(field_product(powers[-1], 3, _FIELD))
    return powers


@cache
def _inverses() -> dict[int, int]:
    return {0: 0} | {x: _powers()[-k] for k, x in enumerate(_powers())}


def _extend(linear: dict[int, int], x: int, image: int) -> bool:
    """Add a value to a linear map that is one to one, or return False if it cannot have that."""
    if x not in linear and image not in linear.values():
        linear |= {x ^ old: image ^ value for old, value in linear.items()}
    return linear.get(x) == image


def _input_map(table: Sequence[int], second: int, image: int) -> dict[int, int] | None:
    """Return what follows for B, if table[x] = A(1/B(x)) and B takes 1 to 1, and `second` so."""
    inputs, outputs, inverse = {0: 0, 1: 1}, {0: 0}, _inverses()
    rows, size = {value: x for x, value in enumerate(table)}, 0
    is_right = _extend(inputs, second, image)
    while is_right and size < (size := len(inputs)):
        is_right = all(_extend(outputs, table[x], inverse[y]) for x, y in inputs.items()) and all(
            x in rows and _extend(inputs, rows[x], inverse[y]) for x, y in outputs.items()
        )
    return inputs if is_right and len(inputs) == len(_ROWS) else None


def _elements(table: Sequence[int]) -> list[int] | None:
    """Return the element that each index stands for. Only 0 is in a difference that comes twice."""
    differences = [table[x] ^ table[x ^ 1] for x in _ROWS]
    if len(counts := Counter(differences)) != len(_ROWS) // 2 - 1:
        return None
    for zero in (x for x in _ROWS if counts[differences[x]] > 2):
        centred = [table[x ^ zero] ^ table[zero] for x in _ROWS]
        # Of these, one lies in no subfield, and so generates all.
        for second, image in product((2, 4, 8, 16), _ROWS[2:]):
            if found := _input_map(centred, second, image):
                return [found[x ^ zero] for x in _ROWS]
    return None


@cache
def _coordinates() -> Span:
    """Return a basis of GF(16) times 1 and then times an element outside it."""
    for root in range(17, 255, 17):
        basis = [_powers()[root * k % 255] for k in range(5)]
        if not combination(_SUBFIELD, basis):
            break
    return Span([*basis[:4], *(field_product(x, 2, _FIELD) for x in basis[:4])])


@cache
def _small_inverse() -> list[Pair]:
    """Return five ANDs for the inverse in GF(16), on masks of 1, its four bits and those ANDs."""
    table = [
        next((y for y in range(16) if field_product(x, y, _SUBFIELD) == 1), 0) for x in range(16)
    ]
    network = and_network(4, columns_of(table, 4))
    assert network is not None
    return network.ands


@lru_cache(maxsize=64)
def tower_for(table: tuple[int, ...], width: int) -> Tower | None:
    """Return the ANDs for a table, if it is such an inverse.

    >>> tower = tower_for(tuple(_inverses()[x ^ 7] ^ 0x63 for x in range(256)), width=8)
    >>> len(tower.ands), len(tower.products)
    (14, 18)
    """
    if len(table) != len(_ROWS) or not (elements := _elements(table)):
        return None
    coordinates, known = _coordinates(), [full_table(8), *variable_tables(8)]

    def bits_of(values: Sequence[int]) -> Sequence[int]:
        return columns_of(list(map(coordinates.coordinates, values)), 8)

    def masks_of(tables: Sequence[int]) -> list[int]:
        return list(map(Span(known).coordinates, tables))

    own, logarithms = masks_of(bits_of(elements)), {x: k for k, x in enumerate(_powers())}
    halves, forms = (own[:4], own[4:]), [step.left for step in field_product_steps(4, _SUBFIELD)]
    ands = [(combination(form, halves[0]), combination(form, halves[1])) for form in forms]
    known += [product_of(pair, known) for pair in ands]
    norms = [x and _powers()[17 * logarithms[x] % 255] for x in elements]
    small = [1, *masks_of(bits_of(norms)[:4])]
    for left, right in _small_inverse():
        ands.append((combination(left, small), combination(right, small)))
        small.append(1 << len(known))
        known.append(product_of(ands[-1], known))
    inverse = masks_of(bits_of([_inverses()[norm] for norm in norms])[:4])
    products = [(combination(x, half), combination(x, inverse)) for half in halves for x in forms]
    results = Span([known[0], *(product_of(pair, known) for pair in products)])
    return Tower(ands, inverse, products, list(map(results.coordinates, columns_of(table, width))))
