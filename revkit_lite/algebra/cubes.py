"""Cubes (products of literals) as pairs of bit masks, and XORs of them."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

# (care, ones): the variables that the cube reads, and those among them that must be 1.
Cube = tuple[int, int]
# An exclusive sum of products for several outputs: each cube, with the mask of its outputs.
Esop = dict[Cube, int]

ALWAYS: Cube = (0, 0)


@lru_cache(maxsize=1 << 12)
def bits(mask: int) -> tuple[int, ...]:
    """Return the positions of the ones in `mask`, lowest first."""
    positions = []
    while mask:
        top = mask.bit_length() - 1
        positions.append(top)
        mask ^= 1 << top
    return tuple(reversed(positions))


def mask_of(positions: Iterable[int]) -> int:
    """Return the mask with a one at each position."""
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def lowest(mask: int) -> int:
    """Return the position of the lowest one: negation flips every bit above it."""
    return (mask & -mask).bit_length() - 1


def cube_of(literals: Iterable[int]) -> Cube:
    """Return the cube of signed literals, each `variable` or `~variable`."""
    care = ones = 0
    for literal in literals:
        if literal >= 0:
            ones |= 1 << literal
        else:
            care |= 1 << ~literal
    return care | ones, ones


def literals_of(care: int, ones: int) -> tuple[int, ...]:
    """Return a cube's signed literals, in the order of their variables."""
    if care == ones:
        return bits(care)
    return tuple([line if ones >> line & 1 else ~line for line in bits(care)])


def product(first: Cube, second: Cube) -> Cube | None:
    """Return the AND of two cubes, or None if they contradict each other."""
    if first[0] & second[0] & (first[1] ^ second[1]):
        return None
    return first[0] | second[0], first[1] | second[1]


def merge_adjacent_cubes(first: Cube, second: Cube) -> Cube | None:
    """Return the one cube equal to `first ^ second`, if they differ on a single variable.

    Cx ^ Cx' = C and C ^ Cx = Cx' (Rahman and Rice, templates 1, 3 and 6).
    """
    care_change = first[0] ^ second[0]
    change = care_change | (first[1] ^ second[1])
    if change.bit_count() != 1:
        return None
    if care_change:
        return first[0] | change, (first[1] | second[1]) ^ change
    return first[0] ^ change, first[1] & ~change


def toggle(esop: Esop, cube: Cube, outputs: int) -> None:
    """XOR `cube` into the given outputs, in place."""
    remaining = esop.pop(cube, 0) ^ outputs
    if remaining:
        esop[cube] = remaining


def restricted(esop: Esop, outputs: int) -> Esop:
    """Return the part of `esop` that feeds the given outputs."""
    return {cube: mask & outputs for cube, mask in esop.items() if mask & outputs}


def variables_of(esop: Esop) -> int:
    """Return the mask of the variables that any cube reads."""
    mask = 0
    for care, _ in esop:
        mask |= care
    return mask


def outputs_of(esop: Esop) -> int:
    """Return the mask of the outputs that any cube feeds."""
    mask = 0
    for outputs in esop.values():
        mask |= outputs
    return mask


def gather_bits(mask: int, positions: Iterable[int]) -> int:
    """Return the bits of `mask` at `positions`, packed from bit 0 up."""
    return sum((mask >> position & 1) << index for index, position in enumerate(positions))


def scatter_bits(mask: int, positions: tuple[int, ...] | list[int]) -> int:
    """Move bit i of `mask` to `positions[i]`: the inverse of `gather_bits`."""
    result = 0
    for index in bits(mask):
        result |= 1 << positions[index]
    return result


_Item = TypeVar("_Item")


def connected_parts(items: Iterable[_Item], lines_of: Callable[[_Item], int]) -> list[list[_Item]]:
    """Split items into parts that share no line. Items that share a line keep their order."""
    parts: dict[int, list[_Item]] = {}
    for item in items:
        lines = lines_of(item)
        joined = sorted((mask for mask in parts if mask & lines), key=lambda m: -len(parts[m]))
        members = parts.pop(joined[0]) if joined else []
        for mask in joined:
            lines |= mask
            members += parts.pop(mask, [])
        members.append(item)
        parts[lines] = members
    return list(parts.values())
