"""The options that all optimizing entry points share, and the circuit that they finally return."""

from __future__ import annotations

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import attrs

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.analysis.marks import trusted_garbage
from revkit_lite.analysis.objectives import Model, objective_of
from revkit_lite.analysis.objectives.objective import Objective
from revkit_lite.ir.arguments import as_count, as_integer, check_choice, check_seconds
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.errors import LimitError, RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, moved
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.passes.context import PassContext
from revkit_lite.steering.budgets import BUDGETS, Budget
from revkit_lite.steering.goal import CostGoal
from revkit_lite.steering.meter import GRACE, CutOffError, Meter

Effort = Literal[0, 1, 2]


@attrs.frozen
class CallOptions:
    """A caller's arguments, as the objects that they stand for. Below here, nothing has a level."""

    objective: Objective
    budget: Budget
    meter: Meter
    ancillas: int = 0
    assume_constants: bool = False
    ignore_garbage: bool = False
    seed: int = 0

    @classmethod
    def checked(
        cls,
        objective: Model,
        effort: Effort = 1,
        ancillas: int = 0,
        assume_constants: bool = False,
        ignore_garbage: bool = False,
        seed: int = 0,
        time_limit: float | None = None,
    ) -> CallOptions:
        """Validate a caller's arguments, and start the clock if there is a limit."""
        check_choice("effort", effort, BUDGETS)
        check_seconds("time_limit", time_limit)
        return cls(
            objective_of(objective),
            BUDGETS[effort],
            Meter(None if time_limit is None else time.monotonic() + time_limit),
            as_count("ancillas", ancillas),
            bool(assume_constants),
            bool(ignore_garbage),
            as_integer("seed", seed),
        )

    def for_toffolis(self) -> CallOptions:
        """Return these options, unless their objective cannot price Toffoli gates."""
        if self.objective.by_pair:
            raise RevkitError('the objective "two_qubit" is for NCV circuits; give it to to_ncv')
        return self

    def past_the_deadline(self) -> CallOptions:
        """Return the options under which a first circuit is still finished, as fast as can be."""
        meter = Meter(cutoff=self.meter.cutoff, pulse=self.meter.pulse)
        return attrs.evolve(self, budget=BUDGETS[0], meter=meter)

    def with_a_cutoff(self) -> CallOptions:
        """Return the options for a synthesizer, which has no circuit to fall back on."""
        if (deadline := self.meter.deadline) is None:
            return self
        return attrs.evolve(self, meter=attrs.evolve(self.meter, cutoff=deadline + GRACE))

    def up_to_its_effort(self) -> list[CallOptions]:
        """Return these options, and then the same with each lower effort."""
        budgets = list(BUDGETS.values())
        lower = budgets[: budgets.index(self.budget)]
        return [self, *(attrs.evolve(self, budget=budget) for budget in reversed(lower))]

    def cost(self, circuit: Circuit) -> float:
        """Price a circuit by the objective."""
        return self.objective.circuit(circuit.gates, circuit.num_lines)

    def goal(self, width: int, max_controls: int | None = None) -> CostGoal:
        """Return the prices of ops on so many lines."""
        return CostGoal(self.objective, width, self.meter, max_controls)

    def context(
        self, circuit: Circuit, added: int = 0, max_controls: int | None = None
    ) -> PassContext:
        """Return what the passes may do to `circuit` with `added` more lines."""
        width = circuit.num_lines + added
        known = dict.fromkeys(range(circuit.num_lines, width), 0)
        if self.assume_constants:
            known |= {i: value for i, value in enumerate(circuit.constants) if value is not None}
        marks = trusted_garbage(circuit) if self.ignore_garbage else ()
        garbage = mask_of(line for line, mark in enumerate(marks) if mark)
        kinds = frozenset({gate.kind for gate in circuit.gates} - {"toffoli"} - V_KINDS)
        goal = self.goal(width, max_controls)
        return PassContext(
            goal, known, garbage, kinds, self.budget.passes, random.Random(self.seed)
        )

    def usable_ancillas(self, width: int, longest_product: int) -> int:
        """Return how many of the allowed lines could be of use: two for each literal."""
        return max(min(self.ancillas, 2 * longest_product, MAX_LINES - width), 0)


@contextmanager
def refusing_when_cut_off() -> Iterator[None]:
    """Tell the caller why a synthesis that was cut off has no result."""
    try:
        yield
    except CutOffError:
        raise LimitError(
            f"no circuit was found within time_limit and {GRACE} more seconds; allow more time "
            "or more ancillas"
        ) from None


def on_fewest_lines(
    circuit: Circuit, gates: Sequence[Gate], added: int, objective: Objective
) -> Circuit:
    """Return `circuit` with new gates, and only those of the added lines that lower its cost.

    A line that no gate touches can still do so, because wide gates are priced by the free lines.
    """
    if not added:
        return circuit.with_gates(gates)
    base = circuit.num_lines
    used = sorted({line for gate in gates for line in gate.lines if line >= base})
    lines = {old: new for new, old in enumerate([*range(base), *used])}
    target = objective.circuit(gates, base + added)
    packed = (
        gates if used == list(range(base, base + len(used))) else [moved(g, lines) for g in gates]
    )
    low, high = len(used), added
    if objective.circuit(packed, base + high) > target:
        return with_ancillas(circuit, added).with_gates(gates)
    while low < high:
        middle = (low + high) // 2
        low, high = (
            (low, middle)
            if objective.circuit(packed, base + middle) <= target
            else (middle + 1, high)
        )
    return with_ancillas(circuit, high).with_gates(packed)
