"""`synthesize_permutation`: a circuit for a reversible function, on its own lines."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, get_args

import attrs

from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.objectives import Model
from revkit_lite.drivers import recipes
from revkit_lite.drivers.best import Best
from revkit_lite.drivers.call import CallOptions, Effort, refusing_when_cut_off
from revkit_lite.drivers.permutation_argument import Permutation, as_function, used_states
from revkit_lite.drivers.permutation_tables import table_circuits
from revkit_lite.drivers.progress import Listener, Progress, listening
from revkit_lite.drivers.run import improved
from revkit_lite.drivers.synthesize import circuit_beside, is_small
from revkit_lite.ir.arguments import check_choice
from revkit_lite.ir.circuit import Circuit, distinct_names, with_ancillas
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import NARROW_INPUTS, BooleanFunction, words_of
from revkit_lite.ir.gate import Gate, cnot
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import CutOffError
from revkit_lite.synthesis.permutations import decomposition
from revkit_lite.synthesis.permutations.methods import PermutationMethod

if TYPE_CHECKING:
    from revkit_lite.compiler.readings import Readings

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
    end on the first lines, and all others are marked as garbage. A `method` other than "auto" needs
    a permutation of at most 16 lines, and adds none. `effort`, `time_limit` and `progress` are as
    for `optimize`.

    >>> synthesize_permutation([0, 1, 2, 7, 4, 5, 6, 3]).gates
    (toffoli(0, 1, 2),)
    >>> add = BooleanFunction.from_python(lambda x, y: (x, (x + y) % 2**32), [32, 32], [32, 32])
    >>> synthesize_permutation(add).num_lines
    64
    """
    check_choice("method", method, get_args(PermutationMethod))
    call = CallOptions.checked(objective, effort, ancillas, True, allow_garbage, 0, time_limit)
    call, is_function = call.for_toffolis().with_a_cutoff(), isinstance(images, BooleanFunction)
    is_more_than_a_table = isinstance(images, BooleanFunction) and (
        images.num_inputs > decomposition.MAX_LINES or words_of(images) is not None
    )
    with listening(progress, call.meter) as listener, refusing_when_cut_off():
        if method != "auto" or not (is_more_than_a_table or call.ancillas or call.ignore_garbage):
            return _from_table(images, call, method, listener)
        if (function := as_function(images, call.ignore_garbage)) is None:
            return Circuit(0)
        return circuit_in_place(function, call, listener, keeps_names=is_function)


def check_shape(function: BooleanFunction, call: CallOptions) -> None:
    """Raise unless a function has as many outputs as inputs, or may leave garbage."""
    if function.num_inputs != function.num_outputs and not call.ignore_garbage:
        raise RevkitError(
            f"in-place synthesis needs as many outputs as inputs, not {function.num_outputs} and "
            f"{function.num_inputs}; allow garbage, or use synthesize, which adds output lines"
        )


def circuit_in_place(
    function: BooleanFunction,
    call: CallOptions,
    listener: Listener | None = None,
    plans: Readings | None = None,
    keeps_names: bool = True,
) -> Circuit:
    """Return the best checked circuit of a function's plans, of its table, or by way of copies."""
    from revkit_lite.compiler.readings import Readings
    from revkit_lite.drivers.planning import Planning

    check_shape(function, call)
    layout = Layout("in_place", function.num_inputs, function.num_outputs, call.ignore_garbage)
    plans = Readings(function, layout, call.meter) if plans is None else plans
    planning, planned = Planning(plans, call), None
    best = _best(call, listener)
    lines = partial(_on_lines, function if keeps_names else None, layout)
    if found := planning.gates():
        best.offer("plan", planned := lines(*found))
    most = 0 if call.meter.expired() else _ALWAYS_TABULATED
    if 0 < layout.inputs <= (most if best else decomposition.MAX_LINES):
        with suppress(RevkitError):
            used, width = used_states(function)
            for name, circuit in table_circuits(used, Circuit(width), call, "auto"):
                best.offer(name, lines(circuit.gates, width))
    is_late = bool(best) and call.meter.expired()
    if layout.garbage and call.ancillas >= layout.outputs and not (is_late or planning.is_final()):
        with suppress(RevkitError, CutOffError):
            fewer = attrs.evolve(call, ancillas=call.ancillas - layout.outputs)
            beside = circuit_beside(function, fewer, False)
            swaps = (cnot(*pair) for pair in layout.swaps_down())
            best.offer("beside", lines([*beside.gates, *swaps], beside.num_lines))
    if not best:
        raise planning.refusal()
    if is_small(best.found):
        spare = attrs.evolve(call, ancillas=layout.inputs + call.ancillas - best.found.num_lines)
        recipe = recipes.in_place if layout.inputs <= NARROW_INPUTS else recipes.light
        polished = improved(best.found, spare, recipe)
        best.offer("polish", lines(polished.gates, polished.num_lines))
    if best.found is planned:
        planning.prove(listener, best.cost)
    return planning.confirmed(best.found)


def _best(call: CallOptions, listener: Listener | None) -> Best[Circuit]:
    return Best(lambda circuit: (call.cost(circuit), len(circuit)), listener)


def _from_table(
    images: Permutation, call: CallOptions, method: PermutationMethod, listener: Listener | None
) -> Circuit:
    (used, width), best = used_states(images), _best(call, listener)
    if not width:
        return Circuit(0)
    for name, circuit in table_circuits(used, _empty(images, width), call, method):
        best.offer(name, circuit)
    values = [used.get(row) for row in range(1 << width)]
    return confirm(BooleanFunction.from_truth_table(values, width), best.found)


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
