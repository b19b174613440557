"""The number of gates."""

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.clifford_t import CliffordT
from revkit_lite.ir.gate import Gate


class Gates(Objective):
    """Every gate costs 1."""

    counts_ncv_gates = True

    def toffoli(self, controls: int, free: int, all_negative: bool) -> float:
        return 1

    def gate(self, gate: Gate, width: int) -> int:
        return 1

    def program(self, program: CliffordT) -> int | None:
        return len(program)


OBJECTIVE = Gates()
