"""What Qiskit itself would make of a circuit, which a replacement has to beat."""

import threading
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from revkit_lite.ir.arguments import import_extra
from revkit_lite.ir.clifford_t import T_GATES

CX_BASIS = ("cx", "u")
CONTROL_FLOW = ("if_else", "while_loop", "for_loop", "switch_case", "box")


@attrs.frozen
class Baseline:
    """Qiskit's preset pipeline with all qubits coupled. It counts T gates if the basis has them."""

    level: int = 3
    basis: tuple[str, ...] = CX_BASIS
    starts_at_zero: bool = False
    hls_config: Any = None

    @property
    def counts_t(self) -> bool:
        """Whether T gates come before CX gates."""
        return self.basis != CX_BASIS

    def cost(self, circuit: Any) -> tuple[int, ...] | None:
        """Return what is least for the best `qiskit.QuantumCircuit`, if it can be transpiled."""
        if (result := run_or_none(_pipeline(self, threading.get_ident()), circuit)) is None:
            return None
        counts = counts_of(result)
        return counts if self.counts_t else (counts.cx_gates,)

    def opened(self, circuit: Any, basis: tuple[str, ...]) -> Any:
        """Return a circuit in another basis, with nothing optimized, or None."""
        plain = attrs.evolve(self, level=0, basis=basis)
        return run_or_none(_pipeline(plain, threading.get_ident()), circuit)


def run_or_none(pipeline: Any, circuit: Any) -> Any:
    """A pipeline fails on a gate that only the user's machine knows, or that lacks its ancillas."""
    try:
        return pipeline.run(circuit)
    except import_extra("qiskit", "qiskit").QiskitError:
        return None


@lru_cache(maxsize=8)
def _pipeline(baseline: Baseline, thread: int) -> Any:
    """Qiskit's passes keep state while they run, so each thread has its own."""
    return import_extra("qiskit", "qiskit").generate_preset_pass_manager(
        baseline.level,
        basis_gates=[*baseline.basis, *CONTROL_FLOW],
        qubits_initially_zero=baseline.starts_at_zero,
        hls_config=baseline.hls_config,
        seed_transpiler=0,
    )


class Counts(NamedTuple):
    """Any gate on two qubits counts as a CX gate."""

    t_gates: int
    cx_gates: int


def counts_of(circuit: Any) -> Counts:
    """Count the gates of a transpiled circuit, also inside control flow."""
    names = circuit.count_ops()
    t_gates = sum(names.get(name, 0) for name in T_GATES)
    cx_gates = circuit.num_nonlocal_gates()
    if not names.keys().isdisjoint(CONTROL_FLOW):
        for instruction in circuit.data:
            for block in getattr(instruction.operation, "blocks", ()):
                inner_t, inner_cx = counts_of(block)
                t_gates, cx_gates = t_gates + inner_t, cx_gates + inner_cx
    return Counts(t_gates, cx_gates)
