"""Turn a schedule into gates. XORs happen in place: a value is a parity of lines until it is read.

To read a parity, CNOT gates gather it on one of its lines. They are undone only if other values
that use that line would suffer, so the basis drifts to where the work is.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from heapq import nsmallest

from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.patches import Patch, undone
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.synthesis.graphs.schedule import Collapsed, Round, Schedule

_NEVER = 1 << 30  # as growth: a change that must not last
_HOSTS = 3  # how many of a parity's least used lines are weighed as its host
_LONG_PARITY = 5  # gathered early, if that disturbs nothing


def steps_of_schedule(
    graph: Graph, schedule: Schedule, pinned: frozenset[int]
) -> list[Step | Patch]:
    """Return the gates of a schedule. Input i is on line i, and `pinned` ones are never garbage."""
    return _steps(graph, schedule, {line + 1: line for line in range(graph.inputs)}, pinned)


def _steps(
    graph: Graph, schedule: Schedule, placed: dict[int, int], pinned: frozenset[int] = frozenset()
) -> list[Step | Patch]:
    """`placed` has the line of each node at hand, and gains those that the schedule writes."""
    steps: list[Step | Patch] = []
    for part in schedule:
        if isinstance(part, Round):
            steps += _Lines(graph, part, placed, pinned).steps()
        elif isinstance(part, Collapsed):
            steps.append(part.patch)
        else:
            inside = dict(placed)
            store = _steps(graph, part.store, inside)
            erase = store if part.erase is part.store else _steps(graph, part.erase, dict(placed))
            steps += [*store, *_steps(graph, part.rest, inside, pinned), *undone(erase)]
        placed |= {
            node: line for node, line, clean in part.targets if clean and node > graph.inputs
        }
    return steps


def _cnots(sources: Iterable[int], target: int) -> list[Step]:
    return [(NOT, (source,), target) for source in sorted(sources)]


class _Lines:
    """The live nodes of a round as parities, and the gates so far."""

    def __init__(
        self, graph: Graph, part: Round, placed: dict[int, int], pinned: frozenset[int]
    ) -> None:
        self._graph, self._part, self._placed = graph, part, placed
        self._pinned = frozenset() if part.restores else pinned
        self._forward: list[Step] = []
        self._mirror: list[Step] = []  # the way back, last gate first
        self._writes = self._mirror if part.restores else self._forward  # gates on the targets
        self._reads = Counter(x >> 1 for node in part.block.computed for x in graph.nodes[node][1:])
        self._parities: dict[int, set[int]] = {}
        self._users: dict[int, set[int]] = {}

    def steps(self) -> list[Step]:
        block, parities, spare = self._part.block, self._parities, iter(self._part.scratch)
        for node in sorted((self._reads.keys() | block.feeds.keys()) - set(block.computed)):
            self._store(node, {self._placed[node]})
            self._feed(node)
        for node in block.computed:
            is_and, left, right = self._graph.nodes[node]
            if not is_and:
                self._store(node, parities[left >> 1] ^ parities[right >> 1])
                self._release(left >> 1, right >> 1)
                self._shorten(node, len(block.feeds.get(node, ())))
            elif node in block.direct:
                first, *others = block.feeds[node]
                copies = [(NOT, (first,), line) for line in others]
                self._writes += copies
                self._multiply(left, right, first, [self._writes])
                self._writes += copies
                continue
            else:
                line = block.kept[node] if node in block.kept else next(spare)
                self._multiply(
                    left, right, line, [self._forward, self._mirror][: 1 + (node not in block.kept)]
                )
                self._store(node, {line})
            self._feed(node)
        if not self._part.restores:
            return self._forward
        return [*self._forward, *reversed(self._mirror), *((NOT, (a,), b) for a, b in block.fixes)]

    def _feed(self, node: int) -> None:
        for line in self._part.block.feeds.get(node, ()):
            self._writes += _cnots(self._parities[node], line)
        self._reads[node] += 1
        self._release(node)

    def _store(self, node: int, parity: set[int]) -> None:
        self._parities[node] = parity
        for line in parity:
            self._users.setdefault(line, set()).add(node)

    def _release(self, *nodes: int) -> None:
        for node in nodes:
            self._reads[node] -= 1
            if not self._reads[node]:
                for line in self._parities.pop(node):
                    self._users[line].remove(node)

    def _add(self, sources: set[int], host: int) -> None:
        """XOR lines into a host. Whatever used the host now needs the sources too."""
        gates = _cnots(sources, host)
        self._forward += gates
        self._mirror += gates
        users = self._users[host]
        for user in users:
            self._parities[user] ^= sources
        for source in sources:
            self._users[source] ^= users

    def _growth(self, sources: set[int], host: int, dying: Sequence[int]) -> int:
        if host in self._pinned:
            return _NEVER
        parities = self._parities
        return sum(
            [
                len(sources) - 2 * len(sources & parities[user])
                for user in self._users[host]
                if user not in dying
            ]
        )

    def _best_host(self, node: int, barred: int, dying: Sequence[int]) -> tuple[int, int]:
        """Return how much the live parities would grow at least, and on which host."""
        parity = self._parities[node]
        hosts = nsmallest(
            _HOSTS,
            sorted(parity - {barred}),
            key=lambda x: (x in self._pinned, len(self._users[x])),
        )
        return min((self._growth(parity - {host}, host, dying), host) for host in hosts)

    def _shorten(self, node: int, copies: int) -> None:
        size = len(self._parities[node])
        if size > _LONG_PARITY or (size > 2 and self._reads[node] + copies > 1):
            growth, host = self._best_host(node, -1, [node])
            if growth <= 0:
                self._add(self._parities[node] - {host}, host)

    def _multiply(self, left: int, right: int, target: int, ways: list[list[Step]]) -> None:
        dying = [x >> 1 for x in (left, right) if self._reads[x >> 1] == 1]
        controls: list[int] = []
        fires, detours, taken = True, list[tuple[set[int], int]](), -1
        for literal in sorted((left, right), key=lambda x: len(self._parities[x >> 1])):
            parity = self._parities[literal >> 1]
            if len(parity) > 1:
                growth, host = self._best_host(literal >> 1, taken, dying)
                detours += [(parity - {host}, host)] * (growth > 0 or bool(detours))
                self._add(parity - {host}, host)
            if not parity:  # the XORs cancel, which the graph's structure did not show
                fires &= bool(literal & 1)
                continue
            (taken,) = parity
            control = ~taken if literal & 1 else taken
            fires &= ~control not in controls
            controls += [control] * (control not in controls)
        controls.sort(key=line_of)  # as a gate has them
        for way in ways if fires else ():
            way.append((NOT, tuple(controls), target))
        for sources, host in reversed(detours):
            self._add(sources, host)
        self._release(left >> 1, right >> 1)
