"""Layers of gates on disjoint lines."""

from collections.abc import Sequence
from itertools import chain
from operator import itemgetter

from revkit_lite.algebra.cubes import bits
from revkit_lite.analysis.objectives.gates import Gates
from revkit_lite.ir.clifford_t import CliffordT, depth
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.ops import Op

# Depth is no sum over gates. Passes pay 1 for a gate, and so much for each control and each layer.
_CONTROL_PRICE, _LAYER_PRICE = 0.25, 4.0
_LAYER_REACH = 64  # how many layers back a gate looks for a gap


class _Depth(Gates):
    counts_ncv_gates = False

    def toffoli(self, controls: int, free: int, all_negative: bool) -> float:
        return 1 + _CONTROL_PRICE * controls

    def correction(self, ops: Sequence[Op]) -> float:
        return _LAYER_PRICE * max(_layers(ops), default=0)

    def circuit(self, gates: Sequence[Gate], width: int) -> int:
        layers = [0] * width
        for gate in gates:
            lines = gate.lines
            layer = 1 + max([layers[line] for line in lines])
            for line in lines:
                layers[line] = layer
        return max(layers, default=0)

    def program(self, program: CliffordT) -> int:
        return depth(program)

    def arranged(self, ops: list[Op]) -> list[Op]:
        return [op for _, op in sorted(zip(_layers(ops), ops, strict=True), key=itemgetter(0))]


def _layers(ops: Sequence[Op]) -> list[int]:
    """Give each op the earliest layer that is free on its lines and after what it depends on."""
    last_read: dict[int, int] = {}
    last_write: dict[int, int] = {}
    busy, layers = [0], []
    for target, care, _ in ops:
        lines = care | 1 << target
        floors = chain((last_write.get(line, 0) for line in bits(care)), [last_read.get(target, 0)])
        layer = max(max(floors) + 1, len(busy) - _LAYER_REACH)
        while layer < len(busy) and busy[layer] & lines:
            layer += 1
        busy += [0] * (layer + 1 - len(busy))
        busy[layer] |= lines
        last_write[target] = max(last_write.get(target, 0), layer)
        for line in bits(care):
            last_read[line] = max(last_read.get(line, 0), layer)
        layers.append(layer)
    return layers


OBJECTIVE = _Depth()
