"""What Qiskit itself would make of a circuit, which a replacement has to beat."""

import threading
from functools import lru_cache
from typing import Any

import attrs

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.clifford_t import T_GATES

CX_BASIS = ("cx", "u")
_CONTROL_FLOW = ("if_else", "while_loop", "for_loop", "switch_case", "box")


@attrs.frozen
class Rival:
    """Qiskit's preset pipeline with all qubits coupled. It counts T gates if the basis has them."""

    level: int = 3
    basis: tuple[str, ...] = CX_BASIS
    starts_at_zero: bool = False
    hls_config: Any = None

    @property
    def counts_t(self) -> bool:
        """Whether T gates come before CX gates."""
        return self.basis != CX_BASIS

    def key(self, t_gates: int, cx_gates: int) -> tuple[int, ...]:
        """Return what is least for the best circuit."""
        return (t_gates, cx_gates) if self.counts_t else (cx_gates,)

    def cost(self, circuit: Any) -> tuple[int, ...] | None:
        """Return the key of a `qiskit.QuantumCircuit` once it is transpiled, if it can be.

        It cannot with a gate that only the user's machine knows, or one that lacks its ancillas.
        """
        try:
            return self.key(*_counts(_pipeline(self, threading.get_ident()).run(circuit)))
        except import_extra("qiskit", "qiskit").QiskitError:
            return None


@lru_cache(maxsize=8)
def _pipeline(rival: Rival, thread: int) -> Any:
    """Qiskit's passes keep state while they run, so each thread has its own."""
    return import_extra("qiskit", "qiskit").generate_preset_pass_manager(
        rival.level,
        basis_gates=[*rival.basis, *_CONTROL_FLOW],
        qubits_initially_zero=rival.starts_at_zero,
        hls_config=rival.hls_config,
        seed_transpiler=0,
    )


def _counts(circuit: Any) -> tuple[int, int]:
    """Count the T gates and the two-qubit gates, also inside control flow."""
    names = circuit.count_ops()
    t_gates = sum(names.get(name, 0) for name in T_GATES)
    cx_gates = circuit.num_nonlocal_gates()
    if not names.keys().isdisjoint(_CONTROL_FLOW):
        for instruction in circuit.data:
            for block in getattr(instruction.operation, "blocks", ()):
                inner_t, inner_cx = _counts(block)
                t_gates, cx_gates = t_gates + inner_t, cx_gates + inner_cx
    return t_gates, cx_gates
