"""Remove ANDs from a graph, one window at a time. Every step is decided on all of its rows.

XORs are free, so what a window offers is the linear span of its nodes. A node is replaced

- by an element of that span, which takes no AND;
- by s ^ a * t, which takes one. For a given a, this works exactly if the node is linear over the
  span both where a is 0 and where it is 1, so two eliminations decide it for all s and t;
- by the best graph known for a cut of up to six leaves.

This takes the rewriting, resubstitution and refactoring of Testa, Soeken, Riener, Amaru and
De Micheli, "A Logic Synthesis Toolbox for Reducing the Multiplicative Complexity in Logic
Networks", from single divisors to their span.
"""

import random
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from revkit_lite.algebra.cubes import bits
from revkit_lite.algebra.literals import is_negated, node_of
from revkit_lite.algebra.spans import Span, combination, lies_in_span
from revkit_lite.ir.graph import TRUE
from revkit_lite.minimization.editing import EditableGraph, Window
from revkit_lite.minimization.small_functions import fewest_possible, small_graph


class Tuning(NamedTuple):
    """How hard one sweep looks."""

    leaves: int  # of a window
    divisors: int  # nodes in a window
    selectors: int  # candidates for a
    pairs: int  # pairs of ANDs to give up for one
    sideways: float = 0.0  # the share of nodes that also take a step which gains nothing


class _Divisors(NamedTuple):
    """Literals and their tables, and among them a basis that starts with the constant 1."""

    literals: dict[int, int]  # by table
    basis: list[int]


