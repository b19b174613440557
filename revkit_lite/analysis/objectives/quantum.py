"""Quantum cost, by RevLib's table."""

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.gate import PERES_KINDS, Gate

_PERES_COST = 4  # its NCV gates, as RevLib counts them


class Quantum(Objective):
    """RevLib prices a Fredkin gate as its three parts, so only a Peres gate saves."""

    counts_ncv_gates = True
    paying_kinds = PERES_KINDS

    def toffoli(self, controls: int, free: int, all_negative: bool) -> int:
        surcharge = min(controls, 2)
        if controls <= 3:
            base = (1, 1, 5, 13)[controls]
        elif free >= controls - 2:
            base = 12 * controls - 22
        elif free == 0 or controls == 4:
            base = (2 << controls) - 3
        else:
            base, surcharge = {5: 52, 6: 80, 7: 100}.get(controls, 24 * controls - 64), 4
        return base + (surcharge if all_negative else 0)

    def gate(self, gate: Gate, width: int) -> float:
        return _PERES_COST if gate.kind in PERES_KINDS else super().gate(gate, width)


OBJECTIVE = Quantum()
