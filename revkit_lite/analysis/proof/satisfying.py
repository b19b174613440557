"""Decide exactly whether a literal of a graph can be true, by a decision diagram.

Sums and comparisons of any width stay small if the bits of their operands alternate, and two
orders of the inputs aim at that.
"""

from collections.abc import Sequence
from contextlib import suppress

from revkit_lite.algebra.decision_diagram import Diagram, UndecidedError
from revkit_lite.algebra.literals import node_of
from revkit_lite.ir.graph import FALSE, TRUE
from revkit_lite.ir.graph_walks import Node, cone_of, copy_nodes, moved


def satisfying_row(nodes: Sequence[Node], inputs: int, literal: int, budget: int) -> int | None:
    """Return a row on which `literal` is true, or None if there is none.

    >>> from revkit_lite.ir.graph import GraphBuilder
    >>> builder = GraphBuilder(2)
    >>> a, b = builder.inputs
    >>> both, one = builder.and_(a, b), builder.xor(a, b)
    >>> [satisfying_row(builder.nodes, 2, x, 99) for x in (both, builder.and_(both, one))]
    [3, None]
    """
    cone = cone_of(nodes, [node_of(literal)])
    as_met = [node for node in cone if node <= inputs]
    xors = (nodes[node] for node in sorted(cone) if node > inputs and not nodes[node][0])
    paired = [node_of(x) for _, *operands in xors for x in operands if 0 < node_of(x) <= inputs]
    # The inputs as XORs read them, which pairs the bits of two words; or as a walk meets them.
    for order in dict.fromkeys([tuple(dict.fromkeys(paired + as_met)), tuple(as_met)]):
        with suppress(UndecidedError):
            diagram = Diagram(budget)
            made = {node: diagram.vertex(level, FALSE, TRUE) for level, node in enumerate(order)}
            made[0] = FALSE
            copy_nodes(nodes, [node for node in cone if node > inputs], made, diagram.apply)
            if (edge := moved([literal], made)[0]) == FALSE:
                return None
            return sum(1 << order[level] - 1 for level in diagram.true_levels(edge))
    raise UndecidedError