class Rewriter:
    """Tries the steps on one node after another.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(3)
    >>> a, b, c = builder.inputs
    >>> carry = builder.or_(builder.and_(a, b), builder.and_(c, builder.or_(a, b)))
    >>> graph = EditableGraph(builder.graph([carry]))
    >>> Rewriter(graph, Tuning(6, 20, 20, 2), random.Random(0), set()).improve(7)
    >>> graph.frozen().ands
    1
    """

    def __init__(
        self, graph: EditableGraph, tuning: Tuning, rng: random.Random, barren: set[int]
    ) -> None:
        """`barren` has hashes of the searches that failed. Arithmetic repeats its windows."""
        self._graph, self._tuning, self._rng, self._barren = graph, tuning, rng, barren

    def improve(self, root: int) -> None:
        """Rewrite a node, and what takes its place, for as long as that removes ANDs."""
        graph = self._graph
        sideways = self._rng.random() < self._tuning.sideways
        while root > graph.inputs and graph.readers[root]:
            first_new = len(graph.nodes)
            if not graph.nodes[root][0] and not any(graph.nodes[n][0] for n in graph.owned(root)):
                return
            window = graph.window([root], self._tuning.leaves)
            graph.begin_edit()
            literal, gains = self._replacement(root, window, sideways)
            if literal is not None and node_of(literal) != root:
                graph.replace(root, literal, window.leaves)
            for node in range(len(graph.nodes) - 1, first_new - 1, -1):
                graph.discard(node)
            if literal is None or not gains or node_of(literal) < first_new:
                return
            root = node_of(literal)

    def _replacement(self, root: int, window: Window, sideways: bool) -> tuple[int | None, bool]:
        graph, nodes = self._graph, self._graph.nodes
        owned = graph.owned(root, window.leaves)
        ands = [node for node in owned if nodes[node][0]]
        if not ands:
            return None, False
        graph.add_divisors(window, owned, self._tuning.divisors)
        needs = self._needs(owned, ands)
        tops = [
            1 << index
            for index, node in enumerate(ands)
            if sum(needs[n] >> index & 1 for n in ands) == 1
        ]
        for top in tops[:2]:
            divisors = self._divisors(window, needs, top)
            if lies_in_span(window.tables[root], divisors.basis, window.full):
                return self._linear(window.tables[root], divisors, root), True
        if len(ands) > 1 and (literal := self._refactored(root, window, 1)) is not None:
            return literal, True
        for pair in self._pairs(ands, needs, tops):
            divisors = self._divisors(window, needs, pair)
            key = hash((window.tables[root], *divisors.basis, self._tuning.selectors))
            if key not in self._barren:
                if (literal := self._one_and(root, window, divisors, ())) is not None:
                    return literal, True
                self._barren.add(key)
        if not sideways:
            return None, False
        if len(ands) > 1 and self._rng.random() < 0.5:
            return self._refactored(root, window, 0), False
        top = self._rng.choice(tops)
        _, left, right = nodes[ands[top.bit_length() - 1]]
        a, b = window.tables[node_of(left)], window.tables[node_of(right)]
        return self._one_and(root, window, self._divisors(window, needs, top), (a, b, a ^ b)), False

    def _needs(self, owned: list[int], ands: list[int]) -> dict[int, int]:
        """Return, for each owned node, the mask of the owned ANDs that it depends on."""
        needs = {node: 1 << index for index, node in enumerate(ands)}
        for node in reversed(owned):
            _, left, right = self._graph.nodes[node]
            needs[node] = (
                needs.get(node, 0) | needs.get(node_of(left), 0) | needs.get(node_of(right), 0)
            )
        return needs

    def _pairs(self, ands: list[int], needs: dict[int, int], tops: list[int]) -> list[int]:
        """Return masks of two ANDs on which no other owned AND depends."""
        pairs = [first | second for first, second in combinations(tops, 2)]
        for index in range(len(ands)):
            above = sum(1 << k for k, node in enumerate(ands) if needs[node] >> index & 1)
            pairs += [above] if above.bit_count() == 2 else []
        if self._tuning.sideways:
            self._rng.shuffle(pairs)
        return pairs[: self._tuning.pairs]

    def _divisors(self, window: Window, needs: dict[int, int], given_up: int) -> _Divisors:
        """The basis has what stays anyway first, so that solutions use owned nodes last."""
        nodes, tables, leaves = self._graph.nodes, window.tables, len(window.leaves) + 1
        literals, basis, later = dict[int, int](), [window.full], list[int]()
        for position, (node, table) in enumerate(tables.items()):
            if needs.get(node, 0) & given_up or table in literals:
                continue
            literals[table], literals[table ^ window.full] = 2 * node, 2 * node + 1
            if position < leaves or nodes[node][0]:
                (later if node in needs else basis).append(table)
        return _Divisors(literals, basis + later)

    def _linear(self, table: int, divisors: _Divisors, root: int, care: int = -1) -> int:
        """Return a literal that equals a table where `care` is set, with few XORs."""
        return self._graph.parity(
            [divisors.literals[t] for t in _terms(table, divisors, care)], root
        )

    def _selectors(self, window: Window, divisors: _Divisors, shuffled: bool) -> Iterator[int]:
        tables = [
            table
            for table, literal in divisors.literals.items()
            if literal > TRUE and not is_negated(literal)
        ]
        if shuffled or len(tables) < self._tuning.selectors:
            extra = {
                a ^ b for a, b in combinations(divisors.basis[1:], 2)
            } - divisors.literals.keys()
            room = min(max(self._tuning.selectors - len(tables), 0), len(extra))
            if shuffled:
                self._rng.shuffle(tables)
            tables += (
                self._rng.sample(sorted(extra), room) if room and self._tuning.sideways else ()
            )
        return iter(tables[: self._tuning.selectors])

    def _one_and(
        self, root: int, window: Window, divisors: _Divisors, avoided: Sequence[int]
    ) -> int | None:
        target, full, basis = window.tables[root], window.full, divisors.basis
        for select in self._selectors(window, divisors, bool(avoided)):
            if 2 * select.bit_count() < full.bit_length():
                select ^= full  # the larger half fails sooner
            if not (
                lies_in_span(target, basis, select) and lies_in_span(target, basis, select ^ full)
            ):
                continue
            if select in avoided or select ^ full in avoided:
                continue
            options = []
            for side in (select, select ^ full):
                base = _terms(target, divisors, side ^ full)
                slope = _terms(target ^ combination(-1, base), divisors, side)
                options.append((len(base) + len(slope), side, base, slope))
            _, side, base, slope = min(options)
            graph, literal = self._graph, divisors.literals.__getitem__
            factor = graph.parity(map(literal, slope), root)
            term = graph.add(True, self._linear(side, divisors, root), factor, root)
            return graph.parity([*map(literal, base), term], root)
        return None

    def _refactored(self, root: int, window: Window, gain: int) -> int | None:
        graph, best, most = self._graph, None, gain - 1
        cuts = self._rng.sample(window.cuts, len(window.cuts)) if not gain else window.cuts
        for cut in cuts:
            spent = sum([graph.nodes[node][0] for node in graph.owned(root, cut)])
            if spent < 2 or spent - 1 <= most:
                continue
            table = graph.tables([root], cut)[root]
            if spent - fewest_possible(table, len(cut)) > most:
                fresh = small_graph(table, len(cut))
                if spent - fresh.ands > most:
                    best, most = (fresh, cut), spent - fresh.ands
        return best and best[0].copied([2 * x for x in best[1]], partial(graph.add, root=root))[0]


def _terms(target: int, divisors: _Divisors, care: int) -> list[int]:
    """Return few divisors whose XOR is `target` where `care` is set."""
    target &= care
    seen: dict[int, int] = {}
    for table in divisors.literals:
        seen.setdefault(table & care, table)
    if target in seen:
        return [seen[target]] if target else []
    for masked, table in seen.items():
        if masked ^ target in seen:
            return [table, seen[masked ^ target]]
    chosen = Span(table & care for table in divisors.basis).coordinates(target)
    return [divisors.basis[index] for index in bits(chosen)]
