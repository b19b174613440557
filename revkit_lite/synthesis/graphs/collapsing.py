"""Write the targets of a small cone by the methods for cubes and tables."""

from collections.abc import Sequence
from itertools import islice

import attrs

from revkit_lite.algebra.literals import node_of
from revkit_lite.algebra.tables import full_table, variable_tables
from revkit_lite.ir.errors import LimitError
from revkit_lite.ir.graph import FALSE, Graph, GraphBuilder
from revkit_lite.ir.graph_forms import graph_cover
from revkit_lite.ir.graph_walks import cone_of, copy_nodes
from revkit_lite.ir.ops import Op, steps_of_ops
from revkit_lite.ir.patches import Patch
from revkit_lite.steering.budgets import XOR_BRIEF
from revkit_lite.synthesis.cubes import esop
from revkit_lite.synthesis.graphs.blocks import Target
from revkit_lite.synthesis.graphs.schedule import Pebbles
from revkit_lite.synthesis.tables import xor_into
from revkit_lite.synthesis.task import XorTask

_MAX_NODES = 1500  # the cubes of a larger cone seldom stay few
_FEW_CUBES, _MANY_CUBES = 8, 400  # a cone of few cubes competes with the other ways
_MAX_LEAVES, _MAX_TABLE_LEAVES = 300, 12  # for cubes and for tables, to keep each cone quick
_MAX_BORROWED = 32  # lines; more would only widen the masks
_TABLE_BITS = 1 << 16  # over all cones of one graph, since each takes a search


class ConeCollapser:
    """A `Collapser` for one graph, on the lines of a task."""

    def __init__(self, graph: Graph, task: XorTask) -> None:
        self._graph, self._task = graph, task
        self._solved: dict[tuple[Graph, int, int, bool], list[Op] | None] = {}
        self._table_bits = _TABLE_BITS

    def __call__(
        self, targets: Sequence[Target], state: Pebbles, last_resort: bool
    ) -> tuple[float, Patch] | None:
        """Return the cost in Toffoli gates, and the gates, unless the cone is too large."""
        graph, goal = self._graph, self._task.goal
        order = cone_of(graph.nodes, [t.node for t in targets], graph.inputs, state.held)
        read = {node_of(x) for node in order for x in graph.nodes[node][1:]}
        leaves = sorted(read.union(target.node for target in targets) - {0, *order})
        if len(order) > _MAX_NODES or len(leaves) > _MAX_LEAVES:
            return None
        builder = GraphBuilder(len(leaves))
        made = {0: FALSE, **dict(zip(leaves, builder.inputs, strict=True))}
        copy_nodes(graph.nodes, order, made, builder.add)
        local = builder.graph(made[target.node] for target in targets)
        lines = [leaf - 1 if leaf <= graph.inputs else state.held[leaf] for leaf in leaves]
        clean = state.free[: len(leaves)]
        lines += [*(target.line for target in targets), *clean]
        busy = set(lines)
        lines += islice((x for x in range(self._task.width) if x not in busy), _MAX_BORROWED)
        key = local, len(clean), len(lines), last_resort
        if key not in self._solved:
            self._solved[key] = self._ops(*key)
        if (ops := self._solved[key]) is None:
            return None
        patch = Patch(local, tuple(steps_of_ops(ops)), tuple(lines), len(clean))
        return goal.total([op for op in ops if op[1] & op[1] - 1]) / goal.table_weight(2), patch

    def _ops(self, local: Graph, clean: int, width: int, last_resort: bool) -> list[Op] | None:
        inputs, outputs = local.inputs, len(local.outputs)
        known = dict.fromkeys(range(inputs + outputs, inputs + outputs + clean), 0)
        task = attrs.evolve(
            self._task, inputs=inputs, outputs=outputs, width=width, known=known, budget=XOR_BRIEF
        )
        if last_resort and inputs <= _MAX_TABLE_LEAVES and outputs << inputs <= self._table_bits:
            self._table_bits -= max(outputs << inputs, 1 << 9)
            tables = local.planes(variable_tables(inputs), full_table(inputs))
            return xor_into.from_tables(tables, task)
        try:
            cover = graph_cover(local, _MANY_CUBES if last_resort else _FEW_CUBES)
        except LimitError:
            return None
        return esop.build({(care, ones): on for care, ones, on, _, _ in cover.rows}, task)
