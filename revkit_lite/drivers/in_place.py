"""`synthesize_permutation`: a circuit for a reversible function, on its own lines."""

from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import suppress
from typing import Literal, get_args

import numpy as np

from revkit_lite.algebra.cubes import bits, mask_of
from revkit_lite.algebra.tables import from_array, images_of
from revkit_lite.analysis.costs import Model, counts_toffolis, gates_cost
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.simulation.sampling import Sample
from revkit_lite.drivers import recipes
from revkit_lite.drivers.call import CallOptions, check_toffoli_objective
from revkit_lite.drivers.optimize import Effort, improved
from revkit_lite.drivers.progress import PassReport, Progress, listening
from revkit_lite.ir.arguments import as_integer, as_tuple, by_position, check_choice, number_repr
from revkit_lite.ir.circuit import Circuit, distinct_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, table_of
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import Op, gates_of, ops_of
from revkit_lite.ir.table_rows import row_bits, rows_for
from revkit_lite.passes.garbage import without_unnoticed
from revkit_lite.steering.goal import CostGoal, OutOfTimeError
from revkit_lite.synthesis.permutations import decomposition, fewest_toffolis, transformation
from revkit_lite.synthesis.permutations.decomposition import Images
from revkit_lite.synthesis.permutations.linear import cnot_circuit
from revkit_lite.synthesis.permutations.transpositions import without_full_gates
from revkit_lite.synthesis.permutations.unused_states import affine_completion, completed

PermutationMethod = Literal["auto", "transformation", "decomposition"]

Permutation = Iterable[int | None] | Mapping[int, int | None] | BooleanFunction

_MAX_VARIED_LINES = 9  # up to here, several orders of lines or rows are tried
_VARIANTS = 3
_EFFORT = 2.0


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
    check_toffoli_objective(objective)
    check_choice("effort", effort, recipes.RECIPES)
    call = CallOptions.checked(objective, time_limit=time_limit)
    used, width = _checked(images)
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
    goal, results, costs = CostGoal(objective, width, call.deadline), [], list[float]()
    with listening(progress) as listener, suppress(OutOfTimeError):
        for table in _promising(used, goal):
            for name, ops in _starts(table, method, goal, effort):
                circuit = improved(empty.with_gates(gates_of(ops)), call, recipes.IN_PLACE[effort])
                results.append(_mappable(_pruned(circuit, used, call), call))
                costs.append(gates_cost(results[-1].gates, width, objective))
                if listener:
                    listener(PassReport(name, min(costs[:-1] or costs), min(costs)))
    if not results:
        images = (
            images if isinstance(images, BooleanFunction) else [*map(used.get, range(1 << width))]
        )
        return synthesize_permutation(images, method=method, objective=objective, effort=0)
    best = min(zip(costs, results, strict=True), key=lambda pair: (pair[0], len(pair[1])))[1]
    values = [used.get(row) for row in range(1 << width)]
    return confirm(BooleanFunction.from_truth_table(values, width), best)


def _promising(used: Mapping[int, int], goal: CostGoal) -> list[Images]:
    """Return the completions that are worth synthesizing."""
    tables = completed(used, goal.width, goal)
    if len(tables) > 1:
        tables.sort(key=lambda table: decomposition.stages_of(table, goal, 0, False)[1])
    return tables[: _VARIANTS if goal.width <= _MAX_VARIED_LINES else 1]


