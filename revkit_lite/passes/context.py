"""What every pass is told besides its ops."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping

import attrs

from revkit_lite.ir.gate import Kind
from revkit_lite.ir.ops import Op
from revkit_lite.steering.budgets import PassBudget
from revkit_lite.steering.goal import CostGoal


@attrs.frozen
class PassContext:
    """The objective, the freedoms that the caller granted, and how hard to try.

    `known` has the starting values that may be relied on, `garbage` is the mask of the outputs
    that may change, and `kinds` are the gates besides Toffoli that the result may hold.
    """

    goal: CostGoal
    known: Mapping[int, int] = attrs.Factory(dict)
    garbage: int = 0
    kinds: frozenset[Kind] = frozenset()
    budget: PassBudget = attrs.Factory(PassBudget)
    rng: random.Random = attrs.Factory(lambda: random.Random(0))

    @property
    def width(self) -> int:
        """How many lines there are."""
        return self.goal.width

    def inside(self) -> PassContext:
        """Return the context for a stretch in the middle, which must be kept exactly."""
        return attrs.evolve(self, known={}, garbage=0)


Pass = Callable[[list[Op], PassContext], list[Op]]
