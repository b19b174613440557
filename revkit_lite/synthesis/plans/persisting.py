"""A planner with two more means, for when the plain one is stuck.

It computes what it can of the operations that are still to be undone, which uncovers the bits that
they were XORed into. And it inverts small clusters.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain

from revkit_lite.ir.layout import Layout
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.plans.clusters import inverses
from revkit_lite.synthesis.plans.planning import Planner, operands_of
from revkit_lite.synthesis.plans.program import Operation, Program, Way
from revkit_lite.synthesis.plans.steps import Plan


def persistently_planned(program: Program, layout: Layout, meter: Meter | None = None) -> Plan:
    """Return a plan, or raise a `StuckError` that names the operations in the way."""
    return _PersistentPlanner(program, layout, meter, recomputes=True).plan()


class _PersistentPlanner(Planner):
    def _last_resort(self, turns: Sequence[int]) -> bool:
        return self._uncover() or self._invert(turns)

    def _uncover(self) -> bool:
        """Compute the results that the wires hold only in XORs with other bits."""
        before = len(self._wires.steps)
        for index in sorted(self._pending):
            if self._wires.mention(results := self._program.results[index]):
                self._provide(results, math.inf)
        return len(self._wires.steps) > before

    def _invert(self, turns: Sequence[int]) -> bool:
        """Get back what some clusters read. Undo each before the next, so that they share lines."""
        program, before = self._program, len(self._wires.steps)

        def gates(indices: Iterable[int]) -> list[int]:
            return [x for index in indices for x in program.results[index] if x in program.gates]

        seeds = (gate for gate in gates(turns) if program.makers[gate] in self._ready)
        for inverse in inverses(program, self._wires, gates(self._pending), seeds):
            self._look_up(f"a part of {len(inverse.known)} bits", inverse)
            waiting = [program.makers[gate] for gate in inverse.gates]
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
            if self._program.results[index][0] in self._program.gates:
                waiting += (sources := self._makers(operands_of(operation)) - seen)
                seen |= sources
            else:
                found[index] = operation

        def has_a_host(way: Way) -> bool:
            host, reads = map(self._atoms, (way.host, chain(*way.reads)))
            return bool(host) and host.isdisjoint(reads)

        worst = [each for each in found.values() if not any(map(has_a_host, each.ways))]
        return frozenset(each.name for each in worst or map(found.__getitem__, sorted(found)[-1:]))
