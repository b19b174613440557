"""`synthesize_permutation`: a circuit for a reversible function, on its own lines."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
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
from revkit_lite.drivers.permutation_argument import Permutation, as_function, used_states
from revkit_lite.drivers.progress import Listener, Progress, listening
from revkit_lite.drivers.run import improved
from revkit_lite.drivers.synthesize import circuit_beside, is_small
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.circuit import Circuit, distinct_names, with_ancillas
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, words_of
from revkit_lite.ir.gate import Gate, cnot
from revkit_lite.ir.layout import Layout
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import gates_of, ops_of
from revkit_lite.ir.steps import steps_of
from revkit_lite.passes.garbage import without_unnoticed
from revkit_lite.steering.meter import Meter, OutOfTimeError
from revkit_lite.synthesis.permutations import decomposition, transformation
from revkit_lite.synthesis.permutations.methods import (
    PermutationMethod,
    promising_completions,
    raw_circuits,
)
from revkit_lite.synthesis.permutations.transpositions import without_full_gates

_ALWAYS_TABULATED = 10  # lines, up to which a table is synthesized even if a plan fits


def synthesize_permutation(
    images: Permutation,
    *,
    method: PermutationMethod = "auto",
    objective: Model = "quantum",
    ancillas: int = 0,
    allow_garbage: bool = False,
    effort: Effort = 1,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Circuit:
    """Return a checked circuit on which line i starts as input i, and ends as output i.

    `images` has the image of each of 2^n states, or is a function of any width. A state whose image
    is None, or that a mapping lacks, is unused and goes where that is cheap. Up to `ancillas` added
    lines start and end as 0. With `allow_garbage`, the function need not be one to one: its outputs
    end on the first lines, and all others are marked as garbage. `effort`, `time_limit` and
    `progress` are as for `optimize`.

    >>> synthesize_permutation([0, 1, 2, 7, 4, 5, 6, 3]).gates
    (toffoli(0, 1, 2),)
    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> synthesize_permutation(add).num_lines
    64
    """
    check_choice("method", method, get_args(PermutationMethod))
    call = CallOptions.checked(objective, effort, ancillas, True, allow_garbage, 0, time_limit)
    with listening(progress) as listener:
        return circuit_in_place(images, call.for_toffolis(), method, listener)


def check_shape(function: BooleanFunction, call: CallOptions) -> None:
    """Raise unless a function has as many outputs as inputs, or may leave garbage."""
    if function.num_inputs != function.num_outputs and not call.ignore_garbage:
        raise RevkitError(
            f"in-place synthesis needs as many outputs as inputs, not {function.num_outputs} and "
            f"{function.num_inputs}; allow garbage, or use synthesize, which adds output lines"
        )


def circuit_in_place(
    images: Permutation,
    call: CallOptions,
    method: PermutationMethod = "auto",
    listener: Listener | None = None,
) -> Circuit:
    """Return what `synthesize_permutation` does."""
    best = Best[Circuit](lambda circuit: (call.cost(circuit), len(circuit)), listener)
    is_function = isinstance(images, BooleanFunction)
    has_more = isinstance(images, BooleanFunction) and (
        images.num_inputs > decomposition.MAX_LINES or words_of(images) is not None
    )
    if method != "auto" or not (has_more or call.ancillas or call.ignore_garbage):
        return _from_table(images, call, method, best)
    from revkit_lite.analysis.layout_check import confirm_steps
    from revkit_lite.drivers.planning import Planning

    function = as_function(images, call.ignore_garbage)
    if function is None:
        return Circuit(0)
    check_shape(function, call)
    layout = Layout("in_place", function.num_inputs, function.num_outputs, call.ignore_garbage)
    planning, planned = Planning(function, layout, call, listener), None
    lines = partial(_on_lines, function if is_function else None, layout)
    if found := planning.gates():
        best.offer("plan", planned := lines(*found))
    if layout.inputs <= (_ALWAYS_TABULATED if best else decomposition.MAX_LINES):
        with suppress(RevkitError):
            _from_table(function, call, method, best, lambda gates: lines(gates, layout.inputs))
    if layout.garbage and call.ancillas >= layout.outputs and not planning.is_final():
        with suppress(RevkitError):
            best.offer("beside", lines(*_moved_down(function, call)))
    if not best:
        raise planning.refusal()
    if is_small(best.found):
        spare = attrs.evolve(call, ancillas=layout.inputs + call.ancillas - best.found.num_lines)
        recipe = recipes.in_place if layout.inputs <= NARROW_INPUTS else recipes.light
        polished = improved(best.found, spare, recipe)
        best.offer("polish", lines(polished.gates, polished.num_lines))
    if best.found is planned:
        planning.report(best.cost)
    else:
        confirm_steps(function, layout, steps_of(best.found.gates), best.found.num_lines)
    return best.found


def _on_lines(
    named: BooleanFunction | None, layout: Layout, gates: Sequence[Gate], width: int
) -> Circuit:
    """Return gates as a circuit with the marks of a layout, and the names of a function."""
    circuit = with_ancillas(_empty(named, layout.inputs), width - layout.inputs)
    rest, kept = width - layout.outputs, circuit.output_labels[: layout.outputs]
    labels = (named.output_names if named else kept) + ("g" if layout.garbage else "0",) * rest
    garbage = [False] * layout.outputs + [layout.garbage] * rest
    return attrs.evolve(circuit, gates=gates, output_labels=labels, garbage=garbage)


def _empty(images: Permutation | None, width: int) -> Circuit:
    if not isinstance(images, BooleanFunction):
        return Circuit(width)
    names = images.input_names
    outputs = images.output_names if images.num_outputs == width else names
    return Circuit(width, names=distinct_names(names), input_labels=names, output_labels=outputs)


def _moved_down(function: BooleanFunction, call: CallOptions) -> tuple[list[Gate], int]:
    """Write the outputs beside the inputs, and swap them onto the first lines."""
    inputs, outputs = function.num_inputs, function.num_outputs
    beside = circuit_beside(function, attrs.evolve(call, ancillas=call.ancillas - outputs), False)
    pairs = [(line, inputs + line) for line in range(outputs if inputs else 0)]
    swaps = [cnot(*pair) for a, b in pairs for pair in ((a, b), (b, a), (a, b))]
    return [*beside.gates, *swaps], beside.num_lines


def _from_table(
    images: Permutation,
    call: CallOptions,
    method: PermutationMethod,
    best: Best[Circuit],
    marked: Callable[[Sequence[Gate]], Circuit] | None = None,
) -> Circuit:
    """Offer the circuits of the methods for a table of states, and return the best so far."""
    used, width = used_states(images)
    if method == "transformation":
        what = 'lines for method "transformation"'
        check_limit(what, width, transformation.MAX_LINES, 'use method "decomposition"')
    if not width:
        return Circuit(0)
    empty, call = _empty(images, width), attrs.evolve(call, ancillas=0)

    def try_methods(call: CallOptions) -> None:
        goal = call.goal(width)
        for table in promising_completions(used, goal):
            for name, ops in raw_circuits(table, method, goal, call.budget):
                circuit = improved(empty.with_gates(gates_of(ops)), call, recipes.in_place)
                circuit = _mappable(_pruned(circuit, used, call), call)
                best.offer(name, marked(circuit.gates) if marked else circuit)

    with suppress(OutOfTimeError):
        try_methods(call)
    if not best:
        try_methods(call.past_the_deadline())
    if marked:  # the caller goes on, and checks what it ends with
        return best.found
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
