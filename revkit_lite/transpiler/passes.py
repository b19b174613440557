"""The `TransformationPass` that rewrites the stretches of logic and phases in a quantum circuit."""

from functools import cache
from typing import TYPE_CHECKING, Any

from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.ir.arguments import import_extra

if TYPE_CHECKING:  # the rest of this folder is loaded on first use, like the formats
    from revkit_lite.transpiler.chip import Chip
    from revkit_lite.transpiler.replacing import Replacer

FITS = "revkit_fits"  # the property that says that the circuit needs no routing


def qiskit_pass(*, objective: Model = "quantum", effort: Effort = 1, seed: int = 0) -> Any:
    """Return a `TransformationPass` that keeps the unitary, and leaves other instructions alone.

    Run it before layout and routing: its gates may join any qubits of a stretch. With
    `objective="cx"` it also takes in diagonal gates, and lowers a stretch if that takes fewer CX
    gates than Qiskit would. The other objectives give Toffoli gates, judged by that alone.

    >>> import qiskit
    >>> circuit = qiskit.QuantumCircuit(3)
    >>> _ = circuit.h(0), circuit.ccx(0, 1, 2), circuit.ccx(0, 1, 2, ctrl_state=0b01)
    >>> [instruction.name for instruction in qiskit_pass(objective="cx")(circuit).data]
    ['h', 'cx']
    """
    from revkit_lite.transpiler.baseline import Baseline
    from revkit_lite.transpiler.replacing import Replacer

    call = CallOptions.checked(objective, effort, seed=seed).for_toffolis()
    return pass_class()(Replacer(call, Baseline() if call.objective.saves_cx else None))


@cache
def pass_class() -> Any:
    """Define the class on first use, because its base comes from an optional extra."""
    from revkit_lite.transpiler.arithmetic import without_wide_comparators
    from revkit_lite.transpiler.rewriting import DagRewriter

    base = import_extra("qiskit.transpiler", "qiskit").TransformationPass

    class OptimizeReversible(base):  # type: ignore[misc,valid-type]
        def __init__(self, replacer: "Replacer", chip: "Chip | None" = None) -> None:
            super().__init__()
            self._replacer, self._chip = replacer, chip

        def run(self, dag: Any) -> Any:
            if baseline := self._replacer.baseline:
                dag = without_wide_comparators(dag, baseline.starts_at_zero)
            if self._chip is None:
                return DagRewriter(self._replacer).rewritten(dag)
            dag, self.property_set[FITS] = self._chip.chosen(dag)
            return dag

        def __reduce__(self) -> tuple[Any, ...]:  # Qiskit sends passes to other processes
            return _revived, (self._replacer, self._chip)

    return OptimizeReversible


def _revived(replacer: "Replacer", chip: "Chip | None" = None) -> Any:
    return pass_class()(replacer, chip)
