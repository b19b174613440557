"""Turn a schedule into gates.

For (a ^ b)c on lines 0, 1 and 2, one round gathers a ^ b on line 0, multiplies, and on the way back
undoes the gathering:

>>> from revkit_lite.ir.expression import as_graph, parse
>>> from revkit_lite.synthesis.graphs.blocks import Target, block_for
>>> graph, targets = as_graph([parse("(a ^ b) & c")], "abc"), [Target(node=5, line=3, clean=True)]
>>> only = Round(targets, block_for(graph, targets, [4, 5]), scratch=[], restores=True)
>>> [step[1:] for step in steps_of_schedule(graph, [only], frozenset())]
[((1,), 0), ((0, 2), 3), ((1,), 0)]
"""

from collections import Counter

from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import Graph
from revkit_lite.ir.patches import Patch, undone
from revkit_lite.ir.steps import NOT, Step
from revkit_lite.synthesis.graphs.parities import Parities, cnots
from revkit_lite.synthesis.graphs.schedule import Collapsed, Round, Schedule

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
            steps += _RoundWriter(graph, part, pinned).steps(placed)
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


class _RoundWriter:
    """Writes the way there and the way back side by side, node by node."""

    def __init__(self, graph: Graph, part: Round, pinned: frozenset[int]) -> None:
        self._graph, self._block, self._restores = graph, part.block, part.restores
        self._scratch = iter(part.scratch)
        self._live = Parities(frozenset() if part.restores else pinned)
        self._reads = Counter(x for node in part.block.computed for x in graph.operands(node))
        self._there: list[Step] = []
        self._back: list[Step] = []  # the last gate first
        # Targets are written on the way back, when no later node reads an AND that one keeps.
        self._writes = self._back if part.restores else self._there

    def steps(self, placed: dict[int, int]) -> list[Step]:
        block = self._block
        for node in sorted((self._reads.keys() | block.feeds.keys()) - set(block.computed)):
            self._live.store(node, {placed[node]})
            self._feed(node)
        for node in block.computed:
            if node in block.direct:
                self._fire(node)
            else:
                (self._compute_and if self._graph.is_and(node) else self._compute_xor)(node)
                self._feed(node)
        if not self._restores:
            return self._there
        return [*self._there, *reversed(self._back), *((NOT, (a,), b) for a, b in block.fixes)]

    def _compute_xor(self, node: int) -> None:
        """An XOR takes no gate. One that is long, or read often, is gathered if that harms none."""
        live, (left, right) = self._live, self._graph.operands(node)
        live.store(node, live.lines[left] ^ live.lines[right])
        self._release_operands(node)
        size, uses = len(live.lines[node]), self._reads[node] + len(self._block.feeds.get(node, ()))
        if size > _LONG_PARITY or (size > 2 and uses > 1):
            growth, host = live.best_host(node, dying=[node])
            if growth <= 0:
                self._gather(host, live.lines[node] - {host})

    def _compute_and(self, node: int) -> None:
        if node in self._block.kept:
            line, ways = self._block.kept[node], [self._there]
        else:
            line, ways = next(self._scratch), [self._there, self._back]
        self._multiply(node, line, ways)
        self._live.store(node, {line})

    def _fire(self, node: int) -> None:
        """XOR an AND into several targets with one Toffoli gate, between copies of the first."""
        first, *others = self._block.feeds[node]
        copies = [(NOT, (first,), line) for line in others]
        self._writes += copies
        self._multiply(node, first, [self._writes])
        self._writes += copies

    def _feed(self, node: int) -> None:
        for line in self._block.feeds.get(node, ()):
            self._writes += cnots(self._live.lines[node], line)
        if not self._reads[node]:
            self._live.drop(node)

    def _release_operands(self, node: int) -> None:
        for operand in self._graph.operands(node):
            self._reads[operand] -= 1
            if not self._reads[operand]:
                self._live.drop(operand)

    def _gather(self, host: int, sources: set[int]) -> None:
        gates = self._live.gather(host, sources)
        self._there += gates
        self._back += gates

    def _multiply(self, node: int, target: int, ways: list[list[Step]]) -> None:
        """Bring each factor onto one line, and add a Toffoli gate to each of the `ways`.

        A gathering stays, so that the basis drifts to where the work is, unless it lengthens other
        parities. Then it is a detour, and is undone at once with all that followed it.
        """
        live, (_, *factors) = self._live, self._graph.nodes[node]
        dying = [operand for operand in self._graph.operands(node) if self._reads[operand] == 1]
        controls, detours = set[int](), list[tuple[int, set[int]]]()
        fires, taken = True, None
        for literal in sorted(factors, key=lambda factor: len(live.lines[node_of(factor)])):
            operand, is_negated = divmod(literal, 2)
            if len(live.lines[operand]) > 1:
                growth, host = live.best_host(operand, dying, barred=taken)
                sources = live.lines[operand] - {host}
                self._gather(host, sources)
                if growth > 0 or detours:
                    detours.append((host, sources))
            if live.lines[operand]:
                (taken,) = live.lines[operand]
                controls.add(~taken if is_negated else taken)
            elif not is_negated:  # its XORs cancel, which the graph's structure did not show
                fires = False
        if fires and not any(~control in controls for control in controls):
            for way in ways:
                way.append((NOT, tuple(sorted(controls, key=line_of)), target))
        for detour in reversed(detours):
            self._gather(*detour)
        self._release_operands(node)
