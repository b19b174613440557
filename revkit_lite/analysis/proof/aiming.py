"""Aim rows at the nodes of a graph that look constant. No random row solves `x == K`.

Each row has a node of its own, and the value that the node was never seen to take. That demand is
traced back to the inputs, on all rows at once, as in test pattern generation. An output that
still does not move is left to a decision diagram. The rows that move an output then get their
neighbours too, which show a product that has lost a factor.
"""

import random
from collections.abc import Sequence

from revkit_lite.algebra.decision_diagram import UndecidedError
from revkit_lite.algebra.literals import node_of, plane_of
from revkit_lite.analysis.proof.satisfying import satisfying_row
from revkit_lite.analysis.simulation.sampling import Sample, joined
from revkit_lite.ir.gate import line_of
from revkit_lite.ir.graph import Graph, GraphBuilder, varied_planes
from revkit_lite.ir.steps import Step
from revkit_lite.ir.table_rows import columns_of

_LOOKING_ROWS = 64  # at each density
_MAX_TARGETS, _MAX_NEIGHBOURS = 512, 2048  # each takes a row, so these bound a plane's length
_TRIES = 2  # rows for each target: one with the likelier choices, and one with random ones
_ROUNDS = 2  # a later round starts from the rows of the one before
_MAX_SOLUTIONS = 8  # that get their neighbours
_COINS = 61  # nodes share random planes; a prime, so that no regular structure falls in step
_DIAGRAM_STEPS = 8000  # and one for each node
_MAX_DIAGRAMS = 2  # each takes about 20 ms, mostly to show that a literal cannot hold
_MAX_NODES = 2_000_000  # each has three planes in memory


