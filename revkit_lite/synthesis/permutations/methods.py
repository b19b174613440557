"""Each method for a permutation, as the best raw circuit that it offers."""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.spans import transposed
from revkit_lite.ir.ops import Op
from revkit_lite.steering.budgets import XOR_AMPLE, XOR_BRIEF, Budget
from revkit_lite.steering.goal import CostGoal
from revkit_lite.synthesis.permutations import decomposition, fewest_toffolis, transformation
from revkit_lite.synthesis.permutations.decomposition import Images
from revkit_lite.synthesis.permutations.linear import cnot_circuit
from revkit_lite.synthesis.permutations.unused_states import affine_completion, completed

PermutationMethod = Literal["auto", "transformation", "decomposition"]

_MAX_VARIED_LINES = 9  # up to here, several completions, and orders of lines or rows, are tried
_COMPLETIONS = 3  # each is synthesized in full


def promising_completions(used: Mapping[int, int], goal: CostGoal) -> list[Images]:
    """Return the ways to fill in the unused states that are worth synthesizing."""
    tables = completed(used, goal.width, goal)
    if len(tables) > 1:
        tables.sort(key=lambda table: decomposition.stages_of(table, goal, 0, False)[1])
    return tables[: _COMPLETIONS if goal.width <= _MAX_VARIED_LINES else 1]


def raw_circuits(
    images: Images, method: PermutationMethod, goal: CostGoal, budget: Budget
) -> Iterator[tuple[str, list[Op]]]:
    """Yield the name and the best circuit of each method that applies."""
    width, tries_all = goal.width, method == "auto" and budget.searches
    if affine_completion(dict(enumerate(images.tolist())), width) is not None:
        rows = transposed((images[1 << np.arange(width)] ^ images[0]).tolist())
        yield "linear", [*cnot_circuit(rows), *((line, 0, 0) for line in bits(int(images[0])))]
    if method != "transformation":
        yield "decomposition", min(_decomposed(images, goal, budget), key=goal.total)
    if method == "transformation" or (tries_all and width <= transformation.MAX_LINES):
        corners = {0, len(images) - 1, len(images) // 3} if width < _MAX_VARIED_LINES else {0}
        options = (transformation.transform(images, goal, corner) for corner in sorted(corners))
        yield "transformation", min(options, key=goal.total)
    # On its widest permutations that search is slow, and pays only if Toffoli gates are counted.
    widest = fewest_toffolis.MAX_LINES - (not goal.objective.free_linear)
    searched = tries_all and 3 < width <= widest
    if searched and (ops := fewest_toffolis.fewest_toffolis(images, goal, budget)):
        yield "fewest_toffolis", ops


def _decomposed(images: Images, goal: CostGoal, budget: Budget) -> Iterator[list[Op]]:
    varied = goal.width <= _MAX_VARIED_LINES and budget.searches
    xor = XOR_AMPLE if varied else XOR_BRIEF
    for stages, _ in decomposition.ranked_plans(images, goal, varied, True)[: budget.plans]:
        yield decomposition.build(stages, goal.width, goal.width, {}, goal, xor)
