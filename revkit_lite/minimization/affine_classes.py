"""Circuits of few ANDs for functions of up to six inputs, one for each affine class.

f and g are in one class if f(Ax ^ b) ^ g(x) is affine, and then they need equally many ANDs
(Turan and Peralta, "The Multiplicative Complexity of Boolean Functions on Four and Five
Variables"). The catalogue for k ANDs is made on first use, by drawing circuits of k ANDs from a
fixed seed and keeping one for each signature. It meets every class of five inputs.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from revkit_lite.algebra.spans import Span, combination
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.steering.meter import Meter

Tables = NDArray[np.uint64]
Product = tuple[int, int]  # the tables of an AND's operands, which lie in the span before it

# Circuits drawn for each number of ANDs, by the number of inputs.
_DRAWS = {4: (20, 200, 600), 5: (20, 300, 3000, 9000), 6: (20, 400, 8000, 70_000, 160_000)}
_DENSITIES = (0.14, 0.2, 0.3, 0.5)  # sparse operands reach the classes with much symmetry
_KEPT = 2  # circuits for each signature, since two classes can share one
_MATCHING_STEPS = 1500  # a match is mostly found early, and a miss only costs ANDs
_BATCH = 4096  # tables at a time, to bound the memory
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


@cache
def walsh_matrix(count: int) -> NDArray[np.float32]:
    """Return the signs of all parities on all rows. Sums of so few are exact in floating point."""
    rows = np.arange(1 << count)
    return np.where(np.bitwise_count(rows[:, None] & rows) & 1, -1, 1).astype(np.float32)


def as_bits(tables: Tables, count: int) -> NDArray[np.uint8]:
    """Return each table as a row of zeros and ones."""
    return np.unpackbits(
        tables.view(np.uint8).reshape(-1, 8), axis=1, count=1 << count, bitorder="little"
    )


def _colours(bits: NDArray[np.uint8], count: int) -> NDArray[np.uint32]:
    """Give each direction a number that affine changes carry along, from the Walsh spectrum."""
    walsh = walsh_matrix(count)
    power = np.square((1 - 2 * bits.astype(np.float32)) @ walsh)
    correlation = np.abs(power @ walsh).astype(np.uint32)
    refined = np.abs(np.sqrt(power) @ walsh).astype(np.uint32)  # all exact in 24 bits
    mixed = correlation * np.uint32(40503) + refined
    mixed *= np.uint32(2654435761)
    colours: NDArray[np.uint32] = (mixed ^ mixed >> np.uint32(15)) * np.uint32(2246822519)
    return colours


def signatures(bits: NDArray[np.uint8], count: int) -> Tables:
    """Return a number for each function, the same within a class and rarely across classes."""
    colours = _colours(bits, count)
    sums: Tables = (colours ^ colours >> np.uint32(13)).sum(axis=1, dtype=np.uint64)
    return sums * _SCRAMBLE


class _Catalogue(NamedTuple):
    signatures: Tables  # in order
    tables: Tables
    operands: Tables  # by circuit, AND and side


@cache
def _catalogue(count: int, ands: int) -> _Catalogue:
    size, rng = _DRAWS[count][ands - 1], np.random.PCG64(count * 8 + ands)
    full = np.uint64(full_table(count))
    thresholds = (np.resize(_DENSITIES, size) * 256).astype(np.uint8)

    def draw(limit: NDArray[np.uint8] | int) -> NDArray[np.bool_]:
        return rng.random_raw(size // 8 + 1).view(np.uint8)[:size] < limit

    signals = [np.full(size, table, np.uint64) for table in variable_tables(count)]
    operands = np.zeros((size, ands, 2), np.uint64)
    for gate, side in np.ndindex(ands, 2):
        first = rng.random_raw(size) % np.uint64(len(signals))
        operand = full * draw(128)
        for index, signal in enumerate(signals):
            operand ^= signal * (draw(thresholds) | (first == index))
        operands[:, gate, side] = operand
        signals += [operands[:, gate, 0] & operand] * side
    tables = signals[-1].copy()
    for signal in signals[count:-1]:
        tables ^= signal * draw(100)
    batches = (as_bits(tables[at : at + _BATCH], count) for at in range(0, size, _BATCH))
    marks = np.concatenate([signatures(bits, count) for bits in batches])
    order = np.argsort(marks, kind="stable")
    kept = np.concatenate(
        [order[:_KEPT], order[_KEPT:][marks[order[_KEPT:]] != marks[order[:-_KEPT]]]]
    )
    return _Catalogue(marks[kept], tables[kept], operands[kept])


def likely_ands(bits: NDArray[np.uint8], count: int, most: int) -> NDArray[np.int64]:
    """Guess each function's ANDs from its signature alone; `most` if it is not met below that."""
    marks, found = signatures(bits, count), np.full(len(bits), most)
    for ands in range(min(most - 1, len(_DRAWS[count])), 0, -1):
        known = _catalogue(count, ands).signatures
        found[known[np.searchsorted(known, marks) % len(known)] == marks] = ands
    found[marks == signatures(np.zeros((1, 1 << count), np.uint8), count)] = 0
    return found


