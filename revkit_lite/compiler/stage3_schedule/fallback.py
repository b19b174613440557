"""A planner with two more means, for when the plain one is stuck.

It computes what it can of the operations that are still to be undone, which uncovers the bits that
they were XORed into. And it inverts small clusters.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

from revkit_lite.compiler.dataflow.graph import Dataflow, Decomposition, Operation
from revkit_lite.compiler.stage3_schedule.clusters import inverses
from revkit_lite.compiler.stage3_schedule.planning import Planner, operands_of
from revkit_lite.compiler.stage3_schedule.steps import Plan
from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter


def planned_by_fallback(dataflow: Dataflow, layout: Layout, meter: Meter | None = None) -> Plan:
    """Return a plan, or raise a `StuckError` that names the operations in the way."""
    return _FallbackPlanner(dataflow, layout, meter, recomputes=True).plan()


class _FallbackPlanner(Planner):
    def _last_resort(self, turns: Sequence[int]) -> bool:
        return self._uncover() or self._invert(turns)

    def _uncover(self) -> bool:
        """Compute the results that the wires hold only in XORs with other bits."""
        before = len(self._wires.steps)
        for index in sorted(self._pending):
            if self._wires.mention(results := self._dataflow.results[index]):
                self._provide(results, math.inf)
        return len(self._wires.steps) > before

    def _invert(self, turns: Sequence[int]) -> bool:
        """Get back what some clusters read. Undo each before the next, so that they share lines."""
        dataflow, before = self._dataflow, len(self._wires.steps)

        def gates(indices: Iterable[int]) -> list[int]:
            return [x for index in indices for x in dataflow.results[index] if x in dataflow.gates]

        seeds = (gate for gate in gates(turns) if dataflow.makers[gate] in self._ready)
        for inverse in inverses(dataflow, self._wires, gates(self._pending), seeds):
            waiting, name = (
                [dataflow.makers[x] for x in inverse.gates],
                f"{len(inverse.known)} bits",
            )
            last = dataflow.operations[waiting[0]]
            self._look_up(last._replace(name=f"a part of {name}"), inverse)
            while left := [index for index in waiting if index in self._ready]:
                if not sum([self._undo(index, math.inf) for index in left]):
                    break
        return len(self._wires.steps) > before

    def _obstacles(self) -> frozenset[str]:
        """Name the last operations on words that have no host to turn back into, or the latest."""
        found: dict[int, Operation] = {}
        seen, waiting = set(self._ready), list(self._ready)
        while waiting:
            operation = self._pending[index := waiting.pop()]
            if self._dataflow.results[index][0] in self._dataflow.gates:
                waiting += (sources := self._makers(operands_of(operation)) - seen)
                seen |= sources
            else:
                found[index] = operation

        def has_a_host(candidate: Decomposition) -> bool:
            host, reads = map(self._atoms, (candidate.host, chain(*candidate.reads)))
            return bool(host) and host.isdisjoint(reads)

        worst = [each for each in found.values() if not any(map(has_a_host, each.candidates))]
        return frozenset(each.name for each in worst or map(found.__getitem__, sorted(found)[-1:]))
