"""Make the circuits that may replace one stretch: optimized, and lowered if that beats Qiskit."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import attrs

from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.natives import Decompositions, Stretch
from revkit_lite.drivers.optimize import optimized
from revkit_lite.interop.qiskit import operations_of
from revkit_lite.ir.circuit import Circuit
from revkit_lite.ir.clifford_t import WIDE
from revkit_lite.ir.gate import Gate
from revkit_lite.ir.natives import WIDE_PHASE, Native
from revkit_lite.ir.steps import steps_of
from revkit_lite.steering.budgets import Budget
from revkit_lite.steering.meter import Meter
from revkit_lite.transpiler.baseline import Baseline
from revkit_lite.transpiler.natives import append
from revkit_lite.transpiler.stretches import TakenPhases

# Qiskit's later stages take at most about this share off a lowered program.
_LATER_GAIN = 0.2
_HOPELESS = 1.5  # times Qiskit's gates, which no routing makes up for
VERSIONS = 2  # of a stretch that are routed; a third gains next to nothing
_REMEMBERED, _MAX_REMEMBERED_OPERATIONS = 128, 1000  # stretches and their length, to bound memory

_Candidate = tuple[tuple[int, ...], list[Native]]  # with its rank


@attrs.frozen
class Replacer:
    """With a `baseline`, stretches are lowered and judged against it; without, by the objective.

    `only` names the gates that may be made, for a basis in which not every gate can be spelt.
    What `is_routed` gets several replacements, for a judge that knows the chip.
    If the target's `native` gates are known, those stay, and circuits wrapped as gates are opened.
    """

    call: CallOptions
    baseline: Baseline | None = None
    only: frozenset[str] | None = None
    is_routed: bool = False
    native: frozenset[str] | None = None

    @property
    def phases(self) -> TakenPhases:
        """What a stretch may hold beside logic."""
        return "none" if self.baseline is None else "signs" if self.baseline.counts_t else "any"

    def replacements(self, stretch: Stretch, stated: Any) -> list[Any]:
        """Return `qiskit.QuantumCircuit`s like `stated`, the best first. None stands for itself."""
        if self.baseline is None:
            return [self._with_toffolis(stretch, stated)]
        if (theirs := self.baseline.cost(stated)) is None:
            return [None]
        is_short = len(stretch.operations) <= _MAX_REMEMBERED_OPERATIONS
        find: Callable[..., list[_Candidate]] = _candidates if is_short else _candidates.__wrapped__
        call = self.call
        ways = find(stretch, call.objective, call.budget, call.seed, self.is_routed)
        ours, gates = ways[0]
        if ours[0] > _HOPELESS * theirs[0]:
            return [None]
        circuits = [stated.copy_empty_like() for _ in ways]
        for circuit, (_, each) in zip(circuits, ways, strict=True):
            append(circuit, each)
        unsure = theirs <= ours or any(gate.name in (WIDE, WIDE_PHASE) for gate in gates)
        if unsure and abs(ours[0] - theirs[0]) <= _LATER_GAIN * ours[0]:
            ours = self.baseline.cost(circuits[0]) or theirs
        return circuits if ours < theirs else [None, *circuits[: self.is_routed]]

    def _with_toffolis(self, stretch: Stretch, stated: Any) -> Any:
        before = Circuit(stretch.lines, [x for x in stretch.operations if isinstance(x, Gate)])
        after, objective = optimized(before, self.call), self.call.objective
        costs = [objective.circuit(c.gates, after.num_lines) for c in (after, before)]
        cnots = [sum(len(controls) == 1 for _, controls, _ in steps_of(c)) for c in (after, before)]
        # Toffoli gates stay whole. Where CX gates count, no CNOT may then be added.
        if costs[0] >= costs[1] or (objective.saves_cx and cnots[0] > cnots[1]):
            return None
        result = stated.copy_empty_like()
        for operation, lines in operations_of(after.gates):
            result.append(operation, lines, copy=False)
        return result if self.only is None or self.only.issuperset(result.count_ops()) else None


@lru_cache(maxsize=_REMEMBERED)
def _candidates(
    stretch: Stretch, objective: Objective, budget: Budget, seed: int, is_routed: bool
) -> list[_Candidate]:
    """The circuits of one experiment mostly share their oracles, so this outlasts a call."""
    ways = Decompositions(stretch, CallOptions(objective, budget, Meter(), seed=seed), is_routed)
    return [(ways.rank(gates), gates) for gates in ways.all()[:VERSIONS]]
