"""CX gates: for a circuit, of each gate alone as Qiskit opens it, borrowing the free lines."""

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.clifford_t import CX_GATES, CliffordT, count
from revkit_lite.ir.gate import PERES_KINDS, V_KINDS, Gate

_PERES_CX = 5  # it hides its CNOT


class _Cx(Objective):
    saves_cx = True
    paying_kinds = frozenset()  # lowering finds that saving, however the gates are written

    def toffoli(self, controls: int, free: int, all_negative: bool) -> int:
        if controls <= 3:
            return (0, 1, 6, 14)[controls]
        if free >= controls - 2 or (free and controls == 4):
            return 8 * controls - 12
        return 12 * controls - 18 if free else max(36, 44 * controls - 140)

    def gate(self, gate: Gate, width: int) -> float:
        if gate.kind in V_KINDS:
            return 2 * len(gate.controls)
        return _PERES_CX if gate.kind in PERES_KINDS else super().gate(gate, width)

    def program(self, program: CliffordT) -> int:
        return count(program.statements, CX_GATES)


OBJECTIVE = _Cx()
