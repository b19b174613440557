"""Decide a miter by a binary decision diagram for each line.

That suits what sampling cannot see and algebra cannot match: comparisons and sums of any width.
"""

from collections.abc import Sequence

from revkit_lite.algebra.cubes import mask_of, scatter_bits
from revkit_lite.algebra.decision_diagram import Diagram, UndecidedError
from revkit_lite.analysis.proof.miter import Miter
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.steps import Step
from revkit_lite.ir.verdict import Verdict, proved, refuted, undecided


def by_diagram(miter: Miter, budget: int) -> Verdict:
    """Prove or refute within `budget` steps. Lines are ordered as the gates first meet them.

    >>> by_diagram(Miter([(2, (0, ~1, 2), 3)], [], (None,) * 4, (3,)), 99).counterexample
    5
    """
    if miter.has_v:
        return undecided("V gates have no decision diagram")
    steps = (*miter.left, *miter.right)
    met = dict.fromkeys(line_of(x) for _, controls, target in steps for x in (*controls, target))
    order = [line for line in met if miter.constants[line] is None]
    diagram, starts = Diagram(budget), [value or FALSE for value in miter.constants]
    for level, line in enumerate(order):
        starts[line] = diagram.vertex(level, FALSE, TRUE)
    try:
        left, right = (_run(diagram, side, list(starts)) for side in (miter.left, miter.right))
        for line in miter.observed:
            if left[line] != right[line]:
                levels = diagram.true_levels(diagram.apply(False, left[line], right[line]))
                ones = mask_of(k for k, value in enumerate(miter.constants) if value)
                return refuted(scatter_bits(mask_of(levels), order) | ones)
    except UndecidedError:
        return undecided("the decision diagram grew too large")
    return proved("both sides have the same decision diagrams")


def _run(diagram: Diagram, steps: Sequence[Step], held: list[int]) -> list[int]:
    for _, controls, target in steps:
        fires = TRUE
        for control in controls:
            fires = diagram.apply(True, fires, held[line_of(control)] ^ (control < 0))
        held[target] = diagram.apply(False, held[target], fires)
    return held
