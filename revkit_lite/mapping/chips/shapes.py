"""Connected parts of a chip, what it costs to gather a parity on them, and where qubits start."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.cubes import bits, gather_bits, mask_of
from revkit_lite.ir.natives import Native

MAX_QUBITS = 16  # the tables have a row for each set of qubits
_SEEDS, _SHAPES = 24, 4  # a chip repeats itself, and each shape takes a search
_FADING = 0.93  # of a gate's say in the placement, against that of the gate before


@attrs.frozen(slots=False)
class Shape:
    """A connected graph, as the mask of each wire's neighbours."""

    neighbours: tuple[int, ...]

    @cached_property
    def moves(self) -> NDArray[np.intp]:
        """The control and the target of each possible CX gate."""
        pairs = [(a, b) for a, mask in enumerate(self.neighbours) for b in bits(mask)]
        return np.array(pairs, np.intp).reshape(-1, 2)

    @cached_property
    def costs(self) -> NDArray[np.int8]:
        """The CX gates that gather each set of wires on one: an edge of its tree, or two at a gap.

        >>> int(Shape((0b010, 0b101, 0b010)).costs[0b101])
        3
        """
        width = len(self.neighbours)
        masks, around = np.arange(1 << width, dtype=np.int32), np.zeros(1, np.int32)
        for mask in self.neighbours:
            around = np.concatenate([around, around | mask])
        reached, sizes = masks & -masks, np.bitwise_count(masks).astype(np.int8)
        for _ in range(width):
            reached |= around[reached] & masks
        trees = np.where(reached == masks, sizes, np.int8(width))
        for wire in range(width):
            halves = trees.reshape(-1, 2, 1 << wire)
            np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 0])
        return np.asarray(np.maximum(2 * trees - sizes - 1, 0), np.int8)

    @cached_property
    def distances(self) -> NDArray[Any]:
        """The edges between each two wires."""
        wires = 1 << np.arange(len(self.neighbours))
        return np.asarray((self.costs[wires[:, None] | wires] + 1) // 2, float)


def part_of(chip: Sequence[int], wires: Sequence[int]) -> Shape | None:
    """Return the shape of some wires, if they are connected. `chip` has masks of neighbours."""
    neighbours, reached = tuple(gather_bits(chip[wire], wires) for wire in wires), 1
    for _ in wires:
        reached |= mask_of(other for wire in bits(reached) for other in bits(neighbours[wire]))
    return _shared(neighbours) if reached.bit_count() == len(wires) else None


@lru_cache(maxsize=32)
def _shared(neighbours: tuple[int, ...]) -> Shape:
    return Shape(neighbours)


@lru_cache(maxsize=64)
def parts_of(chip: tuple[int, ...], size: int) -> list[Shape]:
    """Return a few connected parts of one size that differ, grown outwards or along a path.

    >>> star = (0b1110, 0b0001, 0b0001, 0b0001)
    >>> [len(shape.moves) for shape in parts_of(star, 3)]
    [4]
    """
    found: dict[tuple[int, ...], list[int]] = {}
    for seed in sorted(range(len(chip)), key=lambda wire: -chip[wire].bit_count())[:_SEEDS]:
        for outwards in (True, False):
            if wires := _grown(chip, seed, size, outwards):
                degrees = sorted((chip[wire] & mask_of(wires)).bit_count() for wire in wires)
                found.setdefault(tuple(degrees), wires)
    best = sorted(found, key=lambda degrees: (-sum(degrees), -sum(d * d for d in degrees)))
    chosen = dict.fromkeys(best[: _SHAPES - 1] + best[-1:])
    return [shape for key in chosen if (shape := part_of(chip, found[key]))]


def _grown(chip: Sequence[int], seed: int, size: int, outwards: bool) -> list[int]:
    wires = [seed]
    while len(wires) < size:
        taken = mask_of(wires)
        near = [x for wire in wires[:: 1 if outwards else -1] for x in bits(chip[wire] & ~taken)]
        if not near:
            return []
        wires.append(max(near, key=lambda wire: (chip[wire] & taken).bit_count()))
    return wires


class Placements(NamedTuple):
    """Lists of each qubit's wire, the best first, and the weighted length of its gates."""

    places: list[list[int]]
    price: float


def placements(gates: Sequence[Native], shape: Shape, count: int) -> Placements:
    """Return placements that keep the gates short, the early ones above all.

    From random lists, the best exchange of two qubits is made until none gains.

    >>> from revkit_lite.ir.clifford_t import Statement
    >>> gates = [Statement("cx", (0, 1)), Statement("cx", (0, 2))]
    >>> placements(gates, Shape((0b010, 0b101, 0b010)), 4).places[0][0]
    1
    """
    width, pairs = len(shape.neighbours), [g.qubits for g in gates if len(g.qubits) == 2]
    weights = np.zeros((width, width))
    for position, pair in enumerate(pairs):
        weights[pair] += _FADING**position + 2 / len(pairs)
    weights += weights.T
    rng, rows = np.random.default_rng(0), np.arange(count)
    places = rng.permuted(np.tile(np.arange(width), (count, 1)), axis=1)
    while True:
        apart = shape.distances[places[:, :, None], places[:, None, :]]
        moved = weights @ apart
        own = np.einsum("kii->ki", moved)
        change = moved - own[:, :, None] + weights * apart
        change = (change + change.transpose(0, 2, 1)).reshape(count, -1)
        first, second = np.divmod(change.argmin(axis=1), width)
        if change.min() > -1e-9:
            prices = own.sum(axis=1)
            return Placements(places[np.argsort(prices, kind="stable")].tolist(), prices.min())
        second = np.where(change.min(axis=1) > -1e-9, first, second)
        places[rows, first], places[rows, second] = places[rows, second], places[rows, first]