def _starts(
    images: Images, method: PermutationMethod, goal: CostGoal, effort: int
) -> Iterator[tuple[str, list[Op]]]:
    """Yield the name and the best circuit of each method that applies."""
    width = goal.width
    if affine_completion(dict(enumerate(images.tolist())), width) is not None:
        columns = (images[1 << np.arange(width)] ^ images[0]).tolist()
        rows = [mask_of(j for j in range(width) if columns[j] >> i & 1) for i in range(width)]
        yield "linear", [*cnot_circuit(rows), *((line, 0, 0) for line in bits(int(images[0])))]
    if method != "transformation":
        yield "decomposition", min(_decomposed(images, goal, effort), key=goal.total)
    if method == "transformation" or (
        method == "auto" and effort and width <= transformation.MAX_LINES
    ):
        yield "transformation", min(_transformed(images, goal), key=goal.total)
    searched = counts_toffolis(goal.model) or width < fewest_toffolis.MAX_LINES
    searched &= method == "auto" and effort > 0 and 3 < width <= fewest_toffolis.MAX_LINES
    if searched and (ops := fewest_toffolis.fewest_toffolis(images, goal, effort)):
        yield "fewest_toffolis", ops


def _mappable(circuit: Circuit, call: CallOptions) -> Circuit:
    """Where Toffoli gates are counted, leave `to_nct` a line to borrow if the parity allows it."""
    ops = ops_of(circuit.gates)
    if (
        not counts_toffolis(call.objective)
        or (paired := without_full_gates(ops, circuit.num_lines)) == ops
    ):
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
    ops = without_unnoticed(
        ops_of(circuit.gates), sample, lines, CostGoal(call.objective, len(lines))
    )
    shorter = improved(circuit.with_gates(gates_of(ops)), call, recipes.light)
    return min(circuit, shorter, key=lambda c: gates_cost(c.gates, len(lines), call.objective))


def _decomposed(images: Images, goal: CostGoal, effort: int) -> Iterator[list[Op]]:
    width = goal.width
    varied = width <= _MAX_VARIED_LINES and effort > 0
    plans = decomposition.ranked_plans(images, goal, varied, True)
    for stages, _ in plans[: _VARIANTS * max(effort, 1)]:
        yield decomposition.build(stages, width, width, {}, goal, _EFFORT if varied else 0.5)


def _transformed(images: Images, goal: CostGoal) -> Iterator[list[Op]]:
    corners = {0, len(images) - 1, len(images) // 3} if goal.width < _MAX_VARIED_LINES else {0}
    return (transformation.transform(images, goal, corner) for corner in sorted(corners))


def _values(images: Permutation) -> tuple[int | None, ...]:
    what, advice = "lines of a permutation to synthesize", "use synthesize, which adds output lines"
    if isinstance(images, BooleanFunction):
        width = images.num_inputs
        check_limit(what, width, decomposition.MAX_LINES, advice)
        table = table_of(images)
        if images.num_outputs != width or len(set(table.care)) > 1:
            raise RevkitError(
                "in-place synthesis needs as many outputs as inputs, and no don't-cares but whole "
                f"rows; {advice}"
            )
        values = images_of(table.on, width).tolist()
        return tuple(v if table.care[0] >> row & 1 else None for row, v in enumerate(values))
    if isinstance(images, Mapping):
        states = [*images, *(image for image in images.values() if image is not None)]
        width = rows_for("a state of a permutation", states)
        check_limit(what, width, decomposition.MAX_LINES, advice)
        return by_position("images", images, [None] * (1 << width))
    if isinstance(images, Sized):
        check_limit(what, (len(images) - 1).bit_length(), decomposition.MAX_LINES, advice)
    listed = as_tuple("images", images)
    check_limit(what, row_bits("a permutation", len(listed)), decomposition.MAX_LINES, advice)
    return listed


def _checked(images: Permutation) -> tuple[dict[int, int], int]:
    """Return the image of each state that is used, and the number of lines."""
    values = _values(images)
    rows: dict[int, int] = {}
    for row, value in enumerate(values):
        if value is None:
            continue
        image = as_integer(f"the image of {row}", value)
        if not 0 <= image < len(values):
            raise RevkitError(
                f"not a permutation: row {row} has {number_repr(image)}, outside 0 to "
                f"{len(values) - 1}"
            )
        if rows.setdefault(image, row) != row:
            raise RevkitError(
                f"not a permutation: the value {image} is repeated, in rows {rows[image]} and {row}"
            )
    return {row: image for image, row in rows.items()}, row_bits("a permutation", len(values))
