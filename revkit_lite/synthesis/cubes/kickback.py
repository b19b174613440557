"""Signs as logic: the sign of x g(y) is g XORed into the line x, between two H gates on it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from revkit_lite.algebra.cubes import Cube, Esop, literals_of, toggle
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.ops import Op
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.cubes.exorcism import minimize

_REWRITES, _MAX_COUNTED_CUBES = 10, 400  # a short search, since `transpile` waits


class Kickback(NamedTuple):
    """Ops that flip the line of a literal. With no literal, a global sign."""

    literal: int | None
    ops: list[Op]


def kickbacks(cubes: Iterable[Cube], goal: CostGoal) -> Iterator[Kickback]:
    """Yield the parts of the sign of an XOR of cubes, for the most common literal first.

    >>> list(kickbacks([(0b111, 0b111), (0b1101, 0b1100), (0b1101, 0b1101)], CostGoal("cx", 4)))
    [Kickback(literal=2, ops=[(2, 3, 3), (2, 8, 8)])]
    """
    esop: Esop = {}
    for cube in cubes:
        toggle(esop, cube, 1)
    left = list(minimize(esop, goal.width, goal, _REWRITES * min(len(esop), _MAX_COUNTED_CUBES)))
    while counts := Counter(literal for cube in left for literal in literals_of(*cube)):
        literal = max(counts, key=counts.__getitem__)
        line = line_of(literal)
        taken = [cube for cube in left if literal in literals_of(*cube)]
        left = [cube for cube in left if literal not in literals_of(*cube)]
        yield Kickback(literal, [(line, c & ~(1 << line), o & ~(1 << line)) for c, o in taken])
    if left:
        yield Kickback(None, [])
