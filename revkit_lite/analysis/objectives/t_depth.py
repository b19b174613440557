"""Layers of T gates. In a circuit each Toffoli gate of two controls counts as three."""

from collections.abc import Sequence

from revkit_lite.analysis.objectives.toffoli import Toffoli
from revkit_lite.ir.clifford_t import T_GATES, CliffordT, depth
from revkit_lite.ir.gate import Gate

_LAYERS = 3  # of a Toffoli gate without ancillas


class _TDepth(Toffoli):
    by_lowering = saves_layers = True

    def circuit(self, gates: Sequence[Gate], width: int) -> float:
        levels = [0.0] * width
        for gate in gates:
            level = max([levels[line] for line in gate.lines]) + _LAYERS * self.gate(gate, width)
            for line in gate.lines:
                levels[line] = level
        return round(max(levels, default=0))

    def program(self, program: CliffordT) -> int:
        return depth(program, T_GATES)


OBJECTIVE = _TDepth()