def from_catalogue(table: int, count: int, sizes: range) -> list[Product] | None:
    """Return the fewest products, of a number in `sizes`, whose span holds a table.

    >>> len(from_catalogue(0xFF00F0F0 & 0xCCCCCCCC ^ 0xAAAAAAAA & 0x0F0F0F0F, 5, range(1, 5)))
    3
    """
    bits = as_bits(np.array([table], np.uint64), count)
    mark = signatures(bits, count)[0]
    for ands in range(max(sizes.start, 1), min(sizes.stop, len(_DRAWS[count]) + 1)):
        catalogue = _catalogue(count, ands)
        start = int(catalogue.signatures.searchsorted(mark))
        for index in range(start, min(start + _KEPT, len(catalogue.tables))):
            if catalogue.signatures[index] != mark:
                break
            if inputs := _matched(table, int(catalogue.tables[index]), count):
                return _on_inputs(catalogue.operands[index].tolist(), inputs, count)
    return None


def _on_inputs(products: Sequence[Sequence[int]], inputs: list[int], count: int) -> list[Product]:
    """Return the same circuit with other tables for its inputs."""
    full = full_table(count)
    span, signals, result = Span([full, *variable_tables(count)]), [full, *inputs], []
    for left, right in products:
        a, b = (combination(span.coordinates(operand), signals) for operand in (left, right))
        span.add(left & right)
        signals.append(a & b)
        result.append((a, b))
    return result


def _shifts(table: int, count: int) -> list[int]:
    """Return the tables of f(x ^ v) for every v."""
    shifts = [table]
    for variable, upper in enumerate(variable_tables(count)):
        step = 1 << variable
        shifts += [(each & upper) >> step | (each << step) & upper for each in shifts]
    return shifts


def _matched(table: int, model: int, count: int) -> list[int] | None:
    """Find affine inputs on which `model` is `table` but for affine terms, by backtracking.

    A is chosen a column at a time. All offsets b are tried at once, as the bits of one mask.
    """
    own, theirs = _colours(as_bits(np.array([table, model], np.uint64), count), count).tolist()
    shifts, full, meter = _shifts(table, count), full_table(count), Meter(steps=_MATCHING_STEPS)
    by_colour: dict[int, list[int]] = {}
    for direction in sorted(range(1, 1 << count), key=int.bit_count):
        by_colour.setdefault(own[direction], []).append(direction)
    span, points = Span(), [0]
    for direction in sorted(range(1, 1 << count), key=lambda d: len(by_colour.get(theirs[d], ()))):
        if span.add(direction):
            points += [point ^ direction for point in points]
    values = [full * (model >> point & 1) for point in points]

    def extended(images: list[int], offsets: int) -> tuple[list[int], int] | None:
        size = len(images)
        if size == len(points):
            return images, offsets
        for column in by_colour.get(theirs[points[size]], ()):
            if column in images or meter.is_spent():
                continue
            meter.spend(1)
            slope, left = shifts[column] ^ table ^ values[size] ^ values[0], offsets
            for index, image in enumerate(images):
                left &= ~(
                    shifts[image ^ column]
                    ^ shifts[image]
                    ^ values[size + index]
                    ^ values[index]
                    ^ slope
                )
                if not left or own[image ^ column] != theirs[points[size + index]]:
                    break
            else:
                if found := extended(images + [image ^ column for image in images], left):
                    return found
        return None

    if (found := extended([0], full)) is None:
        return None
    offset, inputs = (found[1] & -found[1]).bit_length() - 1, [0] * count
    sources = {image ^ offset: point for image, point in zip(found[0], points, strict=True)}
    for variable in range(count):
        origin = sources[0] >> variable & 1
        mask = sum(((sources[1 << k] >> variable & 1) ^ origin) << k for k in range(count))
        inputs[variable] = combination(mask, variable_tables(count)) ^ full * origin
    return inputs
