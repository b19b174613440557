"""Sort Toffoli gates and phases into as few alternating layers as their order allows."""

from collections.abc import Iterable
from typing import NamedTuple

from revkit_lite.algebra.cubes import Cube, bits, cube_of
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Op, ops_of
from revkit_lite.lifting.operations import Phase

CubeAngles = list[tuple[Cube, int]]  # an angle, in exact units, on each cube


class Layer(NamedTuple):
    """Phases, and then logic."""

    phases: CubeAngles
    ops: list[Op]


def layers_of(operations: Iterable[Gate | Phase]) -> list[Layer]:
    """Put each as early as it can be. NOT gates go to the very end, and change polarities.

    >>> from revkit_lite import not_
    >>> layers_of([not_(0), Phase(5, (0, 1)), not_(0), Phase(7, (0,))])
    [Layer(phases=[((3, 2), 5), ((1, 1), 7)], ops=[])]
    """
    layers, flipped = [Layer([], [])], 0
    written: dict[int, int] = {}  # the last layer that flips each line
    read: dict[int, int] = {}

    def reach(level: int, lines: Iterable[int]) -> Layer:
        read.update({line: max(read.get(line, 0), level) for line in lines})
        if level == len(layers):
            layers.append(Layer([], []))
        return layers[level]

    for operation in operations:
        if isinstance(operation, Phase):
            care, ones = cube_of(operation.controls)
            level = 1 + max((written.get(line, -1) for line in bits(care)), default=-1)
            reach(level, bits(care)).phases.append(((care, ones ^ care & flipped), operation.angle))
            continue
        for target, care, ones in ops_of([operation]):
            if not care:
                flipped ^= 1 << target
                continue
            level = max(read.get(target, 0), *(written.get(line, 0) for line in bits(care)))
            written[target] = max(written.get(target, 0), level)
            reach(level, bits(care)).ops.append((target, care, ones ^ care & flipped))
    layers[-1].ops.extend((line, 0, 0) for line in bits(flipped))
    return layers
