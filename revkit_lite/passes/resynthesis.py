"""Lift a circuit to its XOR-AND graph, minimize the ANDs, and synthesize it again.

This needs lines that start constant, to hold the ANDs, and outputs that do not feed each other:
each changed line must be a constant one, or one that the changes do not read. Other changes wait
on garbage lines, if there are such, until all have been computed.
"""

from collections.abc import Iterator
from itertools import islice

import attrs

from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.analysis.proof.rewrites import confirm_rewrite
from revkit_lite.analysis.values import LineValues
from revkit_lite.ir.graph import FALSE, Graph, GraphBuilder
from revkit_lite.ir.graph_walks import cone_of
from revkit_lite.ir.ops import Op, cnot_op, ops_of_steps, placed, steps_of_ops, touched
from revkit_lite.minimization.merging import merged
from revkit_lite.passes.context import PassContext
from revkit_lite.synthesis.graphs import network
from revkit_lite.synthesis.task import XorTask

_MAX_TABLE_INPUTS = 10  # up to here a graph from the table is quick to make too
_CIRCUITS = 4  # for each way to treat the scratch lines


def resynthesize(ops: list[Op], context: PassContext) -> list[Op]:
    """Return the cheapest of the circuit and those from its graph.

    >>> from revkit_lite.steering.goal import CostGoal
    >>> majority = [(3, 3, 3), (3, 5, 5), (3, 6, 6)]
    >>> ops = resynthesize(majority, PassContext(CostGoal("toffoli", 4), {3: 0}))
    >>> sum(care.bit_count() == 2 for _, care, _ in ops)
    1
    """
    return min([ops, *graph_circuits(ops, context)], key=context.goal.total)


def graph_circuits(ops: list[Op], context: PassContext) -> Iterator[list[Op]]:
    """Yield circuits from the graph, if the circuit has the shape for that."""
    known, garbage = context.known, context.garbage
    if not known or sum(care.bit_count() for _, care, _ in ops) > context.budget.lifted_literals:
        return
    values = LineValues([known.get(line) for line in range(context.width)])
    free, starts = [line for line in range(context.width) if line not in known], list(values.held)
    for step in steps_of_ops(ops):
        values.follow(step)
    kept = [line for line in range(context.width) if not garbage >> line & 1]
    # A line that starts as 1 is cleared first.
    lifted = values.builder.graph(values.xor(values.held[x], starts[x] & ~1) for x in kept)
    whole = confirm_rewrite(lifted, merged(lifted))
    changes = {x: change for x, change in zip(kept, whole.outputs, strict=True) if change > 1}
    flipped = {x for x, change in zip(kept, whole.outputs, strict=True) if change == 1}
    roots = [node_of(change) for change in changes.values()]
    read = [n - 1 for n in sorted(cone_of(whole.nodes, roots)) if n <= len(free)]
    inputs = [free[k] for k in read]
    spoilable = [line for line in known if garbage >> line & 1]
    moved = [line for line in inputs if line in changes]
    if not changes or len(moved) > len(spoilable):
        return
    staged = {line: spoilable.pop() for line in moved}
    builder = GraphBuilder(len(inputs))
    leaves = dict(zip(read, builder.inputs, strict=True))
    outputs = builder.embed(whole, [leaves.get(k, FALSE) for k in range(len(free))])
    graph = builder.graph(x for line, x in zip(kept, outputs, strict=True) if line in changes)
    restored = [line for line in known if line not in changes and not garbage >> line & 1]
    ports = [*inputs, *(staged.get(line, line) for line in changes)]
    goal, budget = context.goal, context.budget.graphs
    bare = XorTask(len(inputs), len(changes), context.width, {}, goal, graphs=budget)
    graphs = _graphs(graph, bare)
    for scratch, restores in [
        (restored + spoilable, True),
        *([(spoilable, False)] if spoilable else []),
    ]:
        lines = [*ports, *scratch]
        clean = {k: 0 for k, line in enumerate(lines) if line in known}
        lines += sorted(set(range(context.width)) - set(lines))
        task = attrs.evolve(bare, known=clean)
        pinned = frozenset(k for k, line in enumerate(inputs) if not garbage >> line & 1)
        for emitted in islice(network.circuits(graphs, task, restores, pinned), _CIRCUITS):
            core = placed(ops_of_steps(emitted.steps), lines)
            core += [cnot_op(spare, line) for line, spare in staged.items()]
            yield _with_constants(core, flipped, context)


def _graphs(graph: Graph, task: XorTask) -> list[Graph]:
    count, fresh = graph.inputs, []
    if count <= _MAX_TABLE_INPUTS:
        fresh = network.table_graphs(graph.planes(variable_tables(count), full_table(count)), count)
    return network.candidates([graph], fresh, task)


def _with_constants(core: list[Op], flipped: set[int], context: PassContext) -> list[Op]:
    """Clear the lines that start as 1, and flip those that `core` would leave negated."""
    used = touched(core)
    ones = {line for line, value in context.known.items() if value}
    cleared = {line for line in ones if used >> line & 1}
    last = {line for line in flipped ^ (ones - cleared) if not context.garbage >> line & 1}
    return [
        *((line, 0, 0) for line in sorted(cleared)),
        *core,
        *((line, 0, 0) for line in sorted(last)),
    ]
