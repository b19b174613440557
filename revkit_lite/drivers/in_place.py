"""`synthesize_permutation`: a circuit for a reversible function, on its own lines."""

from collections.abc import Iterable, Iterator
from typing import Literal, get_args

import numpy as np

from revkit_lite.analysis.costs import Model, gates_cost
from revkit_lite.analysis.equivalence import confirm
from revkit_lite.analysis.goal import Goal
from revkit_lite.drivers import recipes
from revkit_lite.drivers.job import Job, check_toffoli_objective
from revkit_lite.drivers.optimize import improved
from revkit_lite.ir.arguments import as_integer, as_tuple, check_choice
from revkit_lite.ir.circuit import Circuit, distinct_names
from revkit_lite.ir.errors import RevkitError
from revkit_lite.ir.function import BooleanFunction, row_bits, table_of
from revkit_lite.ir.limits import check_limit
from revkit_lite.ir.ops import Op, gates_of
from revkit_lite.ir.tables import full_table, images_of
from revkit_lite.synthesis import decomposition, transformation
from revkit_lite.synthesis.decomposition import Images

PermutationMethod = Literal["auto", "transformation", "decomposition"]

_MAX_VARIED_LINES = 9  # up to here, several orders of lines or rows are tried
_VARIANTS = 3
_EFFORT = 2.0


def synthesize_permutation(
    images: Iterable[int] | BooleanFunction,
    *,
    method: PermutationMethod = "auto",
    objective: Model = "quantum",
) -> Circuit:
    """Return a checked circuit on n lines that sends each of the 2^n inputs i to `images[i]`.

    >>> synthesize_permutation([0, 1, 2, 7, 4, 5, 6, 3]).gates
    (toffoli(0, 1, 2),)
    """
    check_choice("method", method, get_args(PermutationMethod))
    check_toffoli_objective(objective)
    job, table = Job.checked(objective), _checked(images)
    width = row_bits("a permutation", len(table))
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
    goal = Goal(objective, width)
    makers = {"decomposition": _decomposed, "transformation": _transformed}
    results = [
        improved(
            empty.with_gates(gates_of(min(make(table, goal), key=goal.total))),
            job,
            recipes.in_place,
        )
        for name, make in makers.items()
        if name == method
        or (method == "auto" and (make is _decomposed or width <= transformation.MAX_LINES))
    ]
    best = min(results, key=lambda circuit: gates_cost(circuit.gates, width, objective))
    return confirm(BooleanFunction.from_truth_table(table.tolist(), width), best)


def _decomposed(images: Images, goal: Goal) -> Iterator[list[Op]]:
    width = goal.width
    variants = range(width + 1 if width <= _MAX_VARIED_LINES else 1)
    plans = sorted(
        (decomposition.stages_of(images, goal, v, True) for v in variants), key=lambda p: p[1]
    )
    for stages, _ in plans[:_VARIANTS]:
        yield decomposition.build(
            stages, width, width, {}, goal, _EFFORT if len(variants) > 1 else 0.5
        )


def _transformed(images: Images, goal: Goal) -> Iterator[list[Op]]:
    corners = {0, len(images) - 1, len(images) // 3} if goal.width < _MAX_VARIED_LINES else {0}
    return (transformation.transform(images, goal, corner) for corner in sorted(corners))


def _checked(images: Iterable[int] | BooleanFunction) -> Images:
    what, advice = "lines of a permutation to synthesize", "use synthesize, which adds output lines"
    if isinstance(images, BooleanFunction):
        width = images.num_inputs
        check_limit(what, width, decomposition.MAX_LINES, advice)
        table = table_of(images)
        if images.num_outputs != width or set(table.care) != {full_table(width)}:
            raise RevkitError(
                "in-place synthesis needs as many outputs as inputs, and no don't-cares; " + advice
            )
        values = tuple(images_of(table.on, width).tolist())
    else:
        if hasattr(images, "__len__"):
            check_limit(what, (len(images) - 1).bit_length(), decomposition.MAX_LINES, advice)  # type: ignore[arg-type]
        values = as_tuple("images", images)
        check_limit(what, row_bits("a permutation", len(values)), decomposition.MAX_LINES, advice)
    rows: dict[int, int] = {}
    for row, value in enumerate(values):
        image = as_integer(f"the image of {row}", value)
        if not 0 <= image < len(values):
            raise RevkitError(
                f"not a permutation: row {row} has {image}, outside 0 to {len(values) - 1}"
            )
        if rows.setdefault(image, row) != row:
            raise RevkitError(
                f"not a permutation: the value {image} is repeated, in rows {rows[image]} and {row}"
            )
    return np.array(list(rows), np.int64)
