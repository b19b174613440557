"""Quantum cost, with an adjacent Toffoli gate and CNOT that form a Peres gate priced as one."""

from collections.abc import Sequence

from revkit_lite.analysis.objectives.quantum import Quantum
from revkit_lite.ir.gate import Gate


class _QuantumPeres(Quantum):
    peres_saving = 2  # apart they cost 6

    def circuit(self, gates: Sequence[Gate], width: int) -> float:
        return super().circuit(gates, width) - self.peres_saving * _peres_pairs(gates)


def _form_peres(first: Gate, second: Gate) -> bool:
    wide, narrow = (first, second) if len(first.controls) == 2 else (second, first)
    return (
        first.kind == second.kind == "toffoli"
        and len(narrow.controls) == 1
        and narrow.controls[0] >= 0
        and wide.controls == tuple(sorted(narrow.controls + narrow.targets))
    )


def _peres_pairs(gates: Sequence[Gate]) -> int:
    pairs, position = 0, 1
    while position < len(gates):
        paired = _form_peres(gates[position - 1], gates[position])
        pairs += paired
        position += 1 + paired
    return pairs


OBJECTIVE = _QuantumPeres()
