"""The options that all optimizing entry points share, and the circuit that they finally return."""

from __future__ import annotations

import random
import time
from collections.abc import Sequence

import attrs

from revkit_lite.algebra.cubes import mask_of
from revkit_lite.analysis.costs import Model, check_model, gates_cost
from revkit_lite.analysis.marks import trusted_garbage
from revkit_lite.ir.arguments import as_count, as_integer, check_seconds
from revkit_lite.ir.circuit import Circuit, with_ancillas
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.gate import V_KINDS, Gate, moved
from revkit_lite.ir.limits import MAX_LINES
from revkit_lite.passes.context import PassContext
from revkit_lite.steering.goal import CostGoal


@attrs.frozen
class CallOptions:
    """Checked options. `deadline` is a reading of `time.monotonic`."""

    objective: Model
    ancillas: int = 0
    assume_constants: bool = False
    ignore_garbage: bool = False
    seed: int = 0
    deadline: float | None = None

    @classmethod
    def checked(
        cls,
        objective: Model,
        ancillas: int = 0,
        assume_constants: bool = False,
        ignore_garbage: bool = False,
        seed: int = 0,
        time_limit: float | None = None,
    ) -> CallOptions:
        """Validate a caller's arguments, and start the clock if there is a limit."""
        check_model(objective, "objective")
        check_seconds("time_limit", time_limit)
        deadline = None if time_limit is None else time.monotonic() + time_limit
        ancillas, seed = as_count("ancillas", ancillas), as_integer("seed", seed)
        return cls(
            objective, ancillas, bool(assume_constants), bool(ignore_garbage), seed, deadline
        )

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
        goal = CostGoal(self.objective, width, self.deadline, max_controls)
        return PassContext(goal, known, garbage, kinds, 1.0, random.Random(self.seed))

    def usable_ancillas(self, width: int, longest_product: int) -> int:
        """Return how many of the allowed lines could be of use: two for each literal."""
        return max(min(self.ancillas, 2 * longest_product, MAX_LINES - width), 0)


def check_toffoli_objective(objective: Model) -> None:
    """Refuse the one model that cannot price Toffoli gates."""
    if objective == "two_qubit":
        raise RevkitError('the objective "two_qubit" is for NCV circuits; give it to to_ncv')


def on_fewest_lines(
    circuit: Circuit, gates: Sequence[Gate], added: int, objective: Model
) -> Circuit:
    """Return `circuit` with new gates, and only those of the added lines that lower its cost.

    A line that no gate touches can still do so, because wide gates are priced by the free lines.
    """
    if not added:
        return circuit.with_gates(gates)
    base = circuit.num_lines
    used = sorted({line for gate in gates for line in gate.lines if line >= base})
    lines = {old: new for new, old in enumerate([*range(base), *used])}
    target = gates_cost(gates, base + added, objective)
    packed = (
        gates if used == list(range(base, base + len(used))) else [moved(g, lines) for g in gates]
    )
    low, high = len(used), added
    if gates_cost(packed, base + high, objective) > target:
        return with_ancillas(circuit, added).with_gates(gates)
    while low < high:
        middle = (low + high) // 2
        low, high = (
            (low, middle)
            if gates_cost(packed, base + middle, objective) <= target
            else (middle + 1, high)
        )
    return with_ancillas(circuit, high).with_gates(packed)