def aimed_rows(graph: Graph) -> Sample:
    """Return rows of the inputs on which rare values are likely to show. There may be none.

    >>> builder = GraphBuilder(64)
    >>> graph = builder.graph([builder.cube(2**64 - 1, 0xC0FFEE, builder.inputs)])
    >>> rows = aimed_rows(graph)
    >>> hex(rows.row(graph.planes(rows.planes, rows.full)[0]))
    '0xc0ffee'
    """
    rare = _rare_literals(graph) if len(graph.nodes) <= _MAX_NODES else {}
    if not rare:
        return Sample([0] * graph.inputs, 0)
    outputs = list(dict.fromkeys(rare[node_of(x)] for x in graph.outputs if node_of(x) in rare))
    targets = [*_spread(outputs, _MAX_TARGETS // 2), *_spread([*rare.values()], _MAX_TARGETS // 2)]
    sample, values = _traced_back(graph, targets)
    hits = {x: plane_of(values, x, sample.full) for x in outputs}
    solutions = [
        sample.row(rows) for rows in _spread([*filter(None, hits.values())], _MAX_SOLUTIONS)
    ]
    if missed := [literal for literal, rows in hits.items() if not rows]:
        solutions += _by_diagram(graph, missed[0])
    room = _MAX_NEIGHBOURS // max(len(solutions), 1)
    return joined([sample, *(_neighbours(row, graph.inputs, room) for row in solutions)])


def rows_for(graph: Graph, literals: list[int]) -> Sample:
    """Return rows that try to make each literal true. The first few missed get a diagram."""
    sample, values = _traced_back(graph, literals)
    missed = [x for x in dict.fromkeys(literals) if values[node_of(x)] == sample.full * (x & 1)]
    solved = [row for literal in missed[:_MAX_DIAGRAMS] for row in _by_diagram(graph, literal)]
    return joined([sample, Sample(list(columns_of(solved, graph.inputs)), len(solved))])


def aimed_at_steps(circuits: Sequence[Sequence[Step]], constants: Sequence[int | None]) -> Sample:
    """Return rows of all lines, aimed at the rare values within circuits of Toffoli gates."""
    builder, changes = GraphBuilder(constants.count(None)), list[int]()
    inputs = iter(builder.inputs)
    starts = [next(inputs) if value is None else value for value in constants]
    for steps in circuits:
        held = list(starts)
        for _, controls, target in steps:
            fires = builder.all_of([held[line_of(c)] ^ (c < 0) for c in controls])
            held[target] = builder.xor(held[target], fires)
        changes += map(builder.xor, held, starts)
    return aimed_rows(builder.graph(changes)).on_lines(constants)


def _spread(items: list[int], most: int) -> list[int]:
    """Return at most so many items, evenly spaced, with the last among them."""
    return items[:: -max(-(-len(items) // most), 1)]


def _rare_literals(graph: Graph) -> dict[int, int]:
    """Return, by node, its literal that holds on no row of a sample."""
    planes, full = varied_planes(graph.inputs, _LOOKING_ROWS)
    values = graph.values(planes, full)
    return {node: 2 * node | values[node] & 1 for node in graph.inner if values[node] in (0, full)}


def _traced_back(graph: Graph, targets: list[int]) -> tuple[Sample, list[int]]:
    """Return rows that try to make each target true, and the nodes' values on them."""
    rng, rows = random.Random(0), _TRIES * len(targets)
    full, planes = (1 << rows) - 1, [rng.getrandbits(rows) for _ in range(graph.inputs)]
    values = graph.values(planes, full)
    for _ in range(_ROUNDS):
        demands = [0] * (2 * len(graph.nodes))  # by literal, the rows on which it should hold
        for index, literal in enumerate(targets):
            own = (1 << _TRIES) - 1 << _TRIES * index
            demands[literal] |= own & ~plane_of(values, literal, full)
        if not any(demands):
            break
        _hand_down(graph, values, demands, full, rng)
        planes = [(p | demands[2 * n]) & ~demands[2 * n + 1] for n, p in enumerate(planes, 1)]
        values = graph.values(planes, full)
    return Sample(planes, rows), values


def _hand_down(
    graph: Graph, values: list[int], demands: list[int], full: int, rng: random.Random
) -> None:
    """Turn each node's demands into demands on its operands, changing as little as will do."""
    rows = full.bit_length()
    at_random = full // ((1 << _TRIES) - 1) << 1
    # The rows on which the later operand yields.
    coins = [rng.getrandbits(rows) & at_random for _ in range(_COINS)]
    for node in reversed(graph.inner):
        ones, zeros = demands[2 * node], demands[2 * node + 1]
        if not (ones or zeros):
            continue
        is_and, left, right = graph.nodes[node]
        zeros, coin = zeros & ~ones, coins[node % _COINS]
        # What each operand will be, as far as is settled.
        a = (plane_of(values, left, full) | demands[left]) & ~demands[left ^ 1]
        b = (plane_of(values, right, full) | demands[right]) & ~demands[right ^ 1]
        by_right = (coin | demands[left] | demands[left ^ 1]) & ~(
            demands[right] | demands[right ^ 1]
        )
        if is_and:
            by_right = zeros & a & (by_right | ~b)
            demands[left] |= ones
            demands[right] |= ones
            demands[left ^ 1] |= zeros ^ by_right
            demands[right ^ 1] |= by_right
        else:
            asked = ones | zeros
            wrong = (a ^ b ^ ones) & asked
            a, b = (a ^ wrong & ~by_right) & asked, (b ^ wrong & by_right) & asked
            demands[left] |= a
            demands[right] |= b
            demands[left ^ 1] |= a ^ asked
            demands[right ^ 1] |= b ^ asked


def _by_diagram(graph: Graph, literal: int) -> list[int]:
    """Return a row on which a literal holds, if a small diagram finds one."""
    try:
        row = satisfying_row(graph.nodes, graph.inputs, literal, _DIAGRAM_STEPS + len(graph.nodes))
    except UndecidedError:
        return []
    return [] if row is None else [row]


def _neighbours(row: int, inputs: int, most: int) -> Sample:
    """Return a row, after those that differ from it in one input."""
    flipped = {line: 1 << k for k, line in enumerate(_spread([*range(inputs)], most))}
    full = (2 << len(flipped)) - 1
    planes = [full * (row >> line & 1) ^ flipped.get(line, 0) for line in range(inputs)]
    return Sample(planes, len(flipped) + 1)
