"""Fit a graph on few lines: reversible pebbling, by rounds of compute and uncompute.

If the cone of the targets does not fit, there are four ways out, and they nest:

- groups: write a few targets at a time. Those written are at hand for the later ones, and the
  clean lines of the later ones serve the earlier.
- a checkpoint: store the nodes that cross a narrow cut, go on from them, and erase them again
  (Bennett, "Time/Space Trade-Offs for Reversible Computation").
- operands: write a sum term by term, or store one factor of a product.
- collapse: hand a small cone to the methods for cubes and tables, which need no clean line.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.graph_walks import cone_of
from revkit_lite.ir.patches import Patch
from revkit_lite.steering.budgets import GRAPH_PLAIN, GraphBudget
from revkit_lite.steering.meter import Meter
from revkit_lite.synthesis.graphs.blocks import RoundNodes, Target, block_for
from revkit_lite.synthesis.graphs.checkpoints import good_cuts
from revkit_lite.synthesis.graphs.ordering import last_readers


class Round(NamedTuple):
    """A block on some clean lines. Unless it `restores` them, they are left as garbage."""

    targets: Sequence[Target]
    block: RoundNodes
    scratch: Sequence[int]
    restores: bool


class Collapsed(NamedTuple):
    """Targets that another method writes."""

    targets: Sequence[Target]
    patch: Patch


class Checkpoint(NamedTuple):
    """`store`, then `rest`, then `erase` backwards."""

    targets: Sequence[Target]
    store: Schedule
    rest: Schedule
    erase: Schedule


Schedule = list[Round | Collapsed | Checkpoint]


class PricedSchedule(NamedTuple):
    """A schedule and its Toffoli gates."""

    toffolis: float
    schedule: Schedule


class Pebbles(NamedTuple):
    """The line of each inner node that is at hand, and the clean lines."""

    held: dict[int, int]
    free: Sequence[int]

    def after(self, targets: Sequence[Target], free: Sequence[int]) -> Pebbles:
        """Return the state once some targets are written."""
        return Pebbles(self.held | {node: line for node, line, clean in targets if clean}, free)


# Writes targets by other means, trying harder as a last resort. It gives a cost and the gates.
Collapser = Callable[[Sequence[Target], Pebbles, bool], tuple[float, Patch] | None]

_BASE_NODES = 2500  # every graph gets the work of so many nodes, besides that of its own
_MAX_BLOW_UP, _MIN_CEILING = 64, 30_000  # a schedule may cost this many times the graph's ANDs
_RESERVE = 0.35  # of the work, kept back for the ways not yet tried
_MAX_DEPTH = 120  # of nested rounds, well within Python's stack
_RESERVED_DEPTH = 2  # deeper down, the first way may take all the work


def _clean_nodes(targets: Sequence[Target]) -> set[int]:
    return {target.node for target in targets if target.clean}


def _crossing(graph: Graph, before: list[int], cut: int, last: dict[int, int]) -> list[int]:
    """Return the nodes to store at a cut. An XOR of what is at hand anyway needs no line."""
    at_hand, stored = {node for node in before if last.get(node, -1) >= cut}, []
    for node in before:
        is_and, *literals = graph.nodes[node]
        if not is_and and all(node_of(x) in at_hand or node_of(x) not in last for x in literals):
            at_hand.add(node)
        elif node in at_hand:
            stored.append(node)
    return stored


class Scheduler:
    """Searches for a cheap schedule within a budget of work.

    >>> from revkit_lite.ir.function import BooleanFunction, graph_of
    >>> graph = graph_of(BooleanFunction.from_python(lambda x: x == 0xFFFF, [16]))
    >>> targets, scheduler = [Target(graph.outputs[0] >> 1, 16, True)], Scheduler(graph, None)
    >>> [scheduler.plan(targets, range(17, 17 + n), True).toffolis for n in (14, 7)]
    [29, 43]
    """

    def __init__(
        self,
        graph: Graph,
        collapser: Collapser | None,
        budget: GraphBudget = GRAPH_PLAIN,
        meter: Meter | None = None,
    ) -> None:
        self._graph, self._collapser, self._budget = graph, collapser, budget
        self._meter = (meter or Meter()).part()  # a step is a visit to a node

    def plan(
        self, targets: Sequence[Target], free: Sequence[int], restores: bool
    ) -> PricedSchedule | None:
        """Return the cheapest plan found, if there is one."""
        self._meter.steps = self._budget.schedule_work * (_BASE_NODES + len(self._graph.nodes))
        ceiling = _MAX_BLOW_UP * self._graph.ands + _MIN_CEILING
        return self._plan(targets, Pebbles({}, free), restores, ceiling, 0)

    def _cone(self, targets: Sequence[Target], state: Pebbles) -> list[int]:
        graph, roots = self._graph, [target.node for target in targets]
        order = sorted(cone_of(graph.nodes, roots, graph.inputs, state.held))
        self._meter.spend(len(order) + len(targets) + len(state.held) / 32 + 8)
        return order

    def _plan(
        self, targets: Sequence[Target], state: Pebbles, restores: bool, ceiling: float, depth: int
    ) -> PricedSchedule | None:
        """Return a plan of fewer than `ceiling` Toffoli gates."""
        order = self._cone(targets, state)
        for restoring in dict.fromkeys((restores, True)):
            block = block_for(self._graph, targets, order, restoring)
            if block.lines <= len(state.free):
                parts: Schedule = [Round(targets, block, state.free[: block.lines], restoring)]
                whole = PricedSchedule(block.toffolis(restoring), parts)
                if restoring == restores:
                    return whole if whole.toffolis < ceiling else None
                break
        best = whole if block.lines <= len(state.free) and whole.toffolis < ceiling else None
        if self._meter.is_spent() or depth > _MAX_DEPTH or block.toffolis(restores) >= ceiling:
            return best
        self._meter.check_cutoff()
        best = best or self._collapsed(targets, state, False, ceiling)
        ways = self._candidates(targets, state, restores, order, block)
        for way in ways:
            others_wait = way is not ways[-1] and depth < _RESERVED_DEPTH
            reserve = _RESERVE * self._meter.steps if others_wait else 0
            self._meter.spend(reserve)
            found = way(best.toffolis if best else ceiling, depth + 1)
            best = found or best
            self._meter.spend(-reserve)
            if self._meter.is_spent() or (found and depth >= self._budget.compared_depth):
                break
        return best or self._collapsed(targets, state, True, ceiling)

    def _collapsed(
        self, targets: Sequence[Target], state: Pebbles, last_resort: bool, ceiling: float
    ) -> PricedSchedule | None:
        found = self._collapser(targets, state, last_resort) if self._collapser else None
        self._meter.spend(20 * len(found[1].steps) if found else 0)
        if found is None or found[0] >= ceiling:
            return None
        return PricedSchedule(found[0], [Collapsed(targets, found[1])])

    def _candidates(
        self,
        targets: Sequence[Target],
        state: Pebbles,
        restores: bool,
        order: list[int],
        block: RoundNodes,
    ) -> list[Callable[[float, int], PricedSchedule | None]]:
        nodes, spared = self._graph.nodes, block.direct | block.kept.keys()
        done = [0, *accumulate(nodes[node][0] and node not in spared for node in order)]
        last = last_readers(self._graph, order, _clean_nodes(targets))
        cuts = good_cuts(order, last, done, len(state.free))
        self._meter.spend(len(order) + 20 * min(len(order), len(state.free), 40))
        ways: list[Callable[[float, int], PricedSchedule | None]] = []
        for _, cut in cuts:
            stored = _crossing(self._graph, order[:cut], cut, last)
            ways.append(partial(self._through, targets, state, restores, stored, order[cut - 1]))
        if len(targets) > 1:
            apart = partial(self._in_groups, sorted(targets), state)
        else:
            apart = partial(self._by_operands, targets[0], state, restores, set(order))
        ways.insert(1 if cuts and cuts[0][0] < math.inf else 0, apart)
        if len(targets) > 1:  # the largest cones first, while the most lines can be lent
            ways.append(partial(self._in_groups, sorted(targets, reverse=True), state))
        return ways

    def _by_operands(
        self,
        target: Target,
        state: Pebbles,
        restores: bool,
        inner: set[int],
        ceiling: float,
        depth: int,
    ) -> PricedSchedule | None:
        """Write a sum term by term, and a product after storing its larger operand."""
        is_and, *literals = self._graph.nodes[target.node]
        if is_and:
            operands = [node_of(x) for x in literals if node_of(x) in inner]
            larger = max(operands, key=lambda n: len(self._cone([target._replace(node=n)], state)))
            return self._through([target], state, restores, [larger], 0, ceiling, depth)
        terms = {target.node}
        for node in sorted(inner, reverse=True):
            is_and, left, right = self._graph.nodes[node]
            if node in terms and not is_and:
                terms ^= {node, node_of(left), node_of(right)}
        parts = [Target(node, target.line, False) for node in sorted(terms)]
        plan = self._in_groups(parts, state, ceiling, depth)
        return plan and PricedSchedule(plan.toffolis, [Checkpoint([target], [], plan.schedule, [])])

    def _in_groups(
        self, targets: Sequence[Target], state: Pebbles, ceiling: float, depth: int
    ) -> PricedSchedule | None:
        total, free, start = PricedSchedule(0, []), state.free, 0
        later = [target.line for target in reversed(targets) if target.clean]
        while start < len(targets):
            end = self._group_end(targets, start, state, len(free) + len(later))
            group = targets[start : min(end, start + max(len(targets) - 1, 1))]
            del later[len(later) - sum(target.clean for target in group) :]
            lent = state._replace(free=[*free, *later])
            plan = self._plan(group, lent, True, ceiling - total.toffolis, depth)
            if plan is None:
                return None
            total.schedule.extend(plan.schedule)
            total = total._replace(toffolis=total.toffolis + plan.toffolis)
            state, start = state.after(group, free), start + len(group)
        return total

    def _group_end(self, targets: Sequence[Target], start: int, state: Pebbles, room: int) -> int:
        """Take targets for as long as their cones fit together."""
        covered, nodes = set(state.held), self._graph.nodes
        for end in range(start, len(targets)):
            more = cone_of(nodes, [targets[end].node], self._graph.inputs, covered)
            covered.update(more)
            self._meter.spend(len(more) / 2)
            room -= sum([nodes[node][0] for node in more]) + (
                targets[end].clean and not any(nodes[n][0] for n in more)
            )
            if room < 0:
                return max(end, start + 1)
        return len(targets)

    def _through(
        self,
        targets: Sequence[Target],
        state: Pebbles,
        restores: bool,
        stored: list[int],
        boundary: int,
        ceiling: float,
        depth: int,
    ) -> PricedSchedule | None:
        """Store some nodes with the targets up to `boundary`, write the others, erase the store."""
        if len(stored) > len(state.free):
            return None
        marks = [Target(node, line, True) for node, line in zip(stored, state.free, strict=False)]
        inner = state._replace(free=state.free[len(marks) :])
        finished = [target for target in targets if target.node <= boundary]
        remaining = [target for target in targets if target.node > boundary]
        # While the store is filled, the lines of the later targets are still clean.
        lent = [target.line for target in remaining if target.clean and (finished or not restores)]
        share = 2 if restores and not finished else 1
        first = inner._replace(free=[*inner.free, *lent])
        store = self._plan(marks + finished, first, True, ceiling / share, depth)
        erase: PricedSchedule | None = store if restores else PricedSchedule(0, [])
        if store and restores and finished:
            erase = self._plan(marks, inner, True, ceiling - store.toffolis, depth)
        if not (store and erase):
            return None
        spent, inside = store.toffolis + erase.toffolis, state.after(marks + finished, inner.free)
        if not (rest := self._plan(remaining, inside, restores, ceiling - spent, depth)):
            return None
        part = Checkpoint(targets, store.schedule, rest.schedule, erase.schedule)
        return PricedSchedule(spent + rest.toffolis, [part])
