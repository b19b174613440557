"""A planner for few ancillas. It erases what a word was made from, and computes that again later.

That is one round of the pebbling of Bennett, "Time/Space Trade-offs for Reversible Computation".
"""

import math
from collections.abc import Iterable

from revkit_lite.compiler.dataflow.graph import NOTHING, Dataflow
from revkit_lite.compiler.stage3_schedule.planning import Planner, operands_of
from revkit_lite.compiler.stage3_schedule.steps import Drop, Plan
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter


def planned_frugally(
    dataflow: Dataflow, layout: Layout, meter: Meter | None = None, erases_all: bool = False
) -> Plan | None:
    """Return a plan, unless it would erase nothing early.

    It erases only the operands of what it computes, unless it `erases_all` that those were made
    from too. Then the gates can grow with the square of the steps.

    >>> dataflow = Dataflow(4)
    >>> a, b, c, d = dataflow.inputs
    >>> dataflow.outputs = [dataflow.and_(dataflow.and_(dataflow.and_(a, b), c), d)]
    >>> plan = planned_frugally(dataflow, Layout("oracle", 4, 1))
    >>> sum(hasattr(step, "action") for step in plan.steps)
    7
    """
    planner = _FrugalPlanner(dataflow, layout, meter, recomputes=True)
    planner.erases_all = erases_all
    plan = planner.plan()
    return plan if planner.has_erased else None


class _FrugalPlanner(Planner):
    erases_all = has_erased = False

    def _provide(self, literals: Iterable[int], allowance: float) -> bool:
        if (wanted := self._wanted(literals := list(literals), allowance)) is None:
            return False
        results, kept = self._dataflow.results, self._makers(literals)
        # Results that have been asked for whole are about to be undone, which takes their operands.
        for index in kept & self._ready:
            kept |= self._makers(operands_of(self._pending[index]))
        goals = sorted(kept.intersection(wanted))
        passing = {k for k in wanted if k not in kept and not self._wires.mention(results[k])}
        if not self.erases_all:
            passing &= self._makers(x for k in goals for x in operands_of(self._pending[k]))
        last_use = {k: goal for goal in goals for k in self._wanted(results[goal], math.inf) or ()}
        for goal in goals:
            self._compute(self._wanted(results[goal], math.inf) or ())
            for index in sorted((k for k in passing if last_use.get(k) == goal), reverse=True):
                self._erase(index)
        return super()._provide(literals, math.inf)

    def _erase(self, index: int) -> None:
        operation, self.has_erased = self._pending[index], True
        wires = self._wires_to_undo(index, candidate := operation.candidates[0])
        if candidate.action is not NOTHING:
            self._act(operation, candidate, wires, undoes=True)
        self._copy(candidate.host, wires)
        self._wires.steps += map(Drop, wires)
