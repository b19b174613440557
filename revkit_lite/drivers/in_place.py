"""`synthesize_permutation`: a circuit for a reversible function, on its own lines."""

from collections.abc import Mapping
from contextlib import suppress
from typing import get_args

import attrs
import numpy as np

from revkit_lite.algebra.tables import from_array
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.objectives import Model
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.drivers import recipes
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort
from revkit_lite.drivers.permutation_argument import Permutation, used_states
from revkit_lite.drivers.progress import Progress, listening
from revkit_lite.drivers.run import improved
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.circuit import Circuit, distinct_names
from revkit_lite.ir.function import BooleanFunction
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import gates_of, ops_of
from revkit_lite.passes.garbage import without_unnoticed
from revkit_lite.steering.meter import Meter, OutOfTimeError
from revkit_lite.synthesis.permutations import transformation
from revkit_lite.synthesis.permutations.methods import (
    PermutationMethod,
    promising_completions,
    raw_circuits,
)
from revkit_lite.synthesis.permutations.transpositions import without_full_gates


def synthesize_permutation(
    images: Permutation,
    *,
    method: PermutationMethod = "auto",
    objective: Model = "quantum",
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return a checked circuit on n lines that sends each of the 2^n inputs i to `images[i]`.

    A state whose image is None, or that a mapping lacks, is unused and goes where that is cheap.
    `effort`, `time_limit` and `progress` are as for `optimize`.

    >>> synthesize_permutation([0, 1, 2, 7, 4, 5, 6, 3]).gates
    (toffoli(0, 1, 2),)
    """
    check_choice("method", method, get_args(PermutationMethod))
    call = CallOptions.checked(objective, effort, time_limit=time_limit).for_toffolis()
    used, width = used_states(images)
    if method == "transformation":
        what = 'lines for method "transformation"'
        check_limit(what, width, transformation.MAX_LINES, 'use method "decomposition"')
    if not width:
        return Circuit(0)
    empty = Circuit(width)
    if isinstance(images, BooleanFunction):
        names = images.input_names
        empty = Circuit(
            width,
            names=distinct_names(names),
            input_labels=names,
            output_labels=images.output_names,
        )

    def try_methods(call: CallOptions) -> None:
        goal = call.goal(width)
        for table in promising_completions(used, goal):
            for name, ops in raw_circuits(table, method, goal, call.budget):
                circuit = improved(empty.with_gates(gates_of(ops)), call, recipes.in_place)
                best.offer(name, _mappable(_pruned(circuit, used, call), call))

    with listening(progress) as listener:
        best = Best[Circuit](lambda circuit: (call.cost(circuit), len(circuit)), listener)
        with suppress(OutOfTimeError):
            try_methods(call)
        if not best:
            try_methods(call.past_the_deadline())
    values = [used.get(row) for row in range(1 << width)]
    return confirm(BooleanFunction.from_truth_table(values, width), best.found)


def _mappable(circuit: Circuit, call: CallOptions) -> Circuit:
    """Where Toffoli gates are counted, leave `to_nct` a line to borrow if the parity allows it."""
    ops = ops_of(circuit.gates)
    paired = without_full_gates(ops, circuit.num_lines) if call.objective.free_linear else ops
    if paired == ops:
        return circuit
    narrower = max(circuit.num_lines - 2, *(care.bit_count() for _, care, _ in paired))
    return improved(circuit.with_gates(gates_of(paired)), call, recipes.light, None, narrower)


def _pruned(circuit: Circuit, used: Mapping[int, int], call: CallOptions) -> Circuit:
    """Drop the gates and controls that matter only on unused states."""
    lines = range(circuit.num_lines)
    if len(used) == 1 << len(lines):
        return circuit
    rows = np.array(list(used), np.int64)
    sample = Sample([from_array(rows >> line & 1) for line in lines], len(rows))
    goal = attrs.evolve(call, meter=Meter()).goal(len(lines))  # a found circuit must not be lost
    ops = without_unnoticed(ops_of(circuit.gates), sample, lines, goal)
    shorter = improved(circuit.with_gates(gates_of(ops)), call, recipes.light)
    return min(circuit, shorter, key=call.cost)
