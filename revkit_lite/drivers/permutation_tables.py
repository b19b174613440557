"""Circuits for a permutation of few lines, by the methods that work on its table of states."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import attrs
import numpy as np

from revkit_lite.algebra.tables import from_array
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.drivers import recipes
from revkit_lite.drivers.call import CallOptions
from revkit_lite.drivers.run import improved
from revkit_lite.ir.circuit import Circuit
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


def table_circuits(
    used: Mapping[int, int], empty: Circuit, call: CallOptions, method: PermutationMethod
) -> Iterator[tuple[str, Circuit]]:
    """Yield each method's name and unchecked circuit, and at least one even past the deadline."""
    if method == "transformation":
        what, advice = 'lines for method "transformation"', 'use method "decomposition"'
        check_limit(what, empty.num_lines, transformation.MAX_LINES, advice)
    call, found = attrs.evolve(call, ancillas=0), None
    with suppress(OutOfTimeError):
        for found in _circuits(used, empty, call, method):
            yield found
    if not found:
        yield from _circuits(used, empty, call.past_the_deadline(), method)


def _circuits(
    used: Mapping[int, int], empty: Circuit, call: CallOptions, method: PermutationMethod
) -> Iterator[tuple[str, Circuit]]:
    goal = call.goal(empty.num_lines)
    for table in promising_completions(used, goal):
        for name, ops in raw_circuits(table, method, goal, call.budget):
            circuit = improved(empty.with_gates(gates_of(ops)), call, recipes.in_place)
            yield name, _mappable(_pruned(circuit, used, call), call)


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
